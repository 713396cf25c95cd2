/** A grid of dots drawn with characters. Dots count from the bottom left. */
export interface Canvas {
  readonly dotsAcross: number;
  readonly dotsPerRow: number;
  set: (x: number, y: number) => void;
  /** From the top down. */
  rows: () => string[];
}

/** How a character holds dots: the bit of each, by its row from the bottom and its column, and the character for some bits. */
interface CellPattern {
  bits: readonly (readonly number[])[];
  characterOf: (bits: number) => string;
}

const BLANK_BRAILLE = 0x2800;
const BRAILLE: CellPattern = {
  bits: [
    [0x40, 0x80],
    [0x04, 0x20],
    [0x02, 0x10],
    [0x01, 0x08],
  ],
  characterOf: (bits) => (bits ? String.fromCharCode(BLANK_BRAILLE + bits) : ' '),
};
const ASCII_THIRDS: CellPattern = { bits: [[1], [2], [4]], characterOf: (bits) => ' _-x"###'.charAt(bits) };

export function createCanvas(columns: number, rows: number, unicode: boolean): Canvas {
  const { bits, characterOf } = unicode ? BRAILLE : ASCII_THIRDS;
  const [across, up] = [bits[0]?.length ?? 1, bits.length];
  const cells = new Uint8Array(columns * rows);
  return {
    dotsAcross: across * columns,
    dotsPerRow: up,
    set(x, y) {
      if (x < 0 || x >= across * columns) return;
      const index = (rows - 1 - Math.floor(y / up)) * columns + Math.floor(x / across);
      cells[index] = (cells[index] ?? 0) | (bits[y % up]?.[x % across] ?? 0);
    },
    rows: () =>
      Array.from({ length: rows }, (_, row) =>
        Array.from(cells.subarray(row * columns, (row + 1) * columns), characterOf).join(''),
      ),
  };
}
