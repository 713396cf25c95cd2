import type { LineRow } from '../../../analysis/results/lines.js';
import { UserError } from '../../../common/errors.js';
import { nuclideNamed } from '../../../nuclides/line-table.js';
import { DAYS_PER_UNIT } from '../../../nuclides/lines.js';
import { usualNuclides } from '../../../nuclides/occurrence.js';
import { type FoundLine, likeliestFirst, linesIn, progenyAmong } from '../../../nuclides/search.js';
import { single, sizeIn } from '../../../syntax/numbers.js';
import { option, optional, type Value } from '../../../syntax/params.js';
import { placeOrRange } from '../../../syntax/places.js';
import type { Context } from '../../core/context.js';
import { defineTableCommand } from '../../csv/table-command.js';
import { ON_ITEMS } from '../../database/editing.js';
import { report } from './report.js';
import { lines, lineTable, nuclides } from './searching.js';

const NEAR_KEV = 2;
/** With nothing to search by, the whole library would be 52,000 rows. */
const OVERVIEW_INTENSITY = 0.01;

type Wanted = { names?: string[]; kev?: [number, number] };

const around = (kev: number): Wanted => ({ kev: [kev - NEAR_KEV, kev + NEAR_KEV] });

const wanted: Value<Wanted> = {
  ...nuclides,
  label: 'nuclides|keV|ALL',
  parse(typed, context) {
    if (typed.toUpperCase() === 'ALL') return {};
    if (!/^[\d.-]+([km]?eV([\d.-]+[km]?eV)?)?$/i.test(typed)) return { names: nuclides.parse(typed, context) };
    const [fromKev = 0, toKev] = placeOrRange.parse(typed, context).map(({ x }) => x.from);
    return toKev === undefined ? around(fromKev) : { kev: [fromKev, toKev] };
  },
};

const halfLives = single('1h-30d', (typed): [number, number] => {
  const [, ...ends] = /^(?:([\d.]+(?:e\d+)?)([a-z]*))?-(?:([\d.]+(?:e\d+)?)([a-z]+))?$/.exec(typed.toLowerCase()) ?? [];
  const [low, lowUnit, high, highUnit] = ends;
  const days = (size: string | undefined, unit: string | undefined): number | undefined =>
    size === undefined ? undefined : sizeIn(size) * (DAYS_PER_UNIT.find(([name]) => name === unit)?.[1] ?? NaN);
  const [least, most] = [days(low, lowUnit === '' ? highUnit : lowUnit) ?? 0, days(high, highUnit) ?? Infinity];
  if ((low ?? high) === undefined || Number.isNaN(least + most))
    throw new UserError(`"${typed}" is not a range of half-lives such as 1h-30d, 1y- or -10min, in s, min, h, d or y`);
  if (least > most) throw new UserError(`The range ${typed} runs backwards`);
  return [least, most];
});

const percent = single('percent', (typed) => sizeIn(typed.replace(/%$/, '')) / 100);

function atTheMarker({ workspace }: Context): Wanted | undefined {
  const box = workspace.boxes.current;
  const [marker, energy] = [box?.view.marker, box?.ruler('x').energy];
  return marker && energy ? around(energy.kevAt(marker.x)) : undefined;
}

const rowOf = ({ nuclide, line }: FoundLine): LineRow => ({
  nuclide: nuclide.name,
  energy: line.energyKev,
  intensity: line.intensity,
  half_life_days: nuclide.halfLifeDays,
  x_ray: line.isXRay ?? false,
});

export const listLines = defineTableCommand({
  ...ON_ITEMS,
  spelling: 'LINES',
  summary: 'List gamma-ray lines by nuclide, energy or half-life',
  params: { which: optional(wanted), half_life: option(halfLives), min: option(percent), lines },
  run({ which, half_life: halfLifeDays, min, lines: file }, context) {
    const [table, choice] = [lineTable(context, file), which ?? atTheMarker(context)];
    const isOverview = !choice && !halfLifeDays;
    const named = choice?.names?.map((name) => nuclideNamed(name, table));
    const progeny = progenyAmong(named ?? [], table);
    const searched =
      named?.concat(progeny.map(({ nuclide }) => nuclide)) ?? (isOverview ? usualNuclides(table) : table);
    const minIntensity = min ?? (isOverview ? OVERVIEW_INTENSITY : 0);
    const found = linesIn(searched, { kev: choice?.kev, halfLifeDays, minIntensity });
    return report(context, 'gammaLines', {
      lines: (choice?.kev ? likeliestFirst(found) : found).map(rowOf),
      progeny: progeny.map(({ nuclide, head, ratio }) => ({ nuclide: nuclide.name, of: head.name, ratio })),
      common_only: isOverview,
    });
  },
});
