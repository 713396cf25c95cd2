// Where an axis is marked, and with what numbers.
import { at, clamp, firstAtLeast } from '../../common/collections.js';
import { multiplesOf, roundNumbersFrom, withoutNoise } from '../../common/round-numbers.js';
import type { Run } from '../drawing.js';
import { literal, widthOf } from '../text.js';
import type { Axis, Graduation, Range } from './panel.js';

export interface Tick {
  /** How far along the axis, from 0 to 1. */
  fraction: number;
  /** Absent on a minor tick. */
  label?: Run[];
}

export interface Ticking {
  ticks: Tick[];
  /** With the power of ten that has been taken out of the numbers. */
  title: readonly Run[];
}

/** What cannot be shown on a logarithmic axis lies just below it. */
export function fractionOn({
  shown: { low, high },
  scale,
}: Pick<Axis, 'shown' | 'scale'>): (coordinate: number) => number {
  if (scale === 'linear' || low <= 0) return (coordinate) => (coordinate - low) / (high - low || 1);
  const length = Math.log(high / low) || 1;
  return (coordinate) => (coordinate > 0 ? Math.log(coordinate / low) / length : -0.01);
}

const withMinus = (text: string): string => text.replace('-', '−');
const powerOfTen = (exponent: number): Run[] => [
  ...literal('10'),
  { text: withMinus(String(exponent)), face: 'plain', level: 1 },
];
const MAX_TICKS = 400;

interface Marking {
  majors: { value: number; label: Run[] }[];
  minors: number[];
  exponent?: number;
}

function* evenMarkings({ low, high }: Range, least: number, whole: boolean): Generator<Marking> {
  const size = Math.max(Math.abs(low), Math.abs(high));
  const exponent = size >= 1e5 || size < 1e-3 ? 3 * Math.floor(Math.log10(size) / 3) : 0;
  for (const step of roundNumbersFrom(Math.max(least, whole ? 1 : size * 1e-10))) {
    const decimals = Math.max(0, exponent - Math.floor(Math.log10(step) + 1e-9));
    const label = (value: number): Run[] => literal(withMinus((value / 10 ** exponent).toFixed(decimals)));
    const minor = step / (step.toExponential().startsWith('2') ? 4 : 5);
    yield {
      majors: multiplesOf(step, low, high).map((value) => ({ value, label: label(value) })),
      minors: multiplesOf(whole && minor < 5 ? Math.ceil(minor / 2) : minor, low, high),
      exponent,
    };
  }
}

function* decadeMarkings({ low, high }: Range): Generator<Marking> {
  const first = Math.floor(Math.log10(low));
  const decades = Array.from({ length: Math.floor(Math.log10(high)) - first + 1 }, (_, index) => first + index);
  const within = (digits: number[]): number[] =>
    decades
      .flatMap((decade) => digits.map((digit) => withoutNoise(digit * 10 ** decade)))
      .filter((each) => each >= low && each <= high);
  const minors = within(decades.length > 10 ? [1] : [1, 2, 3, 4, 5, 6, 7, 8, 9]);
  const plain = (value: number): Run[] =>
    literal(value > 99_999 ? value.toExponential().replace('+', '') : String(value));
  if (high / low < 100) yield { majors: within([1, 2, 5]).map((value) => ({ value, label: plain(value) })), minors };
  for (let stride = 1; stride <= decades.length; stride++) {
    const chosen = within([1]).filter((value) => Math.round(Math.log10(value)) % stride === 0);
    yield { majors: chosen.map((value) => ({ value, label: powerOfTen(Math.round(Math.log10(value))) })), minors };
  }
}

/** Round numbers, as close as they can comfortably stand along `length` points, in type of this size. */
export function tickingOf(
  axis: Axis,
  graduation: Graduation,
  length: number,
  size: number,
  way: 'across' | 'up',
): Ticking {
  const { conversion, title, whole = false } = graduation;
  const along = fractionOn(axis);
  const fractionOf = (value: number): number =>
    along(conversion ? interpolated(conversion.values, conversion.coordinates, value) : value);
  const onAxis = (ticks: Tick[]): Tick[] => ticks.filter(({ fraction }) => fraction > -1e-6 && fraction < 1 + 1e-6);
  if (graduation.ticks) {
    const ticks = graduation.ticks.map(({ at, label }) => ({
      fraction: fractionOf(at),
      label: label === undefined ? label : literal(label),
    }));
    return { title, ticks: onAxis(ticks) };
  }
  const [low = 0, high = 0] = [axis.shown.low, axis.shown.high].map((end) =>
    conversion ? interpolated(conversion.coordinates, conversion.values, end) : end,
  );
  if (!(high > low && high - low < Infinity && length > 0)) return { title, ticks: [] };
  const room = (label: Run[]): number => (way === 'up' ? 1.5 * size : widthOf(label, size) + 1.5 * size);
  const isRoomy = ({ majors }: Marking): boolean =>
    majors.every(({ value, label }, index) => {
      const next = majors[index + 1];
      return !next || (fractionOf(next.value) - fractionOf(value)) * length >= Math.max(room(label), room(next.label));
    });
  const least = (high - low) / Math.min(MAX_TICKS / 5, Math.max(4, length / size / (way === 'up' ? 2.6 : 4.5)));
  const byDecades = axis.scale === 'log' && low > 0 && high > 8 * low;
  for (const marking of byDecades ? decadeMarkings({ low, high }) : evenMarkings({ low, high }, least, whole)) {
    if (!isRoomy(marking)) continue;
    const { majors, minors, exponent } = marking;
    const between = minors.filter((minor) => !majors.some(({ value }) => value === minor));
    return {
      title: exponent ? [...title, ...literal(' (×'), ...powerOfTen(exponent), ...literal(')')] : title,
      ticks: onAxis([
        ...majors.map(({ value, label }) => ({ fraction: fractionOf(value), label })),
        ...between.map((value) => ({ fraction: fractionOf(value) })),
      ]),
    };
  }
  return { title, ticks: [] };
}

/** Beyond the ends, the last stretch goes on. */
function interpolated(xs: readonly number[], ys: readonly number[], x: number): number {
  const next = clamp(firstAtLeast(xs, x), 1, xs.length - 1);
  const share = (at(xs, next) - x) / (at(xs, next) - at(xs, next - 1));
  return at(ys, next) - share * (at(ys, next) - at(ys, next - 1));
}
