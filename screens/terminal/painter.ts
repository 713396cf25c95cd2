import { at } from '../../src/common/collections.js';
import { PLAIN, type Style } from '../text/style.js';
import type { Frame, Row } from './frame.js';
import {
  CSI,
  moveHorizontally,
  moveTo,
  moveVertically,
  type Point,
  restyle,
  shortest,
  showsOnSpace,
} from './sequences.js';

const ERASE_TO_END = `${CSI}K`;
const [SAVE_CURSOR, RESTORE_CURSOR] = ['\x1b7', '\x1b8'];
const LONGEST_OVERPRINT = 4;

/** The terminal's cursor and attributes. `x` is NaN where terminals disagree: after a write in the last column. */
interface Pen extends Point {
  style: Style;
}

/** Some output, and what it would leave behind. */
interface Stroke {
  output: string;
  pen: Pen;
  row: Row;
}

const blankRow = (width: number): Row => ({ text: ' '.repeat(width), styles: new Array<Style>(width).fill(PLAIN) });
const sameCell = (a: Row, b: Row, x: number): boolean => a.text[x] === b.text[x] && a.styles[x] === b.styles[x];
const sameRow = (a: Row, b: Row): boolean => a.text === b.text && a.styles.every((style, x) => style === b.styles[x]);

/** Remembers what a terminal shows, and finds few bytes that turn it into the next frame. */
export class Painter {
  private shown: Row[] = [];
  private pen: Pen = { x: NaN, y: 0, style: PLAIN };
  private saved: Point | undefined;

  /** Forgets the screen, so that the next paint clears it and starts again. */
  invalidate(): void {
    this.shown = [];
  }

  /**
   * Output that brings the screen closer to the frame, stopping soon after `budgetBytes`. It is empty once they agree.
   * The cursor's row goes first, so that typing shows even in the middle of a long repaint.
   */
  paint({ rows, cursor }: Frame, budgetBytes = Infinity): string {
    const width = rows[0]?.text.length ?? 0;
    let output = '';
    if (this.shown.length !== rows.length || this.shown[0]?.text.length !== width) {
      output = `${CSI}m${CSI}H${CSI}J`;
      [this.shown, this.pen, this.saved] = [rows.map(() => blankRow(width)), { x: 0, y: 0, style: PLAIN }, undefined];
    }
    const stale = rows.flatMap((row, y) => (sameRow(row, at(this.shown, y)) ? [] : [y]));
    if (budgetBytes < Infinity) stale.sort((a, b) => Number(b === cursor.y) - Number(a === cursor.y));
    if (stale.some((y) => y !== cursor.y)) output += this.rememberCursor(cursor);
    let spent = Buffer.byteLength(output);
    for (const y of stale) {
      if (spent >= budgetBytes) return output;
      const stroke = bestStroke(this.pen, y, at(this.shown, y), at(rows, y), budgetBytes - spent);
      [this.pen, this.shown[y]] = [stroke.pen, stroke.row];
      output += stroke.output;
      spent += Buffer.byteLength(stroke.output);
      if (!sameRow(stroke.row, at(rows, y))) return output;
    }
    return output + this.park(cursor);
  }

  /** Coming back to a saved place takes two bytes, where naming it takes seven. */
  private rememberCursor(cursor: Point): string {
    const { pen, saved } = this;
    const resting = pen.x === cursor.x && pen.y === cursor.y && pen.style === PLAIN;
    if (!resting || (saved?.x === cursor.x && saved.y === cursor.y)) return '';
    this.saved = cursor;
    return SAVE_CURSOR;
  }

  private park(cursor: Point): string {
    const direct =
      restyle(this.pen.style, PLAIN) + route({ ...this.pen, style: PLAIN }, cursor, at(this.shown, cursor.y));
    this.pen = { ...cursor, style: PLAIN };
    return this.saved?.x === cursor.x && this.saved.y === cursor.y ? shortest(direct, RESTORE_CURSOR) : direct;
  }
}

/** The cheapest way from the pen to a cell of this row. */
function route(pen: Pen, to: Point, row: Row): string {
  if (pen.x === to.x && pen.y === to.y) return '';
  const down = to.y - pen.y;
  const toMargin = down > 0 && down <= 3 ? '\r\n'.repeat(down) : `\r${moveVertically(down)}`;
  const ways = [toMargin + across(0, to.x, pen.style, row)];
  if (!Number.isNaN(pen.x)) ways.push(moveVertically(down) + across(pen.x, to.x, pen.style, row));
  return shortest(moveTo(to), ...ways);
}

/** Over a short way, writing again what is already there beats a control sequence. */
function across(from: number, to: number, style: Style, row: Row): string {
  const move = moveHorizontally(to - from);
  if (to <= from || to - from > LONGEST_OVERPRINT) return move;
  for (let x = from; x < to; x++) if (!canWrite(style, row, x)) return move;
  const text = row.text.slice(from, to);
  return Buffer.byteLength(text) < move.length ? text : move;
}

const isBlank = (row: Row, x: number): boolean => row.text[x] === ' ' && row.styles[x] === PLAIN;

function canWrite(style: Style, row: Row, x: number): boolean {
  return row.styles[x] === style || (isBlank(row, x) && !showsOnSpace(style));
}

/** Tries mending the row cell by cell, and erasing from its first change or from the end of its new text. */
function bestStroke(pen: Pen, y: number, shown: Row, wanted: Row, budgetBytes: number): Stroke {
  const width = wanted.text.length;
  let [firstChange, blankFrom] = [0, width];
  while (sameCell(shown, wanted, firstChange) && firstChange < width) firstChange++;
  while (blankFrom > firstChange && isBlank(wanted, blankFrom - 1)) blankFrom--;
  const stroke = (eraseAt: number, budget = Infinity): Stroke => strokeRow(pen, y, shown, wanted, eraseAt, budget);
  const options = [...new Set([width, blankFrom, firstChange])].map((eraseAt) => ({ eraseAt, ...stroke(eraseAt) }));
  const best = options.reduce((a, b) => (Buffer.byteLength(b.output) < Buffer.byteLength(a.output) ? b : a));
  return Buffer.byteLength(best.output) <= budgetBytes ? best : stroke(best.eraseAt, budgetBytes);
}

function strokeRow(start: Pen, y: number, shown: Row, wanted: Row, eraseAt: number, budgetBytes: number): Stroke {
  const width = wanted.text.length;
  const pen = { ...start };
  let [output, current, wideExtra] = ['', shown, 0];
  const goTo = (x: number): void => {
    // Cells to the left are already as wanted, so those are the ones that may be overprinted.
    output += route(pen, { x, y }, wanted);
    [pen.x, pen.y] = [x, y];
  };
  const useStyle = (style: Style): void => {
    output += restyle(pen.style, style);
    pen.style = style;
  };
  for (let x = 0; x < width; x++) {
    if (output.length + wideExtra >= budgetBytes) return { output, pen, row: spliced(wanted, current, x) };
    if (x === eraseAt) {
      goTo(x);
      if (showsOnSpace(pen.style)) useStyle(PLAIN);
      output += ERASE_TO_END;
      current = blankRow(width);
    }
    if (sameCell(current, wanted, x)) continue;
    // Blanks on the way can be overprinted only by a plain pen.
    if (showsOnSpace(pen.style) && !canWrite(pen.style, wanted, x) && wanted.styles[x] === PLAIN) useStyle(PLAIN);
    goTo(x);
    if (!canWrite(pen.style, wanted, x)) useStyle(at(wanted.styles, x));
    output += wanted.text.charAt(x);
    if (wanted.text.charCodeAt(x) > 0x7f) wideExtra += 2;
    pen.x = x + 1 < width ? x + 1 : NaN;
  }
  return { output, pen, row: wanted };
}

function spliced(left: Row, right: Row, x: number): Row {
  return {
    text: left.text.slice(0, x) + right.text.slice(x),
    styles: [...left.styles.slice(0, x), ...right.styles.slice(x)],
  };
}
