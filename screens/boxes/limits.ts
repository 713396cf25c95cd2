// The ends of what is in view, as a small box writes them in place of ticks.
import { abbreviated, brief } from '../../src/common/round-numbers.js';
import { roundedEnds } from '../../src/spectra/energy-axis.js';
import type { Box } from '../../src/workspace/boxes/box.js';
import { type AxisName, channelsWithin } from '../../src/workspace/boxes/region.js';
import { type Tick, unitOf } from './ticks.js';

export type Ends = [low: string, high: string];

export interface Limits {
  /** The fullest form comes first. */
  forms: Ends[];
  unit: string;
}

export const spanText = ([low, high]: Ends): string => `${low}${low.startsWith('-') ? ' to ' : '-'}${high}`;

function shortened(value: number, digits: number): string {
  const rounded = Number(value.toPrecision(digits));
  const forms = [abbreviated(rounded), rounded.toExponential().replace('e+', 'e')];
  return forms.reduce((best, form) => (form.length < best.length ? form : best));
}

export function limitsOf(box: Box, axis: AxisName): Limits {
  const [shown, ruler, inEnergy] = [box.shown(axis), box.ruler(axis), box.view.units === 'energy'];
  const { first, last } = channelsWithin(shown);
  const calibration = inEnergy ? ruler.calibration : null;
  const exact: Ends =
    ruler.measures !== 'channels'
      ? [`${brief(shown.low, 4)}`, `${brief(shown.high, 4)}`]
      : calibration
        ? roundedEnds(calibration, first, last)
        : [`${first}`, `${last}`];
  const rounded = [3, 2].map((digits) => exact.map((end) => shortened(Number(end), digits)) as Ends);
  // Ends that have been rounded to the same number say nothing.
  const forms = [exact, ...rounded.filter(([low, high]) => low !== high)];
  const isCounts = axis === 'y' && box.dimensions === 1;
  return {
    forms: isCounts && forms.length > 1 ? forms.slice(1) : forms,
    unit: isCounts ? '' : unitOf(ruler, inEnergy),
  };
}

/** The ends of x under those of the plot, with the unit wherever there is room. */
export function endsRow({ forms, unit }: Limits, margin: number, width: number): string {
  const rows = forms.flatMap(([low, high]) => {
    const ends = (start: string, end: string): string[] =>
      start.length + end.length < width ? [start.padEnd(width - end.length) + end] : [];
    const start = ' '.repeat(margin) + low;
    const inMargin = unit !== '' && unit.length + 2 <= margin ? ends(` ${unit}`.padEnd(margin) + low, high) : [];
    return [
      ...inMargin,
      ...[start, low].flatMap((each) => ends(each, `${high} ${unit}`.trimEnd())),
      ...ends(low, high),
    ];
  });
  return rows[0] ?? '';
}

/** The ends of y at the bottom and top rows, and between them its unit if that is not x's. Undefined if they do not fit. */
export function endTicks({ forms, unit }: Limits, xUnit: string, rows: number, margin: number): Tick[] | undefined {
  const ends = forms.find((form) => form.every(({ length }) => length < margin));
  const named = unit === xUnit || unit === '' ? [] : [{ cell: rows >> 1, label: unit }];
  return ends && [...named, ...ends.map((label, end) => ({ cell: end * (rows - 1), label }))];
}

/** Both ranges on one line, for a box with no axes. */
export function rangesRow(x: Limits, y: Limits, width: number): string {
  const both = x.forms.flatMap((across) =>
    [`${x.unit && ` ${x.unit}`} y `, ' y ', ','].flatMap((between) =>
      y.forms.map((up) => spanText(across) + between + spanText(up)),
    ),
  );
  return [...both, ...x.forms.map(spanText)].find(({ length }) => length <= width) ?? '';
}
