import { at } from '../../src/common/collections.js';
import { PLAIN } from '../text/style.js';
import { blankRow, type Frame, type Row, sameRow } from './frame.js';
import { findScroll } from './scroll.js';
import { CSI, type Point, restyle, shortest } from './sequences.js';
import { bestStroke, type Pen, route } from './stroke.js';

const [SAVE_CURSOR, RESTORE_CURSOR] = ['\x1b7', '\x1b8'];
/** The margins are reset too, as line noise may have cut a scroll short. */
const CLEAR = `${CSI}m${CSI}r${CSI}H${CSI}J`;
const HOME: Pen = { x: 0, y: 0, style: PLAIN };

/** Remembers what a terminal shows, and finds few bytes that turn it into the next frame. */
export class Painter {
  private shown: Row[] = [];
  private pen: Pen = { x: NaN, y: 0, style: PLAIN };
  private saved: Point | undefined;
  private goal: readonly Row[] = [];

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
      output = CLEAR;
      [this.shown, this.pen, this.saved] = [rows.map(() => blankRow(width)), HOME, undefined];
    }
    // Once for each frame, so that painting it in parts always gets to the end.
    if (rows !== this.goal) output += this.scrollTowards(rows);
    this.goal = rows;
    const stale = [...rows.keys()].filter((y) => !sameRow(at(rows, y), at(this.shown, y)));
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

  private scrollTowards(rows: readonly Row[]): string {
    const scroll = findScroll(this.shown, rows);
    if (!scroll) return '';
    // Some terminals give the new rows the pen's background.
    const output = restyle(this.pen.style, PLAIN) + scroll.output;
    [this.shown, this.pen] = [scroll.rows, HOME];
    return output;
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
