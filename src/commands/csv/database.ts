// The tables of what the database holds.
import { at } from '../../common/collections.js';
import { type Columns, type DataTable, fields, tableOf } from '../../common/data-table.js';
import { axisName } from '../../spectra/contents.js';
import { columnsOf, type SpectrumFacts } from '../../spectra/describe.js';
import type { DatabaseResults } from '../database/results.js';
import type { ViewTables } from './view-tables.js';

/** `c0`, `c1` and so on, as many as the longest row has. */
function coefficientColumns<Row>(
  rows: readonly Row[],
  of: (row: Row) => readonly number[] | null | undefined,
): Columns<Row> {
  const count = rows.reduce((most, row) => Math.max(most, of(row)?.length ?? 0), 2);
  return Object.fromEntries(Array.from({ length: count }, (_, power) => [`c${power}`, (row: Row) => of(row)?.[power]]));
}

function blockTable({ from, origin, dims, counts, errors }: DatabaseResults['block']): DataTable {
  const strides = dims.map((_, axis) => dims.slice(0, axis).reduce((product, length) => product * length, 1));
  const start = origin.reduce((place, first, axis) => place + ((from[axis] ?? first) - first) * at(strides, axis), 0);
  const channels = origin.map((first, axis): [string, (index: number) => number] => [
    dims.length === 1 ? 'channel' : `${axisName(axis)}_channel`,
    (index) => first + (Math.floor((start + index) / at(strides, axis)) % at(dims, axis)),
  ]);
  return tableOf([...counts.keys()], {
    ...Object.fromEntries(channels),
    counts: (index) => counts[index],
    counts_error: (index) => errors?.[index],
  });
}

function contentsTable(item: DatabaseResults['contents']): DataTable {
  if (item.type === 'scaler') return tableOf([item], fields('name', 'value'));
  if (item.type === 'note') return tableOf(item.text.split(/\r\n?|\n/), { text: (line) => line });
  if (item.type === 'window1d')
    return tableOf(item.gates, {
      first_channel: ({ first }) => first,
      last_channel: ({ last }) => last,
      ...fields('background'),
    });
  if (item.type === 'window2d') {
    const corners = item.polygons.flatMap((polygon, index) => polygon.map(([x, y]) => [index + 1, x, y]));
    return { headings: ['polygon', 'x_channel', 'y_channel'], rows: corners };
  }
  const columns = Object.entries(columnsOf(item)).flatMap(([name, { label, values, errors }]) => [
    { heading: label ? `${name} (${label})` : name, values },
    ...(errors
      ? [
          { heading: `${name}_error_minus`, values: errors.minus },
          { heading: `${name}_error_plus`, values: errors.plus },
        ]
      : []),
  ]);
  const rows = item.x.values.map((_, index) => columns.map(({ values }) => values[index] ?? null));
  return { headings: columns.map(({ heading }) => heading), rows };
}

export const databaseTables: ViewTables<Exclude<keyof DatabaseResults, 'titles' | 'comments' | 'undoable'>> = {
  list: ({ entries }) =>
    tableOf(entries, { ...fields('name', 'kind'), size: ({ dims }) => dims?.join('x'), ...fields('title', 'problem') }),
  info({ file, spectra, others, run_file, scheme }) {
    if (scheme)
      return tableOf(
        [{ file, ...scheme, bands: scheme.bands.length }],
        fields('file', 'nuclide', 'levels', 'transitions', 'bands', 'highest_kev'),
      );
    if (run_file)
      return tableOf([{ file, ...run_file }], fields('file', 'bytes', 'block_bytes', 'blocks', 'byte_order'));
    type Row = (typeof others)[number] | (typeof spectra)[number];
    const spectrumOf = (row: Row): Partial<SpectrumFacts> => (row.type === 'spectrum' ? row : {});
    return tableOf<Row>([...spectra, ...others], {
      ...fields('name', 'type', 'title'),
      size: ({ dims }) => dims.join('x'),
      total_counts: (row) => (row.type === 'spectrum' ? row.total : row.value),
      live_time_s: (row) => spectrumOf(row).live_time,
      real_time_s: (row) => spectrumOf(row).real_time,
      measured: (row) => spectrumOf(row).measured,
    });
  },
  block: blockTable,
  contents: contentsTable,
  calibrations: ({ items }) =>
    tableOf(items, {
      ...fields('name', 'axis'),
      form: ({ calibration }) => calibration?.form,
      unit: ({ calibration }) => calibration?.unit,
      // The coefficients alone are then not the whole calibration.
      corrected_by_table: ({ calibration }) => calibration && Boolean(calibration.deviations?.length),
      ...coefficientColumns(items, ({ calibration }) => calibration?.coefficients),
    }),
  efficiencies: ({ items }) =>
    tableOf(
      items.flatMap(
        ({ efficiency, ...item }) =>
          efficiency?.parameters.map((value, index) => ({ ...item, ...efficiency, value, index })) ?? [],
      ),
      {
        ...fields('name', 'axis', 'form'),
        knot_kev: ({ against, knots, index }) => (against === 'energy' ? knots?.[index] : null),
        knot_channel: ({ against, knots, index }) => (against === 'channel' ? knots?.[index] : null),
        efficiency: ({ knots, value, scale }) => knots && Math.exp(value) * scale,
        parameter: ({ knots, index }) => (knots ? null : 'ABCDEFG'.charAt(index)),
        value: ({ knots, value }) => (knots ? null : value),
        ...fields('against', 'scale', 'scale_error'),
      },
    ),
  partitions: ({ items }) => ({
    headings: ['name', 'partition', 'first_channel', 'last_channel'],
    rows: items.flatMap(({ name, partitions }) =>
      partitions.flatMap((part) => part.ranges.map((range) => [name, part.name, ...range])),
    ),
  }),
};
