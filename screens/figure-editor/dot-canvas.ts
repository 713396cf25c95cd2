// The lines and images of a drawing as dots: braille, or thirds of a cell in ASCII.
import { clamp } from '../../src/common/collections.js';
import type { Point } from '../../src/common/geometry.js';
import {
  type Colour,
  type Image,
  type Mark,
  type Path,
  POINTS_PER_MM,
  type Rect,
  WHITE,
} from '../../src/figures/drawing.js';
import { type Canvas, createCanvas } from '../boxes/canvas.js';
import type { PageMapping } from './page-mapping.js';

/** In dots from the top left. */
interface Clip {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

const DITHER = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5];
const [DOT, UPRIGHT, LEVEL] = [1, 2, 3];

function darknessOf(colour: Colour): number {
  const part = (index: number): number => parseInt(colour.slice(1 + 2 * index, 3 + 2 * index), 16) / 255;
  return 1 - (0.3 * part(0) + 0.59 * part(1) + 0.11 * part(2));
}

export class DotCanvas {
  private readonly canvas: Canvas;
  private readonly dots: Uint8Array;
  private readonly whole: Clip;

  constructor(
    private readonly mapping: PageMapping,
    private readonly unicode: boolean,
  ) {
    this.canvas = createCanvas(mapping.columns, mapping.rows, unicode);
    this.whole = { left: 0, top: 0, right: this.canvas.dotsAcross, bottom: mapping.rows * this.canvas.dotsPerRow };
    this.dots = new Uint8Array(this.whole.right * this.whole.bottom);
  }

  draw(marks: readonly Mark[], clip = this.whole): void {
    for (const mark of marks) {
      if (mark.kind === 'path') this.path(mark, clip);
      else if (mark.kind === 'image') this.image(mark, clip);
      else if (mark.kind === 'clipped') this.draw(mark.marks, this.clipTo(mark.rect, clip));
    }
  }

  /** Each row as its cells. */
  cells(): string[][] {
    const { canvas, dots, whole } = this;
    dots.forEach(
      (dot, index) => dot && canvas.set(index % whole.right, whole.bottom - 1 - Math.floor(index / whole.right)),
    );
    const rows = canvas.rows().map((row) => Array.from(row));
    if (this.unicode) return rows;
    // The canvas has one character for all that is tall, which would make frames look like data.
    const tall = (x: number, y: number): string => {
      const colours = [0, 1, 2].map((third) => dots[(3 * y + third) * whole.right + x]);
      return colours.includes(UPRIGHT) ? '|' : colours.includes(DOT) ? '#' : '=';
    };
    return rows.map((row, y) => row.map((cell, x) => (cell === '#' ? tall(x, y) : cell)));
  }

  private dotOf(x: number, y: number): Point {
    const { mapping, canvas } = this;
    const cell = mapping.cellOf({ x: x / POINTS_PER_MM, y: y / POINTS_PER_MM });
    return { x: (cell.x * canvas.dotsAcross) / mapping.columns, y: cell.y * canvas.dotsPerRow };
  }

  private clipTo({ left, bottom, width, height }: Rect, outer: Clip): Clip {
    const [first, last] = [this.dotOf(left, bottom + height), this.dotOf(left + width, bottom)];
    return {
      left: Math.max(outer.left, Math.floor(first.x)),
      top: Math.max(outer.top, Math.floor(first.y)),
      right: Math.min(outer.right, Math.floor(last.x) + 1),
      bottom: Math.min(outer.bottom, Math.floor(last.y) + 1),
    };
  }

  private fill({ left, top, right, bottom }: Clip, inkAt: (x: number, y: number) => number): void {
    for (let y = top; y < bottom; y++)
      for (let x = left; x < right; x++) this.dots[y * this.whole.right + x] = inkAt(x, y);
  }

  private path({ pieces, closed, pen, fill }: Path, clip: Clip): void {
    for (const piece of pieces) {
      const [left = 0, bottom = 0, right = 0, , , top = 0] = piece;
      const isRectangle = piece.length === 8 && piece[3] === bottom && piece[4] === right && piece[6] === left;
      if (fill && isRectangle)
        this.fill(this.clipTo({ left, bottom, width: right - left, height: top - bottom }, clip), () =>
          Number(darknessOf(fill) > 0.4),
        );
      else if (fill) this.fillOutline(piece, clip, Number(darknessOf(fill) > 0.4));
      if (pen ? pen.colour === WHITE : !fill || darknessOf(fill) < 0.4) continue;
      const count = piece.length / 2;
      const pointAt = (index: number): Point =>
        this.dotOf(piece[2 * (index % count)] ?? 0, piece[2 * (index % count) + 1] ?? 0);
      // Ticks shorter than a few dots would only thicken their frame.
      const isTick =
        count === 2 && pieces.length > 1 && Math.hypot(pointAt(0).x - pointAt(1).x, pointAt(0).y - pointAt(1).y) < 2.5;
      for (let index = closed ? 0 : 1; index < count && !isTick; index++)
        this.segment(pointAt(index + count - 1), pointAt(index), clip, count <= 4);
    }
  }

  /** Sets the dots whose middles the outline winds around, as every device does. */
  private fillOutline(piece: readonly number[], clip: Clip, ink: number): void {
    const corners = Array.from({ length: piece.length / 2 }, (_, n) =>
      this.dotOf(piece[2 * n] ?? 0, piece[2 * n + 1] ?? 0),
    );
    const crossings = new Map<number, { x: number; turn: number }[]>();
    corners.forEach((from, index) => {
      const to = corners[index + 1] ?? corners[0] ?? from;
      const end = Math.min(clip.bottom, Math.round(Math.max(from.y, to.y)));
      for (let y = Math.max(clip.top, Math.round(Math.min(from.y, to.y))); y < end; y++) {
        const row = crossings.get(y) ?? [];
        row.push({
          x: from.x + ((y + 0.5 - from.y) * (to.x - from.x)) / (to.y - from.y),
          turn: Math.sign(to.y - from.y),
        });
        crossings.set(y, row);
      }
    });
    const column = (x: number): number => clamp(Math.round(x), clip.left, clip.right);
    for (const [y, row] of crossings) {
      let winding = 0;
      row
        .sort((a, b) => a.x - b.x)
        .forEach(({ x, turn }, index) => {
          winding += turn;
          if (winding !== 0)
            this.fill({ left: column(x), right: column(row[index + 1]?.x ?? x), top: y, bottom: y + 1 }, () => ink);
        });
    }
  }

  private segment(from: Point, to: Point, { left, top, right, bottom }: Clip, isRuled: boolean): void {
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    const steps = clamp(Math.ceil(Math.max(Math.abs(dx), Math.abs(dy))), 1, 4096);
    const ink = !isRuled ? DOT : Math.abs(dx) < 0.01 ? UPRIGHT : Math.abs(dy) < 0.01 ? LEVEL : DOT;
    for (let step = 0; step <= steps; step++) {
      const [x, y] = [Math.floor(from.x + (dx * step) / steps), Math.floor(from.y + (dy * step) / steps)];
      if (x >= left && x < right && y >= top && y < bottom) this.dots[y * this.whole.right + x] = ink;
    }
  }

  private image({ rect, columns, rows, pixels, palette }: Image, clip: Clip): void {
    const [first, last] = [
      this.dotOf(rect.left, rect.bottom),
      this.dotOf(rect.left + rect.width, rect.bottom + rect.height),
    ];
    const darkness = palette.map(darknessOf);
    const indexOf = (dot: number, from: number, to: number, count: number): number =>
      clamp(Math.floor(((dot + 0.5 - from) / (to - from)) * count), 0, count - 1);
    this.fill(this.clipTo(rect, clip), (x, y) => {
      const pixel = pixels[indexOf(y, first.y, last.y, rows) * columns + indexOf(x, first.x, last.x, columns)] ?? 0;
      return Number(16 * (darkness[pixel] ?? 0) > (DITHER[4 * (y % 4) + (x % 4)] ?? 0) + 0.5);
    });
  }
}
