// The tables of the SPY tab.
import { type DataTable, fields, joinedTables, stackedTables, tableOf, withError } from '../../common/data-table.js';
import { counted } from '../../common/words.js';
import type { RunInfo } from '../../engine/status/spy-types.js';
import type { ChannelOffset } from '../../sort/offsets/report.js';
import type { SortResults } from '../sort/results.js';
import type { ViewTables } from './view-tables.js';

function runTable({ runs }: { runs: readonly RunInfo[] }): DataTable {
  const table = tableOf(runs, {
    ...fields('number', 'title', 'start', 'end', 'seconds', 'begun_by', 'ended_by', 'events', 'all_sorted'),
    ...fields('lost_blocks', 'bad_blocks', 'unsorted_blocks', 'unrecorded_blocks', 'unplaced_hits', 'bytes', 'spectra'),
    ...fields('all_in_spectra', 'down_s', 'unrecorded_s'),
    files: ({ files }) => files.map(({ file }) => file).join(' '),
    notes: ({ notes }) => notes.map(({ time, user, text }) => `${time} ${user}: ${text}`).join(' | '),
    alarms: (run) =>
      run.alarms.map(({ start, end, text }) => `${start} to ${end ?? run.end ?? 'now'}: ${text}`).join(' | '),
  });
  return { ...table, holds: { count: runs.length, text: counted(runs.length, 'run') } };
}

const scalerTable = (scalers: Record<string, number> = {}): DataTable =>
  tableOf(Object.entries(scalers), { name: ([name]) => name, count: ([, count]) => count });

export const spyTables: ViewTables<keyof SortResults> = {
  runs: runTable,
  run: runTable,
  rates: ({ points }) => tableOf(points, fields('start', 'end', 'seconds', 'per_s', 'bytes_per_s', 'drift_percent')),
  timeOffsets: ({ channels, unsolved }) =>
    stackedTables([
      tableOf(channels, {
        ...fields('group', 'item'),
        ...withError('offset_ns', ({ offset_ns }: ChannelOffset) => offset_ns),
        ...fields('pairs', 'hits'),
        reference_group: ({ reference }) => Number(reference.split(':')[0]),
        reference_item: ({ reference }) => reference.split(':').map(Number)[1],
      }),
      tableOf(unsolved, fields('group', 'item', 'hits', 'cause')),
    ]),
  spy: ({ detectors, streams, sort }) =>
    joinedTables({
      detector: tableOf(
        detectors,
        fields('detector', 'count', 'per_s', 'verdict', 'lines', 'drift_percent', 'width_ratio', 'filling', 'warm'),
      ),
      stream: tableOf(streams, {
        ...fields('stream', 'blocks', 'bytes', 'blocks_per_s', 'bytes_per_s'),
        ...fields('lost', 'duplicate', 'foreign', 'oversized', 'missed'),
      }),
      scaler: scalerTable(sort.scalers),
    }),
  sort: ({ addresses, spectra = {}, scalers }) =>
    joinedTables({
      // A spreadsheet would take `1:10` for a time of day.
      address: tableOf(
        Object.entries(addresses).map(([address, summary]) => ({
          ...summary,
          numbers: address.split(':').map(Number),
        })),
        {
          group: ({ numbers }) => numbers[0],
          item: ({ numbers }) => numbers[1],
          ...fields('count', 'sum', 'min', 'max', 'mode'),
        },
      ),
      spectrum: tableOf(Object.entries(spectra), {
        name: ([name]) => name,
        count: ([, { total }]) => total,
        overflow: ([, { overflow }]) => overflow,
      }),
      scaler: scalerTable(scalers),
    }),
};
