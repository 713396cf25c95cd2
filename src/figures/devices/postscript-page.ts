// The marks of one PostScript page, in seven-bit lines that no spooler can take for a comment.
import { deflateSync } from 'node:zlib';
import type { Image, Path } from '../drawing.js';
import { encoded } from '../type/fonts.js';
import { type Moves, movesOf } from './polyline.js';
import { fractionsOf, type Lettering, type Shape } from './prepared-drawing.js';
import { paletteOf } from './raster.js';

export const PROCEDURES = [
  '/m /moveto load def /r /rlineto load def /z /closepath load def',
  '/h {0 rlineto} bind def /v {0 exch rlineto} bind def',
  '/s /stroke load def /f /fill load def /c /setrgbcolor load def',
  '/p {0 setdash setlinewidth} bind def /t {moveto show} bind def',
  '/F /selectfont load def',
  '/picture {/source currentfile /ASCII85Decode filter def',
  '  dup /DataSource source /FlateDecode filter put image source flushfile} bind def',
];

const LINE_LENGTH = 100;
const MOVES: Moves = {
  start: (x, y) => `${x} ${y} m`,
  across: (dx) => `${dx} h`,
  up: (dy) => `${dy} v`,
  by: (dx, dy) => `${dx} ${dy} r`,
};

const inLines = (text: string): string[] => text.match(new RegExp(`.{1,${LINE_LENGTH}}`, 'g')) ?? [];

/** Each byte as it is written inside a string. */
export function escapedBytes(bytes: Buffer): string[] {
  return Array.from(bytes, (byte) => {
    const character = String.fromCharCode(byte);
    return /[^ -~]|[%()\\]/.test(character) ? `\\${byte.toString(8).padStart(3, '0')}` : character;
  });
}

export function wrapped(words: readonly string[], gap = ' '): string[] {
  const lines: string[] = [];
  let start = 0;
  let length = 0;
  for (let index = 0; index < words.length; index++) {
    const size = words[index]?.length ?? 0;
    if (length > 0 && length + size >= LINE_LENGTH) {
      lines.push(words.slice(start, index).join(gap));
      start = index;
      length = 0;
    }
    length += length > 0 ? gap.length + size : size;
  }
  return [...lines, words.slice(start).join(gap)];
}

function ascii85(bytes: Buffer): string {
  const padded = Buffer.concat([bytes, Buffer.alloc(3)]);
  const digits = Buffer.alloc(5 * Math.ceil(bytes.length / 4));
  for (let group = 0; 4 * group < bytes.length; group++) {
    let value = padded.readUInt32BE(4 * group);
    for (let place = 4; place >= 0; place--, value = Math.floor(value / 85))
      digits[5 * group + place] = 33 + (value % 85);
  }
  return digits.toString('latin1', 0, bytes.length + Math.ceil(bytes.length / 4));
}

function image(shape: Image): string[] {
  const { rect, columns, rows, pixels, palette } = shape;
  return [
    `gsave ${rect.left} ${rect.bottom} translate ${rect.width} ${rect.height} scale`,
    `[/Indexed /DeviceRGB ${palette.length - 1} <`,
    ...inLines(paletteOf(shape).toString('hex')),
    `>] setcolorspace << /ImageType 1 /Width ${columns} /Height ${rows} /BitsPerComponent 8 /Decode [0 255]`,
    `/Interpolate false /ImageMatrix [${columns} 0 0 ${rows} 0 0] >> picture`,
    ...inLines(ascii85(deflateSync(pixels))).map((line) => ` ${line}`),
    '~>',
    'grestore',
  ];
}

/** Writes a colour, pen or font only when it changes. */
class Page {
  private state: Partial<Record<'c' | 'p' | 'F', string>> = {};

  draw(shapes: readonly Shape[]): string[] {
    return shapes.flatMap((shape) => {
      if (shape.kind === 'path') return wrapped(this.path(shape));
      if (shape.kind === 'lettering') return wrapped(this.lettering(shape));
      if (shape.kind === 'image') return image(shape);
      const { left, bottom, width, height } = shape.rect;
      return this.saved(() => [`${left} ${bottom} ${width} ${height} rectclip`, ...this.draw(shape.shapes)]);
    });
  }

  private set(operator: keyof Page['state'], operands: string): string[] {
    if (this.state[operator] === operands) return [];
    this.state[operator] = operands;
    return [`${operands} ${operator}`];
  }

  private saved(work: () => string[]): string[] {
    const before = { ...this.state };
    const words = ['gsave', ...work(), 'grestore'];
    this.state = before;
    return words;
  }

  private path({ pieces, closed, pen, fill }: Path): string[] {
    const outline = pieces.flatMap((piece) => [...movesOf(piece, MOVES), ...(closed ? ['z'] : [])]);
    const filled = fill ? [...this.set('c', fractionsOf(fill)), pen ? 'gsave f grestore' : 'f'] : [];
    if (!pen) return [...outline, ...filled];
    const look = [
      ...this.set('c', fractionsOf(pen.colour)),
      ...this.set('p', `${pen.width} [${pen.dash?.join(' ') ?? ''}]`),
    ];
    return [...outline, ...filled, ...look, 's'];
  }

  private lettering({ x, y, degrees, colour, spans }: Lettering): string[] {
    const shown = (left: number, bottom: number): string[] =>
      spans.flatMap((span) => [
        ...this.set('F', `/egam-${span.font} ${span.size}`),
        `(${wrapped(escapedBytes(encoded(span.text, span.font)), '').join('\\\n')})`,
        `${left + span.x} ${bottom + span.y} t`,
      ]);
    const ink = this.set('c', fractionsOf(colour));
    if (degrees === 0) return [...ink, ...shown(x, y)];
    return [...ink, ...this.saved(() => [`${x} ${y} translate ${degrees} rotate`, ...shown(0, 0)])];
  }
}

export const pageLines = (shapes: readonly Shape[]): string[] => new Page().draw(shapes);
