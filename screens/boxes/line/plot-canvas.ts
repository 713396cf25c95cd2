import type { Line, Span } from '../../text/line.js';
import { PLAIN, type Style } from '../../text/style.js';
import { type Canvas, createCanvas } from '../canvas.js';

/** How one dataset is inked. With a `glyph` it marks whole cells, which is how ASCII tells datasets apart. */
export interface Pen {
  style: Style;
  glyph?: string;
}

/** Dots with styles, and characters over or under them. Rows and dots count from the bottom. */
export class PlotCanvas {
  readonly across: number;
  readonly up: number;
  readonly #canvas: Canvas;
  /** Of each cell, or 0 while it is blank. */
  readonly #styles: Uint32Array;
  readonly #glyphs: Uint16Array;
  readonly #dotsPerColumn: number;

  constructor(
    readonly columns: number,
    readonly rows: number,
    readonly unicode: boolean,
  ) {
    this.#canvas = createCanvas(columns, rows, unicode);
    [this.across, this.up] = [this.#canvas.dotsAcross, rows * this.#canvas.dotsPerRow];
    [this.#styles, this.#glyphs] = [new Uint32Array(columns * rows), new Uint16Array(columns * rows)];
    this.#dotsPerColumn = this.across / columns;
  }

  /** Anything off the canvas is ignored. */
  dot(x: number, y: number, { style, glyph }: Pen): void {
    if (!(x >= 0 && x < this.across && y >= 0 && y < this.up)) return;
    const cell = Math.floor(y / this.#canvas.dotsPerRow) * this.columns + Math.floor(x / this.#dotsPerColumn);
    if (glyph === undefined) this.#canvas.set(x, y);
    this.#glyphs[cell] = glyph?.charCodeAt(0) ?? 0;
    this.#styles[cell] = style;
  }

  rowOf(y: number): number {
    return Math.floor(y / this.#canvas.dotsPerRow);
  }

  /** Whether these cells are all on the canvas and blank. */
  isFree(column: number, row: number, length = 1): boolean {
    if (!(column >= 0 && column + length <= this.columns && row >= 0 && row < this.rows)) return false;
    for (let each = column; each < column + length; each++) if (this.#styles[row * this.columns + each]) return false;
    return true;
  }

  write(column: number, row: number, text: string, style: Style): void {
    for (let index = 0; index < text.length && column + index < this.columns; index++) {
      this.#glyphs[row * this.columns + column + index] = text.charCodeAt(index);
      this.#styles[row * this.columns + column + index] = style;
    }
  }

  /** An upright line behind the data, so that it never hides what it points at. */
  rule(column: number, glyph: string, style: Style, tintsData = false): void {
    for (let row = 0; row < this.rows; row++) {
      if (this.isFree(column, row)) this.write(column, row, glyph, style);
      else if (tintsData) this.#styles[row * this.columns + column] = style;
    }
  }

  /** From the top down. */
  lines(): Line[] {
    const { columns } = this;
    return this.#canvas.rows().map((dots, index) => {
      const first = (this.rows - 1 - index) * columns;
      const line: Span[] = [];
      let [text, style, from] = ['', 0, 0];
      for (let column = 0; column < columns; column++) {
        const own = this.#styles[first + column] ?? 0;
        // Blanks join whichever run they are in, as no style here shows on a blank.
        if (own === 0) continue;
        if (own !== style && style !== 0) {
          line.push({ text: text + dots.slice(from, column), style });
          [text, from] = ['', column];
        }
        style = own;
        const glyph = this.#glyphs[first + column];
        if (glyph) [text, from] = [text + dots.slice(from, column) + String.fromCharCode(glyph), column + 1];
      }
      line.push({ text: text + dots.slice(from), style: style || PLAIN });
      return line;
    });
  }
}
