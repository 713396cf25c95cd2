// A picture that no device has seen yet. It is plain data, in points (1/72 inch) from the bottom left of its page.
/** `#rrggbb`. */
export type Colour = `#${string}`;
export const BLACK = '#000000';
export const WHITE = '#ffffff';

export interface Rect {
  left: number;
  bottom: number;
  width: number;
  height: number;
}

export interface Pen {
  colour: Colour;
  width: number;
  /** Lengths on and off in turn. */
  dash?: readonly number[];
}

/** Lines have round joins and butt ends. */
export interface Path {
  kind: 'path';
  /** Each piece is x, y, x, y and so on. */
  pieces: readonly (readonly number[])[];
  closed?: boolean;
  pen?: Pen;
  fill?: Colour;
}

/** A stretch of text in one face and at one height. */
export interface Run {
  text: string;
  /** `mono` is for screen dumps. */
  face: 'plain' | 'italic' | 'bold' | 'mono';
  /** 1 is a superscript, and -1 a subscript. */
  level: -1 | 0 | 1;
}

export interface Text {
  kind: 'text';
  runs: readonly Run[];
  /** On the baseline, at the place that `align` names. */
  x: number;
  y: number;
  size: number;
  align?: 'left' | 'centre' | 'right';
  /** Anticlockwise about x, y. */
  degrees?: number;
  colour?: Colour;
}

/** Square-edged pixels, which are never smoothed. */
export interface Image {
  kind: 'image';
  rect: Rect;
  columns: number;
  rows: number;
  /** Indexes into the palette, row by row from the bottom. */
  pixels: Uint8Array;
  palette: readonly Colour[];
}

export interface Clipped {
  kind: 'clipped';
  rect: Rect;
  marks: readonly Mark[];
}

export type Mark = Path | Text | Image | Clipped;

export interface Drawing {
  /** For the file's own record. */
  title: string;
  width: number;
  height: number;
  /** Later marks lie over earlier ones, on white. */
  pages: readonly (readonly Mark[])[];
}

export const POINTS_PER_MM = 72 / 25.4;

export function line(pen: Pen, ...points: number[]): Path {
  return { kind: 'path', pieces: [points], pen };
}

export function box({ left, bottom, width, height }: Rect, look: Pick<Path, 'pen' | 'fill'>): Path {
  const [right, top] = [left + width, bottom + height];
  return { kind: 'path', pieces: [[left, bottom, right, bottom, right, top, left, top]], closed: true, ...look };
}

export function overlaps(a: Rect, b: Rect): boolean {
  return (
    a.left + a.width > b.left &&
    b.left + b.width > a.left &&
    a.bottom + a.height > b.bottom &&
    b.bottom + b.height > a.bottom
  );
}

export function grown({ left, bottom, width, height }: Rect, across: number, up = across): Rect {
  return { left: left - across, bottom: bottom - up, width: width + 2 * across, height: height + 2 * up };
}
