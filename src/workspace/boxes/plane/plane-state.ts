import { UserError } from '../../../common/errors.js';
import type { Field } from '../../../syntax/form.js';
import { checkedLevels, type Contouring, DEFAULT_CONTOURING } from './levels.js';
import type { Drawing } from './polygons.js';

export const STYLES = ['IMAGE', 'CONTOURS'] as const;
export const PALETTES = ['GREY', 'COLOUR'] as const;

/** What a two-dimensional box keeps besides its view. */
export interface PlaneState extends Omit<Drawing, 'polygons'> {
  contouring: Contouring;
  style: (typeof STYLES)[number];
  palette: (typeof PALETTES)[number];
}

export const FIRST_STATE: PlaneState = {
  contouring: DEFAULT_CONTOURING,
  style: 'IMAGE',
  palette: 'GREY',
  draft: [],
  held: null,
};

/** From a layout. A polygon that was half drawn is not brought back. */
export function readState(saved: unknown): PlaneState {
  const { contouring, style, palette } = Object(saved) as Partial<PlaneState>;
  const { given = null, shift = NaN, factor = NaN } = Object(contouring) as Partial<Contouring>;
  const numbers = given === null || (Array.isArray(given) && given.every(Number.isFinite));
  const known = style && STYLES.includes(style) && palette && PALETTES.includes(palette);
  if (!known || !numbers || !Number.isInteger(shift) || !Number.isFinite(factor) || factor <= 0) {
    throw new UserError('The contour levels or shading of a box are damaged');
  }
  return { ...FIRST_STATE, style, palette, contouring: { given: given && checkedLevels(given), shift, factor } };
}

export function optionsFor({ style, palette }: PlaneState, levels: readonly number[]): Field[] {
  const spelt = levels.map((level) => Number(level.toPrecision(4))).join(',');
  return [
    { kind: 'menu', label: 'Draw as', command: 'SHADING {}', value: style, choices: STYLES },
    { kind: 'menu', label: 'Shades', command: 'SHADING {}', value: palette, choices: PALETTES },
    { kind: 'text', label: 'Levels', command: 'LEVELS {}', value: spelt },
  ];
}
