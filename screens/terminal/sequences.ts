// The shortest control sequences for moving and styling. All are a VT100's, apart from colour.
import type { Point } from '../../src/common/geometry.js';
import {
  backgroundOf,
  BLINK,
  BOLD,
  DEFAULT_COLOUR,
  foregroundOf,
  INVERSE,
  PLAIN,
  type Style,
  UNDERLINE,
} from '../text/style.js';

export const CSI = '\x1b[';

export function shortest(first: string, ...others: string[]): string {
  return others.reduce((best, other) => (other.length < best.length ? other : best), first);
}

const counted = (count: number, final: string): string => `${CSI}${count === 1 ? '' : count}${final}`;

export function moveTo({ x, y }: Point): string {
  return `${CSI}${y === 0 ? '' : y + 1}${x === 0 ? '' : `;${x + 1}`}H`;
}

/** Within a column. A bare line feed is no use, as a terminal driver may add a return to it. */
export function moveVertically(by: number): string {
  if (by === 0) return '';
  if (Math.abs(by) === 1) return by > 0 ? '\x1bD' : '\x1bM';
  return counted(Math.abs(by), by > 0 ? 'B' : 'A');
}

export function moveHorizontally(by: number): string {
  if (by === 0) return '';
  return by > 0 ? counted(by, 'C') : by >= -4 ? '\b'.repeat(-by) : counted(-by, 'D');
}

/** Moves rows `top` to `bottom` up by some rows, or down if negative. The cursor ends at home, with no margins set. */
export function scrollSequence(top: number, bottom: number, by: number): string {
  const steps = moveVertically(Math.sign(by)).repeat(Math.abs(by));
  return `${CSI}${top + 1};${bottom + 1}r${moveTo({ x: 0, y: by > 0 ? bottom : top })}${steps}${CSI}r`;
}

const FLAG_CODES = [
  [BOLD, 1],
  [UNDERLINE, 4],
  [BLINK, 5],
  [INVERSE, 7],
] as const;
const ALL_FLAGS = BOLD | UNDERLINE | BLINK | INVERSE;

function colourCode(colour: number, base: 30 | 40): string {
  if (colour === DEFAULT_COLOUR) return String(base + 9);
  return colour < 8 ? String(base + colour) : `${base + 8};5;${colour}`;
}

function additions(from: Style, to: Style): string[] {
  const codes = FLAG_CODES.filter(([flag]) => to & flag & ~from).map(([, code]) => String(code));
  if (foregroundOf(to) !== foregroundOf(from)) codes.push(colourCode(foregroundOf(to), 30));
  if (backgroundOf(to) !== backgroundOf(from)) codes.push(colourCode(backgroundOf(to), 40));
  return codes;
}

/** A VT100 can switch its attributes off only all at once. */
export function restyle(from: Style, to: Style): string {
  if (from === to) return '';
  const afresh = to === PLAIN ? `${CSI}m` : `${CSI}${['0', ...additions(PLAIN, to)].join(';')}m`;
  return from & ALL_FLAGS & ~to ? afresh : shortest(afresh, `${CSI}${additions(from, to).join(';')}m`);
}

/** Whether a space in this style looks any different from an erased cell. */
export function showsOnSpace(style: Style): boolean {
  return (style & (UNDERLINE | INVERSE)) !== 0 || backgroundOf(style) !== DEFAULT_COLOUR;
}
