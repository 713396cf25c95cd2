import { type Line, type Span, styled } from '../../text/line.js';
import { PLAIN, type Style } from '../../text/style.js';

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
