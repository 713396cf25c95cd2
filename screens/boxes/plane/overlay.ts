// Polygons, the rubber band and markers, drawn over the data.
import { at } from '../../../src/common/collections.js';
import type { Interval, Point } from '../../../src/common/geometry.js';
import type { Corner } from '../../../src/spectra/operations/polygon.js';
import type { PlaneBox } from '../../../src/workspace/boxes/plane/plane-box.js';
import { cellOf, holds } from '../../../src/workspace/boxes/region.js';
import { BOLD, coloured, INVERSE, type Style, styles } from '../../text/style.js';
import { oneUnitToACell } from '../../text/width.js';
import type { Cells } from './cells.js';
import { tagLabelsOf } from './details.js';
import type { Shades } from './shades.js';

/** Sides are level, rising, upright or falling. */
const UNICODE = { sides: '─╱│╲', band: '╌╱╎╲', corner: '■', marker: '╋', mark: '◇', peak: '▼' };
const ASCII = { sides: '-/|\\', band: '~/!\\', corner: 'O', marker: 'X', mark: 'M', peak: 'P' };
/** A side is straight in channels, and so curved on a logarithmic axis. */
const PIECES_OF_A_CURVE = 64;
const [CYAN, DARK_BLUE, FIRST_LIGHT_SHADE] = [51, 19, 6];
/** Sky blue stands out from black and from white, and is in neither set of shades. */
const SIDE_COLOUR = 39;

type Size = Pick<Cells, 'columns' | 'rows'>;

export interface Cell {
  column: number;
  /** From the bottom. */
  row: number;
}

/** Undefined for a place that is out of view. */
export function cellAt(box: PlaneBox, { x, y }: Point, size: Size): Cell | undefined {
  if (!holds(box.shown('x'), x) || !holds(box.shown('y'), y)) return undefined;
  return { column: cellOf(box.mapping('x'), x, size.columns), row: cellOf(box.mapping('y'), y, size.rows) };
}

/** Each tag's fullest words that fit on its right or its left, clear of the other tags and their words. */
function tagLabelsIn(box: PlaneBox, size: Size): (Cell & { text: string })[] {
  const tags = box.view.markers.flatMap((tag) => {
    const cell = cellAt(box, tag, size);
    return cell ? { tag, ...cell } : [];
  });
  const placed: (Cell & { text: string })[] = [];
  for (const { tag, column, row } of tags) {
    const taken = [
      ...tags.filter((other) => other.column !== column).map((other) => ({ ...other, text: ' ' })),
      ...placed,
    ].filter((other) => other.row === row);
    const isClear = ({ column: left, text }: Cell & { text: string }): boolean =>
      left >= 0 &&
      left + text.length <= size.columns &&
      taken.every((other) => other.column > left + text.length || other.column + other.text.length < left);
    const texts = tagLabelsOf(box, tag).map(oneUnitToACell);
    const tries = texts.flatMap((text) =>
      [column + 1, column - text.length].map((left) => ({ column: left, row, text })),
    );
    placed.push(tries.find(isClear) ?? { column: column + 1, row, text: at(texts, texts.length - 1) });
  }
  return placed;
}

/** `under` is the shade of each cell, which stays as the background where there are colours for it. */
export function drawOverlay(cells: Cells, box: PlaneBox, shades: Shades, under: Uint8Array, unicode: boolean): void {
  const glyphs = unicode ? UNICODE : ASCII;
  const styleAt = ({ column, row }: Cell): Style => {
    const shade = under[row * cells.columns + column] ?? 0;
    if (!shades.colours) return styles.active;
    return coloured(shade < FIRST_LIGHT_SHADE ? CYAN : DARK_BLUE, at(shades.colours, shade)) | BOLD;
  };
  const put = (cell: Cell, character: string, style = styleAt(cell)): void =>
    cells.put(cell.column, cell.row, character, style);
  const point = (place: Point, text: string, style?: Style): void => {
    const cell = cellAt(box, place, cells);
    if (cell) write(cell, text, style);
  };
  const write = (cell: Cell, text: string, style?: Style): void => {
    for (let index = 0; index < text.length; index++) {
      put({ ...cell, column: cell.column + index }, text.charAt(index), style);
    }
  };
  const inPixels = unicode && shades.colours !== null && box.own.style === 'IMAGE';
  const size = { columns: cells.columns, rows: cells.rows * (inPixels ? 2 : 1) };
  const path = (corners: readonly Corner[], line: 'sides' | 'band'): void =>
    corners.slice(1).forEach((to, index) => {
      walk(box, at(corners, index), to, size, (cell, slope, step) => {
        if (!inPixels) put(cell, glyphs[line].charAt(slope));
        else if (line === 'sides' || step % 2 === 0) cells.paint(cell.column, cell.row, SIDE_COLOUR);
      });
    });

  const [{ polygons }, { draft }, { marker, markers }] = [box.window.item, box.own, box.view];
  for (const polygon of polygons) path([...polygon, ...polygon.slice(0, 1)], 'sides');
  if (marker && draft[0]) path([at(draft, draft.length - 1), [marker.x, marker.y], draft[0]], 'band');
  path(draft, 'sides');
  for (const [x, y] of [...polygons.flat(), ...draft]) point({ x, y }, glyphs.corner);
  for (const { text, ...start } of tagLabelsIn(box, cells)) write(start, text);
  for (const other of markers) point(other, glyphs[other.type]);
  if (marker) point(marker, box.own.held ? glyphs.corner : glyphs.marker, styles.warning | INVERSE);
}

/** The fractions of a side between which one of its coordinates is in view. */
function inView(from: number, to: number, { low, high }: Interval): [number, number] {
  if (from === to) return from >= low && from <= high ? [0, 1] : [1, 0];
  const [a, b] = [(low - from) / (to - from), (high - from) / (to - from)];
  return [Math.min(a, b), Math.max(a, b)];
}

function walk(
  box: PlaneBox,
  from: Corner,
  to: Corner,
  size: Size,
  visit: (cell: Cell, slope: number, step: number) => void,
): void {
  const [across, up] = [inView(from[0], to[0], box.shown('x')), inView(from[1], to[1], box.shown('y'))];
  const [start, end] = [Math.max(0, across[0], up[0]), Math.min(1, across[1], up[1])];
  if (!(start <= end)) return;
  const [xs, ys] = [box.mapping('x'), box.mapping('y')];
  const pieces = box.view.scales.x === 'log' || box.view.scales.y === 'log' ? PIECES_OF_A_CURVE : 1;
  const ends = Array.from({ length: pieces + 1 }, (_, piece) => {
    const part = start + ((end - start) * piece) / pieces;
    const [x, y] = [from[0] + (to[0] - from[0]) * part, from[1] + (to[1] - from[1]) * part];
    const exact = { x: xs.fractionOf(x) * size.columns, y: ys.fractionOf(y) * size.rows };
    return { ...exact, column: cellOf(xs, x, size.columns), row: cellOf(ys, y, size.rows) };
  });
  ends.slice(1).forEach((b, index) => {
    const a = at(ends, index);
    const slope = (Math.round(Math.atan2(b.y - a.y, b.x - a.x) / (Math.PI / 4)) + 4) % 4;
    const [columns, rows] = [b.column - a.column, b.row - a.row];
    const steps = Math.max(Math.abs(columns), Math.abs(rows), 1);
    for (let step = 0; step <= steps; step++) {
      const part = step / steps;
      visit({ column: a.column + Math.round(columns * part), row: a.row + Math.round(rows * part) }, slope, step);
    }
  });
}
