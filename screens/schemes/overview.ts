// More of a scheme than there is room to label, in braille or ASCII, beside a scale of energy.
import { at } from '../../src/common/collections.js';
import { multiplesOf, roundUp } from '../../src/common/round-numbers.js';
import { isTransition, type Level } from '../../src/nuclides/scheme/model.js';
import { energyLabel } from '../../src/workspace/schemes/ladder.js';
import type { SchemeBox } from '../../src/workspace/schemes/scheme-box.js';
import { placeOf } from '../../src/workspace/schemes/stepping.js';
import { createCanvas } from '../boxes/canvas.js';
import { styles } from '../text/style.js';
import type { Sheet } from './detail.js';

const ROWS_BETWEEN_TICKS = 3;
/** With less than this, a label would hide the next band. */
const LEAST_LABELLED_SCALE = 0.4;

/** Sets a dot. In ASCII a dot is a whole character, and two levels in one are `=`. */
type Plotter = (column: number, row: number, stroke: '-' | '|') => void;

function strokes(
  { scheme, ladder }: SchemeBox,
  { grid, x, y }: Sheet,
  [across, up]: [number, number],
  plot: Plotter,
): void {
  const heightOf = (level: Level): number => Math.floor(y.exact(ladder.rowOf(level)) * up);
  const dotOf = (column: number): number => Math.floor(x.exact(column) * across);
  const within = (from: number, to: number, count: number): number[] =>
    Array.from({ length: Math.min(count - 1, to) - Math.max(0, from) + 1 }, (_, index) => Math.max(0, from) + index);
  for (const each of scheme.transitions)
    for (const dot of within(heightOf(each.to), heightOf(each.from), grid.rows * up))
      plot(dotOf(ladder.columnOf(each)), dot, '|');
  for (const level of scheme.levels.filter((each) => heightOf(each) >= 0 && heightOf(each) < grid.rows * up)) {
    const { low, high } = at(ladder.bands, level.band).line;
    for (const dot of within(dotOf(low - 2), dotOf(high + 2), grid.columns * across)) plot(dot, heightOf(level), '-');
  }
}

function drawLines(box: SchemeBox, sheet: Sheet): void {
  const { grid, unicode } = sheet;
  if (!unicode) {
    strokes(box, sheet, [1, 1], (column, row, stroke) => {
      const isSecond = /[-=]/.test(grid.characterAt(column, row) ?? '');
      grid.write(column, row, isSecond ? '=' : stroke, styles.data);
    });
    return;
  }
  const canvas = createCanvas(grid.columns, grid.rows, unicode);
  strokes(box, sheet, [canvas.dotsAcross / grid.columns, canvas.dotsPerRow], canvas.set);
  canvas.rows().forEach((text, index) => grid.write(0, grid.rows - 1 - index, text, styles.data));
}

/** `margin` is the room at the left for the scale. */
export function drawOverview(box: SchemeBox, sheet: Sheet, margin: number): void {
  const [{ scheme, ladder, selected }, { grid, x, y }] = [box, sheet];
  drawLines(box, sheet);
  for (let row = 0; row < grid.rows; row++) grid.across(0, margin - 1, row, ' ');
  const [lowKev, highKev] = box.shownKev;
  const stepKev = roundUp(Math.max(1, ((highKev - lowKev) * ROWS_BETWEEN_TICKS) / grid.rows));
  for (const kev of multiplesOf(stepKev, lowKev, highKev))
    grid.label(0, y.cell(ladder.rowAt(kev)), String(kev).padStart(margin - 1));
  const isLabelled = x.scale >= LEAST_LABELLED_SCALE;
  const roomy = scheme.transitions.filter(
    ({ from, to }) => isLabelled && y.cell(ladder.rowOf(from)) - y.cell(ladder.rowOf(to)) >= 2,
  );
  for (const part of [...(selected ? [selected] : []), ...roomy]) {
    const [text, place] = [energyLabel(part), placeOf(scheme, part)];
    const row = isTransition(part)
      ? Math.floor((y.cell(ladder.rowOf(part.from)) + y.cell(ladder.rowOf(part.to))) / 2)
      : y.cell(place.y);
    const column = x.cell(place.x) - Math.floor(text.length / 2);
    if (column >= margin || part === selected)
      grid.label(Math.max(margin, column), row, text, part === selected ? styles.selected : styles.plain);
  }
}
