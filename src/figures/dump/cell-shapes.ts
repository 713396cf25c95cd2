// The characters that a terminal draws with, which no standard font has. Places are fractions of a cell.
import type { Colour } from '../drawing.js';
import { mixed, type PaperColours } from './paper-colours.js';

export interface CellShape {
  points: readonly number[];
  colour: Colour;
  /** As a fraction of the cell's width. Without it the shape is filled. */
  weight?: number;
  dash?: readonly number[];
}

const WEIGHTS = { light: 0.11, heavy: 0.24, doubleOutside: 0.44, doubleInside: 0.22, dot: 0.38 };

/** The sides that each reaches: left, right, up and down. */
const ARMS = ['lr', 'ud', 'rd', 'ld', 'ru', 'lu', 'ud r', 'ud l', 'lr d', 'lr u', 'lr ud', 'l', 'u', 'r', 'd'];
const RULES = { light: '─│┌┐└┘├┤┬┴┼╴╵╶╷', heavy: '━┃┏┓┗┛┣┫┳┻╋╸╹╺╻', double: '═║╔╗╚╝╠╣╦╩╬', round: '  ╭╮╰╯' };
const SIDES: Readonly<Record<string, readonly number[]>> = { l: [0, 0.5], r: [1, 0.5], u: [0.5, 1], d: [0.5, 0] };
const BROKEN = new Map(Object.entries({ '╌': 2, '┄': 3, '┈': 4, '╎': -2, '┆': -3, '┊': -4 }));
const SLANTS = new Map(Object.entries({ '╱': [0, 0, 1, 1], '╲': [0, 1, 1, 0] }));

export const rectangle = (left: number, bottom: number, right: number, top: number): number[] => [
  ...[left, bottom, right, bottom],
  ...[right, top, left, top],
];

const SOLIDS = new Map<string, readonly number[]>([
  ...Array.from('▁▂▃▄▅▆▇█', (sign, index) => [sign, rectangle(0, 0, 1, (index + 1) / 8)] as const),
  ...Array.from('▏▎▍▌▋▊▉', (sign, index) => [sign, rectangle(0, 0, (index + 1) / 8, 1)] as const),
  ['▀', rectangle(0, 0.5, 1, 1)],
  ['▐', rectangle(0.5, 0, 1, 1)],
  ['■', rectangle(0.1, 0.3, 0.9, 0.7)],
  ['▲', [0.05, 0.28, 0.95, 0.28, 0.5, 0.72]],
  ['▼', [0.05, 0.72, 0.95, 0.72, 0.5, 0.28]],
  ['▶', [0.1, 0.27, 0.1, 0.73, 0.95, 0.5]],
  ['◀', [0.9, 0.27, 0.9, 0.73, 0.05, 0.5]],
]);

/** The bit of each dot, by row from the top. */
const BRAILLE_BITS = [
  [0x01, 0x08],
  [0x02, 0x10],
  [0x04, 0x20],
  [0x40, 0x80],
];

function braille(bits: number, colour: Colour): CellShape[] {
  return BRAILLE_BITS.flatMap((pair, row) =>
    pair.flatMap((bit, column) => {
      const [x, y, half] = [(column + 0.5) / 2, 1 - (row + 0.5) / 4, WEIGHTS.dot / 2];
      return bits & bit ? [{ points: [x - half, y, x + half, y], colour, weight: WEIGHTS.dot }] : [];
    }),
  );
}

function rule(character: string, { ink, paper }: PaperColours): CellShape[] | undefined {
  const [kind, signs] = Object.entries(RULES).find(([, each]) => each.includes(character)) ?? [];
  return ARMS[signs?.indexOf(character) ?? -1]?.split(' ').flatMap(([from = '', to = '']) => {
    const points = [...(SIDES[from] ?? []), 0.5, 0.5, ...(SIDES[to] ?? [])];
    if (kind !== 'double') return { points, colour: ink, weight: kind === 'heavy' ? WEIGHTS.heavy : WEIGHTS.light };
    return [
      { points, colour: ink, weight: WEIGHTS.doubleOutside },
      { points, colour: paper, weight: WEIGHTS.doubleInside },
    ];
  });
}

/** Undefined for a character that is text. */
export function shapesOf(character: string, colours: PaperColours): CellShape[] | undefined {
  const [code, colour] = [character.charCodeAt(0), colours.ink];
  if (code < 0x2500) return undefined;
  if (code >> 8 === 0x28) return braille(code & 0xff, colour);
  const [solid, slant, dashes] = [SOLIDS.get(character), SLANTS.get(character), BROKEN.get(character)];
  const quarters = '░▒▓'.indexOf(character) + 1;
  if (solid) return [{ points: solid, colour }];
  if (quarters > 0) return [{ points: rectangle(0, 0, 1, 1), colour: mixed(colours, quarters / 4) }];
  if (slant) return [{ points: slant, colour, weight: WEIGHTS.light }];
  if (dashes === undefined) return rule(character, colours);
  // A cell is twice as high as it is wide.
  const [points, period] = dashes > 0 ? [[0, 0.5, 1, 0.5], 1 / dashes] : [[0.5, 0, 0.5, 1], -2 / dashes];
  return [{ points, colour, weight: WEIGHTS.light, dash: [0.6 * period, 0.4 * period] }];
}
