// The table of a box's tags.
import { type Columns, fields, stackedTables, tableOf } from '../../common/data-table.js';
import { KEV } from '../../spectra/axis-units.js';
import { axisName } from '../../spectra/contents.js';
import type { TagFacts } from '../../workspace/boxes/tags.js';
import type { ViewTables } from './view-tables.js';

function placeColumns({ places }: TagFacts): Columns<TagFacts> {
  const columns = places.flatMap(({ channel, value, unit }, axis): [string, number | null][] => {
    if (channel === null) return [[axisName(axis), value]];
    const prefix = places.length > 1 ? `${axisName(axis)}_` : '';
    return [
      [`${prefix}channel`, channel],
      [prefix + (unit === null || unit === KEV ? 'energy_kev' : `value_${unit}`), value],
    ];
  });
  return Object.fromEntries(columns.map(([heading, cell]) => [heading, () => cell]));
}

const NAMING = fields('box', 'name', 'type', 'label');

export const boxTables: ViewTables<'tags'> = {
  tags: ({ tags }) =>
    tags.length === 0
      ? { headings: [...Object.keys(NAMING), 'counts'], rows: [] }
      : stackedTables(tags.map((tag) => tableOf([tag], { ...NAMING, ...placeColumns(tag), ...fields('counts') }))),
};
