// Contour lines, by marching squares between the centres of the pixels.
import { clamp } from '../../../src/common/collections.js';
import { bandOf } from '../../../src/workspace/boxes/plane/levels.js';
import type { PlaneBox } from '../../../src/workspace/boxes/plane/plane-box.js';
import type { Cells } from './cells.js';
import { samplesOf } from './image.js';
import { shadeOfLevel, type Shades } from './shades.js';

/** The bit of each braille dot, by row from the bottom and then by column. */
const BRAILLE_BITS = [0x40, 0x80, 0x04, 0x20, 0x02, 0x10, 0x01, 0x08];
/** A square's corners, anticlockwise from the bottom left. */
const ACROSS = [0, 1, 1, 0];
const UP = [0, 0, 1, 1];

/** Braille lines, or in ASCII the number of the level. Where lines share a cell, it shows the highest. */
export function drawContours(cells: Cells, box: PlaneBox, shades: Shades, unicode: boolean): void {
  const { columns, rows } = cells;
  const { levels } = box;
  const [dots, highest] = [new Uint8Array(columns * rows), new Uint8Array(columns * rows)];
  trace(box, 2 * columns, 4 * rows, (x, y, level) => {
    const cell = (y >> 2) * columns + (x >> 1);
    dots[cell] = (dots[cell] ?? 0) | (BRAILLE_BITS[2 * (y & 3) + (x & 1)] ?? 0);
    highest[cell] = Math.max(highest[cell] ?? 0, level + 1);
  });
  const styles = levels.map((_, index) => shades.lineStyle(shadeOfLevel(index, levels.length)));
  highest.forEach((level, cell) => {
    const line = unicode ? String.fromCharCode(0x2800 + (dots[cell] ?? 0)) : String(level);
    cells.put(cell % columns, Math.floor(cell / columns), level ? line : ' ', styles[level - 1] ?? shades.style(0));
  });
}

function trace(box: PlaneBox, width: number, height: number, dot: (x: number, y: number, level: number) => void): void {
  // With one sample to a channel, lines run smoothly between the channels instead of round their edges.
  const samplesAlong = (axis: 'x' | 'y', most: number): number =>
    box.view.scales[axis] === 'log' ? most : clamp(box.planeData.placesIn(axis, box.shown(axis)), 1, most);
  const [across, up] = [samplesAlong('x', width / 2), samplesAlong('y', height / 2)];
  const { levels } = box;
  const values = samplesOf(box, across, up);
  const bands = new Uint8Array(values.length).map((_, index) => bandOf(values[index] ?? 0, levels));
  const [heights, crossings] = [new Float64Array(4), new Float64Array(8)];

  // These run for every square of a noisy matrix, so they allocate nothing.
  const join = (from: number, level: number): void => {
    const x = crossings[from] ?? 0;
    const y = crossings[from + 1] ?? 0;
    const dx = (crossings[from + 2] ?? 0) - x;
    const dy = (crossings[from + 3] ?? 0) - y;
    const steps = Math.ceil(Math.max(Math.abs(dx), Math.abs(dy), 1));
    for (let step = 0; step <= steps; step++) {
      const dotX = x + (dx * step) / steps;
      const dotY = y + (dy * step) / steps;
      if (dotX >= 0 && dotX < width && dotY >= 0 && dotY < height) dot(dotX | 0, dotY | 0, level);
    }
  };
  const cross = (column: number, row: number, level: number): void => {
    const wanted = levels[level] ?? 0;
    let found = 0;
    for (let from = 0, to = 1; from < 4; from++, to = (to + 1) & 3) {
      const a = heights[from] ?? 0;
      const b = heights[to] ?? 0;
      if (a >= wanted === b >= wanted) continue;
      const part = Number.isFinite(a - b) ? (wanted - a) / (b - a) : 0.5;
      crossings[found++] =
        ((column + 0.5 + (ACROSS[from] ?? 0) * (1 - part) + (ACROSS[to] ?? 0) * part) * width) / across;
      crossings[found++] = ((row + 0.5 + (UP[from] ?? 0) * (1 - part) + (UP[to] ?? 0) * part) * height) / up;
    }
    for (let from = 0; from < found; from += 4) join(from, level);
  };

  // A border of repeated samples takes the lines out to the frame.
  for (let row = -1; row < up; row++) {
    for (let column = -1; column < across; column++) {
      let least = levels.length;
      let most = 0;
      for (let corner = 0; corner < 4; corner++) {
        const y = clamp(row + (UP[corner] ?? 0), 0, up - 1);
        const index = y * across + clamp(column + (ACROSS[corner] ?? 0), 0, across - 1);
        heights[corner] = values[index] ?? 0;
        least = Math.min(least, bands[index] ?? 0);
        most = Math.max(most, bands[index] ?? 0);
      }
      for (let level = least; level < most; level++) cross(column, row, level);
    }
  }
}
