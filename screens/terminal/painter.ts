import { at } from '../../src/common/collections.js';
import type { Point } from '../../src/common/geometry.js';
import { PLAIN } from '../text/style.js';
import { blankRow, type Frame, type Row, sameRow } from './frame.js';
import { findScroll } from './scroll.js';
import { CSI, moveTo, restyle, shortest } from './sequences.js';
import { bestStroke, type Pen, route } from './stroke.js';

const [SAVE_CURSOR, RESTORE_CURSOR] = ['\x1b7', '\x1b8'];
/** The margins are reset too, as line noise may have cut a scroll short. */
const RESET = `${CSI}m${CSI}r`;
const CLEAR = `${RESET}${CSI}H${CSI}J`;
const ERASE_ROW = `${CSI}K`;
const HOME: Pen = { x: 0, y: 0, style: PLAIN };

/** Remembers what a terminal shows, and finds few bytes that turn it into the next frame. */
export class Painter {
  private shown: Row[] = [];
  private pen: Pen = { x: NaN, y: 0, style: PLAIN };
  private saved: Point | undefined;
  private goal: readonly Row[] = [];
  /** Rows that the terminal may not show as they were sent, the longest waiting first. */
  private readonly unsure = new Set<number>();
  private needsReset = false;

  /** Forgets the screen, so that the next paint clears it and starts again. */
  invalidate(): void {
    this.shown = [];
  }

  /**
   * Sends every row again, for a terminal that may have lost some. Nothing is cleared, and rows that still wait keep
   * their turn, so a bad link that causes this again and again still gets a whole screen.
   */
  rewrite(): void {
    for (const y of this.shown.keys()) this.unsure.add(y);
    this.needsReset = true;
  }

  /**
   * Output that brings the screen closer to the frame, stopping soon after `budgetBytes`. It is empty once they agree.
   */
  paint({ rows, cursor }: Frame, budgetBytes = Infinity): string {
    const width = rows[0]?.text.length ?? 0;
    let output = '';
    if (this.shown.length !== rows.length || this.shown[0]?.text.length !== width) {
      output = CLEAR;
      this.shown = rows.map(() => blankRow(width));
      this.unsure.clear();
    } else if (this.needsReset) {
      output = RESET;
    }
    if (output !== '') [this.pen, this.saved, this.needsReset] = [HOME, undefined, false];
    // Once for each frame, so that painting it in parts always gets to the end.
    if (rows !== this.goal && this.unsure.size === 0) output += this.scrollTowards(rows);
    this.goal = rows;
    const stale = this.rowsToPaint({ rows, cursor }, budgetBytes < Infinity);
    if (stale.some((y) => y !== cursor.y)) output += this.rememberCursor(cursor);
    let spent = Buffer.byteLength(output);
    for (const y of stale) {
      if (spent >= budgetBytes) return output;
      const erasure = this.unsure.delete(y) ? this.erase(y, width) : '';
      // A row that may have been right is never left half drawn.
      const allowed = erasure === '' ? budgetBytes - spent : Infinity;
      const stroke = bestStroke(this.pen, y, at(this.shown, y), at(rows, y), allowed);
      [this.pen, this.shown[y]] = [stroke.pen, stroke.row];
      output += erasure + stroke.output;
      spent += Buffer.byteLength(erasure + stroke.output);
      if (!sameRow(stroke.row, at(rows, y))) return output;
    }
    return output + this.park(cursor);
  }

  /** If not all can go at once, the cursor's row and the status line go first, so that no busy display holds them up. */
  private rowsToPaint({ rows, cursor }: Frame, inParts: boolean): number[] {
    const changed = [...rows.keys()].filter((y) => !sameRow(at(rows, y), at(this.shown, y)));
    const first = inParts ? [cursor.y, rows.length - 1].filter((y) => changed.includes(y)) : [];
    return [...new Set([...first, ...this.unsure, ...changed])];
  }

  private erase(y: number, width: number): string {
    const output = restyle(this.pen.style, PLAIN) + moveTo({ x: 0, y }) + ERASE_ROW;
    [this.shown[y], this.pen] = [blankRow(width), { x: 0, y, style: PLAIN }];
    return output;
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
