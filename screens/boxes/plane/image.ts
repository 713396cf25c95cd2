import { at } from '../../../src/common/collections.js';
import { bandOf } from '../../../src/workspace/boxes/plane/levels.js';
import type { PlaneBox } from '../../../src/workspace/boxes/plane/plane-box.js';
import type { PlaneData } from '../../../src/workspace/boxes/plane/plane-data.js';
import type { Cells } from './cells.js';
import { FAINT, shadeOfLevel, type Shades } from './shades.js';

const lastSamples = new WeakMap<PlaneBox, { planeData: WeakRef<PlaneData>; key: string; values: Float64Array }>();

/** Kept between frames, since moving a marker or a gate changes nothing of the picture under it. */
export function samplesOf(box: PlaneBox, across: number, up: number): Float64Array {
  const { planeData, levels } = box;
  const key = JSON.stringify([box.shown('x'), box.shown('y'), box.view.scales, levels, across, up]);
  const last = lastSamples.get(box);
  if (last?.planeData.deref() === planeData && last.key === key) return last.values;
  const values = planeData.sample(
    { mapping: box.mapping('x'), pixels: across },
    { mapping: box.mapping('y'), pixels: up },
    levels,
  );
  lastSamples.set(box, { planeData: new WeakRef(planeData), key, values });
  return values;
}

/** Under the first level, a channel with counts and any point of a map still show, unless the levels were typed. */
export function faintAbove(box: PlaneBox): number {
  if (box.own.contouring.given) return Infinity;
  return box.ruler('x').measures === 'channels' ? 0 : -Infinity;
}

/** Gives the shade of each cell, for what is drawn over it. */
export function drawImage(cells: Cells, box: PlaneBox, shades: Shades, unicode: boolean): Uint8Array {
  const { columns, rows } = cells;
  const { levels } = box;
  const floor = faintAbove(box);
  const ofBand = [0, ...levels.map((_, index) => shadeOfLevel(index, levels.length))];
  const shadeOf = (value = -Infinity): number => ofBand[bandOf(value, levels)] || (value > floor ? FAINT : 0);
  const halves = unicode ? shades.colours : null;
  const values = samplesOf(box, columns, halves ? 2 * rows : rows);
  const shown = new Uint8Array(columns * rows);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const lower = shadeOf(values[(halves ? 2 * row : row) * columns + column]);
      const upper = halves ? shadeOf(values[(2 * row + 1) * columns + column]) : lower;
      shown[row * columns + column] = Math.max(lower, upper);
      if (halves) cells.putHalves(column, row, at(halves, upper), at(halves, lower));
      else cells.put(column, row, shades.character(lower), shades.style(lower));
    }
  }
  return shown;
}
