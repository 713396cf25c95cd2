import { createRequire } from 'node:module';

/** A grid of dots drawn with characters. Dots count from the bottom left. */
export interface Canvas {
  readonly dotsAcross: number;
  readonly dotsPerRow: number;
  set: (x: number, y: number) => void;
  /** From the top down. */
  rows: () => string[];
}

export function createCanvas(columns: number, rows: number, unicode: boolean): Canvas {
  return unicode ? brailleCanvas(columns, rows) : asciiCanvas(columns, rows);
}

interface Drawille {
  set: (x: number, y: number) => void;
  /** The dot pattern of each cell, row by row. */
  content: Uint8Array;
}
type DrawingContext = new (width: number, height: number) => { canvas: Drawille };

let Context: DrawingContext | undefined;

/** blessed-contrib's widget needs a live screen, which a view has not, so this takes the canvas inside the widget. */
function loadContext(): DrawingContext {
  const widget = createRequire(import.meta.url).resolve('blessed-contrib/lib/widget/canvas.js');
  return createRequire(widget)('drawille-canvas-blessed-contrib') as DrawingContext;
}

const BLANK_BRAILLE = 0x2800;

function brailleCanvas(columns: number, rows: number): Canvas {
  Context ??= loadContext();
  const { canvas } = new Context(2 * columns, 4 * rows);
  return {
    dotsAcross: 2 * columns,
    dotsPerRow: 4,
    set: (x, y) => canvas.set(x, 4 * rows - 1 - y),
    // Its own frame() mixes colour escapes into the text.
    rows: () => spell(canvas.content, columns, (dots) => (dots ? String.fromCharCode(BLANK_BRAILLE + dots) : ' ')),
  };
}

/** Indexed by the thirds of a cell that are set, with the lowest third as bit 0. */
const ASCII_CELLS = ' _-x"###';

function asciiCanvas(columns: number, rows: number): Canvas {
  const cells = new Uint8Array(columns * rows);
  return {
    dotsAcross: columns,
    dotsPerRow: 3,
    set(x, y) {
      const index = (rows - 1 - Math.floor(y / 3)) * columns + x;
      cells[index] = (cells[index] ?? 0) | (1 << (y % 3));
    },
    rows: () => spell(cells, columns, (thirds) => ASCII_CELLS.charAt(thirds)),
  };
}

function spell(cells: Uint8Array, columns: number, characterOf: (cell: number) => string): string[] {
  return Array.from({ length: cells.length / columns }, (_, row) =>
    Array.from(cells.subarray(row * columns, (row + 1) * columns), characterOf).join(''),
  );
}
