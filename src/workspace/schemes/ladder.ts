// A scheme on a grid of characters, at the smallest size where every label has room. These are a scheme box's coordinates.
import { at, firstAtLeast, groupBy, median } from '../../common/collections.js';
import type { Interval, Point } from '../../common/geometry.js';
import type { Part } from '../../nuclides/scheme/edit.js';
import { lanesOf } from '../../nuclides/scheme/lanes.js';
import { heightKev, type Level, type Scheme, type Transition } from '../../nuclides/scheme/model.js';

/** A level, and the row for the energies of the transitions that leave it. */
const LEVEL_PITCH = 2;
const ROWS_IN_USUAL_STEP = 2.5;
const LINE_OVERHANG = 2;
const BAND_GAP = 2;

/** Columns, with both ends included. The spin stands left of the line, and the energy right of it. */
export interface BandColumns {
  whole: Interval;
  line: Interval;
}

export interface Ladder {
  size: { columns: number; rows: number };
  bands: BandColumns[];
  rowOf: (level: Level) => number;
  columnOf: (transition: Transition) => number;
  /** Where the marker stands for each. No two have the same place. */
  places: Map<Part, Point>;
  kevAt: (row: number) => number;
  rowAt: (kev: number) => number;
}

/** In whole keV or to tenths, and in brackets if it is tentative. */
export function energyLabel({ energy, tentative }: Part, decimals = 0): string {
  if (!energy) return '?';
  const rounded = Number(energy.kev.toFixed(decimals));
  const figure = rounded === energy.kev ? String(rounded) : energy.kev.toFixed(decimals);
  const text = energy.base ? `${energy.base}${energy.kev > 0 ? `+${figure}` : ''}` : figure;
  return tentative ? `(${text})` : text;
}

/** Strip 2n is band n, and the odd ones are the gaps. A link stands beside the band that it leaves. */
const stripOf = ({ from, to }: Transition): number => 2 * from.band + Math.sign(to.band - from.band);

/** Those that each level's line runs through, when it is extended to its links. */
function stripsReached({ levels, transitions }: Scheme): Map<Level, number[]> {
  const ends = new Map(levels.map((level) => [level, [2 * level.band]]));
  for (const each of transitions) for (const level of [each.from, each.to]) ends.get(level)?.push(stripOf(each));
  return new Map(
    [...ends].map(([level, strips]) => {
      const [first, last] = [Math.min(...strips), Math.max(...strips)];
      return [level, Array.from({ length: last - first + 1 }, (_, index) => first + index)];
    }),
  );
}

/** To scale, except that levels are pushed up where a band is crowded. A higher level is never drawn lower. */
function rowsOf(scheme: Scheme): Map<Level, number> {
  const kevOf = (level: Level): number => heightKev(level, scheme);
  const rising = scheme.levels.toSorted((a, b) => kevOf(a) - kevOf(b));
  const [lowestKev, highestKev] = [kevOf(at(rising, 0)), kevOf(at(rising, rising.length - 1))];
  const usualKev = median(scheme.transitions.map(({ from, to }) => Math.abs(kevOf(from) - kevOf(to)))) ?? Infinity;
  const kevPerRow = Math.max(usualKev / ROWS_IN_USUAL_STEP, (highestKev - lowestKev) / (4 * rising.length), 1e-6);
  const leaving = groupBy(scheme.transitions, ({ from }) => from);
  const [rows, tops] = [new Map<Level, number>(), new Map<number, Level>()];
  const [reaches, stripRows] = [stripsReached(scheme), new Map<number, number>()];
  let row = 0;
  for (const level of rising) {
    const strips = reaches.get(level) ?? [];
    const below = [tops.get(level.band), ...(leaving.get(level) ?? []).map(({ to }) => to)];
    const clear = below.map((each) => ((each && rows.get(each)) ?? -Infinity) + LEVEL_PITCH);
    row = Math.max(row, Math.round((kevOf(level) - lowestKev) / kevPerRow), ...clear);
    // Two levels on one row would seem to be one where their extensions meet.
    row = Math.max(row, ...strips.map((strip) => (stripRows.get(strip) ?? -1) + 1));
    for (const strip of strips) stripRows.set(strip, row);
    rows.set(level, row);
    tops.set(level.band, level);
  }
  return rows;
}

function columnsOf(scheme: Scheme): { bands: BandColumns[]; columns: Map<Transition, number>; width: number } {
  const strips = groupBy(scheme.transitions, stripOf);
  const levels = groupBy(scheme.levels, ({ band }) => band);
  const columns = new Map<Transition, number>();
  const widest = (texts: readonly string[]): number => Math.max(1, ...texts.map(({ length }) => length));
  /** Gives the column of the last arrow, and half the width of a label. */
  const stand = (strip: number, firstAt: (half: number) => number): { last: number; half: number } => {
    const own = strips.get(strip) ?? [];
    const [{ count, of }, width] = [lanesOf(own, scheme), widest(own.map((each) => energyLabel(each)))];
    const [half, pitch] = [Math.floor(width / 2), Math.max(width, 3) + 1];
    for (const [transition, lane] of of) columns.set(transition, firstAt(half) + lane * pitch);
    return { last: firstAt(half) + Math.max(0, count - 1) * pitch, half };
  };
  let edge = 0;
  const bands = scheme.bands.map((_, band): BandColumns => {
    const [own, left] = [levels.get(band) ?? [], edge];
    const start = left + widest(own.map(({ spin }) => spin)) + 1;
    const end = stand(2 * band, () => start + LINE_OVERHANG).last + LINE_OVERHANG;
    const right = end + 1 + widest(own.map((level) => energyLabel(level)));
    const links = strips.has(2 * band + 1) ? stand(2 * band + 1, (half) => right + 2 + half) : undefined;
    edge = links ? links.last + links.half + 2 : right + 1 + BAND_GAP;
    return { whole: { low: left, high: right }, line: { low: start, high: end } };
  });
  return { bands, columns, width: edge - BAND_GAP };
}

/** Straight between the points, and level beyond them. */
function between(from: readonly number[], to: readonly number[], value: number): number {
  const above = firstAtLeast(from, value);
  if (above === 0 || above === from.length) return at(to, Math.max(0, above - 1));
  const part = (value - at(from, above - 1)) / (at(from, above) - at(from, above - 1));
  return at(to, above - 1) + part * (at(to, above) - at(to, above - 1));
}

function laidOut(scheme: Scheme): Ladder {
  const [rows, { bands, columns, width }] = [rowsOf(scheme), columnsOf(scheme)];
  const rowOf = (level: Level): number => rows.get(level) ?? 0;
  const columnOf = (transition: Transition): number => columns.get(transition) ?? 0;
  const places = new Map<Part, Point>([
    ...scheme.levels.map((level) => [level, { x: at(bands, level.band).line.low, y: rowOf(level) }] as const),
    ...scheme.transitions.map(
      (each) => [each, { x: columnOf(each), y: Math.floor((rowOf(each.from) + rowOf(each.to)) / 2) }] as const,
    ),
  ]);
  const [heights, energiesKev] = [[...rows.values()], [...rows.keys()].map((level) => heightKev(level, scheme))];
  return {
    ...{ size: { columns: width, rows: Math.max(...heights) + 1 }, bands, rowOf, columnOf, places },
    kevAt: (row) => between(heights, energiesKev, row),
    rowAt: (kev) => between(energiesKev, heights, kev),
  };
}

const ladders = new WeakMap<Scheme, Ladder>();

export function ladderOf(scheme: Scheme): Ladder {
  const ladder = ladders.get(scheme) ?? laidOut(scheme);
  ladders.set(scheme, ladder);
  return ladder;
}
