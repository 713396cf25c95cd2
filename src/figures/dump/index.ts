// A screen's characters as a drawing.
import { type Colour, type Drawing, type Mark, type Path, type Text, WHITE } from '../drawing.js';
import { A4 } from '../paper.js';
import { literal } from '../text.js';
import { CELL_WIDTH } from '../type/typeset.js';
import { type CellShape, rectangle, shapesOf } from './cell-shapes.js';
import { type Look, type PaperColours, paperColoursOf } from './paper-colours.js';

/** Each UTF-16 unit of a text takes one cell. */
export type ScreenRow = readonly (Look & { text: string })[];

/** In points. */
const MARGINS = { paper: 42, cropped: 6 };
const USUAL_CELL = 6;
const MAX_PAGE_HEIGHT = 14_000;
const MAX_UPRIGHT_COLUMNS = 100;
/** Fractions of a cell's height. */
const [BASELINE, UNDERLINE] = [0.27, 0.14];
/** A viewer that smooths edges would show paper between neighbouring blocks. */
const SEAM = 0.03;

/** Gathers what is alike into one path, which keeps a file small. */
class DumpPage {
  private readonly layers = { grounds: new Map<string, Path>(), shapes: new Map<string, Path>() };
  private readonly texts: Text[] = [];

  constructor(
    private readonly left: number,
    private readonly top: number,
    private readonly cell: number,
  ) {}

  draw(rows: readonly ScreenRow[]): Mark[] {
    rows.forEach((spans, row) => {
      let column = 0;
      for (const span of spans) {
        this.span(span, column, row);
        column += span.text.length;
      }
    });
    // The light middle of a double rule goes over its dark outside.
    const order = ({ pen, fill }: Path): number => (fill ? this.cell : (pen?.width ?? 0));
    const shapes = [...this.layers.shapes.values()].sort((a, b) => order(b) - order(a));
    return [...this.layers.grounds.values(), ...shapes, ...this.texts];
  }

  private span({ text, ...look }: ScreenRow[number], column: number, row: number): void {
    const [colours, { length }] = [paperColoursOf(look), text];
    // A ground that went under a half block would show round its edge.
    for (const { 0: cells, index } of colours.paper === WHITE ? [] : text.matchAll(/▀+|▄+|[^▀▄]+/g)) {
      const points = rectangle(0, cells.startsWith('▄') ? 0.5 : 0, cells.length, cells.startsWith('▀') ? 0.5 : 1);
      this.add('grounds', { points, colour: colours.paper }, column + index, row);
    }
    if (look.underline)
      this.add('shapes', { points: [0, UNDERLINE, length, UNDERLINE], colour: colours.ink, weight: 0.08 }, column, row);
    const letters = text.replace(/[^ -~]/g, (character, offset: number) =>
      this.drawn(character, colours, column + offset, row),
    );
    for (const words of letters.matchAll(/\S+(?: \S+)*/g)) this.write(words[0], colours.ink, column + words.index, row);
  }

  /** Returns what is left to write in the cell. */
  private drawn(character: string, colours: PaperColours, column: number, row: number): string {
    const shapes = shapesOf(character, colours);
    for (const shape of shapes ?? []) this.add('shapes', shape, column, row);
    return shapes ? ' ' : character;
  }

  private write(text: string, colour: Colour, column: number, row: number): void {
    const [x = 0, y = 0] = this.placed([0, BASELINE], column, row);
    this.texts.push({ kind: 'text', runs: literal(text, 'mono'), x, y, size: this.cell / CELL_WIDTH, colour });
  }

  private placed(points: readonly number[], column: number, row: number): number[] {
    return points.map((value, index) =>
      index % 2 === 0 ? this.left + (column + value) * this.cell : this.top - (row + 1 - value) * 2 * this.cell,
    );
  }

  private add(layer: keyof DumpPage['layers'], { points, ...look }: CellShape, column: number, row: number): void {
    const { colour, weight, dash } = look;
    const key = [colour, weight, dash].join();
    const pen = { colour, width: (weight ?? SEAM) * this.cell, dash: dash?.map((length) => length * this.cell) };
    const filled = weight === undefined && { fill: colour, closed: true };
    const path = this.layers[layer].get(key) ?? { kind: 'path', pieces: [], pen, ...filled };
    (path.pieces as number[][]).push(this.placed(points, column, row));
    this.layers[layer].set(key, path);
  }
}

/** On as many sheets of A4 as it needs, or else on one page of its own size. */
export function drawScreen(title: string, rows: readonly ScreenRow[], onPaper: boolean): Drawing {
  const widthOf = (spans: ScreenRow): number => spans.reduce((sum, { text }) => sum + text.length, 0);
  const columns = rows.reduce((most, spans) => Math.max(most, widthOf(spans)), 1);
  if (!onPaper) {
    const margin = MARGINS.cropped;
    const cell = Math.min(USUAL_CELL, MAX_PAGE_HEIGHT / Math.max(columns, 2 * rows.length));
    const [width, height] = [columns * cell + 2 * margin, rows.length * 2 * cell + 2 * margin];
    return { title, width, height, pages: [new DumpPage(margin, height - margin, cell).draw(rows)] };
  }
  const margin = MARGINS.paper;
  const cellOn = (width: number): number => Math.min(USUAL_CELL, (width - 2 * margin) / columns);
  const rowsOn = (width: number, height: number): number => Math.floor((height - 2 * margin) / (2 * cellOn(width)));
  // A tall screen is better small on one upright sheet than cut across two.
  const upright =
    columns <= MAX_UPRIGHT_COLUMNS ||
    (rows.length > rowsOn(A4.height, A4.width) && rows.length <= rowsOn(A4.width, A4.height));
  const [width, height] = upright ? [A4.width, A4.height] : [A4.height, A4.width];
  const [cell, each] = [cellOn(width), rowsOn(width, height)];
  const pages = Array.from({ length: Math.max(1, Math.ceil(rows.length / each)) }, (_, page) =>
    new DumpPage((width - columns * cell) / 2, height - margin, cell).draw(rows.slice(page * each, (page + 1) * each)),
  );
  return { title, width, height, pages };
}
