import { at } from '../../src/common/collections.js';
import { type Line, type Span, styled } from '../text/line.js';
import { PLAIN, type Style } from '../text/style.js';

interface Cell {
  character: string;
  style: Style;
  isLabel: boolean;
}

/** Characters that are written over one another. Rows count from the bottom, and what falls outside is dropped. */
export class Grid {
  readonly #cells: Cell[][];

  constructor(
    readonly columns: number,
    readonly rows: number,
  ) {
    this.#cells = Array.from({ length: rows }, () =>
      Array.from({ length: columns }, () => ({ character: ' ', style: PLAIN, isLabel: false })),
    );
  }

  characterAt(column: number, row: number): string | undefined {
    return this.#cells[row]?.[column]?.character;
  }

  write(column: number, row: number, text: string, style = PLAIN, isLabel = false): void {
    text
      .split('')
      .forEach((character, index) =>
        Object.assign(this.#cells[row]?.[column + index] ?? {}, { character, style, isLabel }),
      );
  }

  across(from: number, to: number, row: number, character: string, style = PLAIN): void {
    const [first, last] = [Math.max(0, Math.min(from, to)), Math.min(this.columns - 1, Math.max(from, to))];
    if (first <= last && row >= 0 && row < this.rows) this.write(first, row, character.repeat(last - first + 1), style);
  }

  /** A label is whole and apart from all others, or else left out, since half a number reads as another. */
  label(column: number, row: number, text: string, style = PLAIN): boolean {
    const cells = this.#cells[row];
    if (!cells || column < 0 || column + text.length > this.columns) return false;
    if (cells.slice(Math.max(0, column - 1), column + text.length + 1).some(({ isLabel }) => isLabel)) return false;
    this.write(column, row, text, style, true);
    return true;
  }

  /** From the top down. */
  lines(): Line[] {
    return this.#cells.toReversed().map((cells) => {
      const starts = [...cells.keys()].filter((index) => cells[index - 1]?.style !== at(cells, index).style);
      return starts.map((start, index): Span =>
        styled(
          cells
            .slice(start, starts[index + 1])
            .map(({ character }) => character)
            .join(''),
          at(cells, start).style,
        ),
      );
    });
  }
}
