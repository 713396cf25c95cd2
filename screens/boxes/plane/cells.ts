import { type Line, type Span, styled } from '../../text/line.js';
import { backgroundOf, coloured, foregroundOf, PLAIN, type Style } from '../../text/style.js';

/** Characters with their styles, to be drawn over in any order. Rows count from the bottom. */
export class Cells {
  readonly #codes: Uint16Array;
  readonly #styles: Int32Array;

  constructor(
    readonly columns: number,
    readonly rows: number,
  ) {
    this.#codes = new Uint16Array(columns * rows).fill(' '.charCodeAt(0));
    this.#styles = new Int32Array(columns * rows).fill(PLAIN);
  }

  /** What falls outside is left out. */
  put(column: number, row: number, character: string, style: Style): void {
    if (!(column >= 0 && column < this.columns && row >= 0 && row < this.rows)) return;
    this.#codes[row * this.columns + column] = character.charCodeAt(0);
    this.#styles[row * this.columns + column] = style;
  }

  /** Two pixels, written to keep as much as can be of the colours to their left, which saves many bytes on the line. */
  putHalves(column: number, row: number, upper: number, lower: number): void {
    const before = column > 0 ? (this.#styles[row * this.columns + column - 1] ?? PLAIN) : PLAIN;
    const ink = foregroundOf(before);
    const paper = backgroundOf(before);
    if (upper === lower) this.put(column, row, ' ', coloured(ink, lower));
    else if (paper === upper || ink === lower) this.put(column, row, '▄', coloured(lower, upper));
    else this.put(column, row, '▀', coloured(upper, lower));
  }

  /** Changes one pixel of a cell that `putHalves` has filled. */
  paint(column: number, pixelRow: number, colour: number): void {
    const row = pixelRow >> 1;
    const style = this.#styles[row * this.columns + column] ?? PLAIN;
    const character = String.fromCharCode(this.#codes[row * this.columns + column] ?? 0);
    const half = (inked: string): number => (character === inked ? foregroundOf(style) : backgroundOf(style));
    this.putHalves(column, row, pixelRow & 1 ? colour : half('▀'), pixelRow & 1 ? half('▄') : colour);
  }

  /** From the top down. */
  lines(): Line[] {
    return Array.from({ length: this.rows }, (_, index) => {
      const start = (this.rows - 1 - index) * this.columns;
      const text = Reflect.apply(
        String.fromCharCode,
        null,
        this.#codes.subarray(start, start + this.columns),
      ) as string;
      const spans: Span[] = [];
      for (let from = 0, to = 1; to <= this.columns; to++) {
        const style = this.#styles[start + from] ?? PLAIN;
        if (to < this.columns && this.#styles[start + to] === style) continue;
        spans.push(styled(text.slice(from, to), style));
        from = to;
      }
      return spans;
    });
  }
}
