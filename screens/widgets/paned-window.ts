// The geometry of a paned window, as pure functions of plain data. `Panes` is the widget that is built on it.
import { at, clamp, sumOf } from '../../src/common/collections.js';

export interface Paning {
  /** Each pane's share of the room, on any scale. */
  fractions: readonly number[];
  /** The least cells for each pane, or one figure for all. */
  minimums?: number | readonly number[];
  /** Of the sashes, as in Tk: `horizontal` stacks the panes, and `vertical` sets them side by side. */
  orient: 'horizontal' | 'vertical';
  /** The cells that panes and sashes share: a height for `horizontal`, and a width for `vertical`. */
  length: number;
  /** The cells that a sash takes, normally 1. With 0, a sash lies on the first cell of the pane after it. */
  thickness?: number;
}

export interface PaneLayout {
  panes: { start: number; size: number }[];
  /** Sash n lies between panes n and n + 1. */
  sashes: number[];
}

export interface Rectangle {
  left: number;
  top: number;
  width: number;
  height: number;
}

function minimumsOf({ fractions, minimums = 1 }: Paning): number[] {
  return fractions.map((_, index) => (typeof minimums === 'number' ? minimums : (minimums[index] ?? 1)));
}

/** Whole parts that add up to `room`. Rounding the edges, and not the sizes, keeps each part within a cell of its due. */
function apportion(weights: readonly number[], room: number): number[] {
  const total = sumOf(weights);
  const edge = (count: number): number =>
    Math.round(room * (total > 0 ? sumOf(weights.slice(0, count)) / total : count / weights.length) + 1e-9);
  return weights.map((_, index) => edge(index + 1) - edge(index));
}

function sizesOf(paning: Paning): number[] {
  const { fractions, length, thickness = 1 } = paning;
  const minimums = minimumsOf(paning);
  const room = Math.max(0, length - thickness * (fractions.length - 1));
  if (sumOf(minimums) >= room) return apportion(minimums, room);
  // A pane that would be too small is held at its minimum, and the others share what is left.
  const held = new Set<number>();
  for (;;) {
    const free = fractions.map((_, index) => index).filter((index) => !held.has(index));
    const left = room - sumOf([...held].map((index) => at(minimums, index)));
    const shares = apportion(
      free.map((index) => at(fractions, index)),
      left,
    );
    const sizes = minimums.map((minimum, index) => shares[free.indexOf(index)] ?? minimum);
    const short = free.filter((index) => at(sizes, index) < at(minimums, index));
    if (short.length === 0) return sizes;
    for (const index of short) held.add(index);
  }
}

/** Where each pane and sash lies along the length. If the minimums cannot all be met, all are cut in proportion. */
export function layOutPanes(paning: Paning): PaneLayout {
  const { thickness = 1 } = paning;
  const sizes = sizesOf(paning);
  const panes = sizes.map((size, index) => ({ start: sumOf(sizes.slice(0, index)) + index * thickness, size }));
  return { panes, sashes: panes.slice(1).map(({ start }) => start - thickness) };
}

/** Each pane's rectangle within an area. */
export function paneRectangles(paning: Omit<Paning, 'length'>, area: Rectangle): Rectangle[] {
  const stacked = paning.orient === 'horizontal';
  return layOutPanes({ ...paning, length: stacked ? area.height : area.width }).panes.map(({ start, size }) =>
    stacked ? { ...area, top: area.top + start, height: size } : { ...area, left: area.left + start, width: size },
  );
}

/** The fractions, adding up to 100, with a sash as near to `to` as the minimums allow. It pushes other sashes along. */
export function moveSash(paning: Paning, sash: number, to: number): number[] {
  const sizes = sizesOf(paning);
  const minimums = minimumsOf(paning);
  const by = Math.round(to) - at(layOutPanes(paning).sashes, sash);
  const indexes = sizes.map((_, index) => index);
  const [grown, squeezed] = by > 0 ? [sash, indexes.slice(sash + 1)] : [sash + 1, indexes.slice(0, sash + 1).reverse()];
  let wanted = Math.abs(by);
  for (const index of squeezed) {
    const given = clamp(at(sizes, index) - at(minimums, index), 0, wanted);
    sizes[index] = at(sizes, index) - given;
    sizes[grown] = at(sizes, grown) + given;
    wanted -= given;
  }
  const total = sumOf(sizes);
  return sizes.map((size) => (total > 0 ? (100 * size) / total : 100 / sizes.length));
}
