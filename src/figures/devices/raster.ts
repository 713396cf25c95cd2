// Images as PNG, whose compressed rows PDF takes too.
import { crc32, deflateSync } from 'node:zlib';
import { at, clamp } from '../../common/collections.js';
import type { Image } from '../drawing.js';
import { UNITS_PER_POINT } from './polyline.js';
import { bytesOf } from './prepared-drawing.js';

export interface Raster {
  columns: number;
  rows: number;
  /** Deflated rows from the top, each after its PNG filter type. */
  data: Buffer;
}

const PIXELS_PER_POINT = 3;
const MAX_ENLARGED_SIDE_LENGTH = 2400;
const SAME_AS_ABOVE = 2;

export const paletteOf = ({ palette }: Image): Buffer => Buffer.concat(palette.map(bytesOf));

/** Some viewers smooth an image whatever it asks, so a large cell is written as many pixels. */
export function rasterOf({ rect, columns, rows, pixels }: Image): Raster {
  const repeats = (length: number, cells: number): number =>
    clamp(
      Math.floor(((length / UNITS_PER_POINT) * PIXELS_PER_POINT) / cells),
      1,
      Math.floor(MAX_ENLARGED_SIDE_LENGTH / cells),
    );
  const [across, down] = [repeats(rect.width, columns), repeats(rect.height, rows)];
  const stride = 1 + columns * across;
  const lines = new Uint8Array(stride * rows * down);
  for (let row = 0; row < rows; row++) {
    const start = (rows - 1 - row) * down * stride;
    for (let x = 0; x < stride - 1; x++) lines[start + 1 + x] = at(pixels, row * columns + Math.floor(x / across));
    for (let copy = 1; copy < down; copy++) lines[start + copy * stride] = SAME_AS_ABOVE;
  }
  return { columns: columns * across, rows: rows * down, data: deflateSync(lines) };
}

function bigEndian(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function chunk(type: string, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat([Buffer.from(type), ...parts]);
  return Buffer.concat([bigEndian(body.length - type.length), body, bigEndian(crc32(body))]);
}

export function pngOf(image: Image): Buffer {
  const { columns, rows, data } = rasterOf(image);
  const eightBitsIndexed = Buffer.from([8, 3, 0, 0, 0]);
  return Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    chunk('IHDR', bigEndian(columns), bigEndian(rows), eightBitsIndexed),
    chunk('PLTE', paletteOf(image)),
    chunk('IDAT', data),
    chunk('IEND'),
  ]);
}
