// What stands for each band of counts, on each kind of terminal. Every set gets steadily brighter, so none needs hue.
import { at } from '../../../src/common/collections.js';
import type { PlaneState } from '../../../src/workspace/boxes/plane/plane-state.js';
import type { Viewport } from '../../text/line.js';
import { BOLD, coloured, PLAIN, type Style } from '../../text/style.js';

/** Shade 0 is empty, 1 is anything under the first level, and 2 to 9 are at or above the levels. */
export const FAINT = 1;
const BRIGHTEST = 9;

export interface Shades {
  /** Of a terminal with 256 colours, where a cell is two pixels. */
  colours: readonly number[] | null;
  character: (shade: number) => string;
  style: (shade: number) => Style;
  /** For a contour line. */
  lineStyle: (shade: number) => Style;
}

/** From black, through the grey ramp of the xterm palette, to white. */
const GREYS = [16, 235, 238, 240, 243, 245, 248, 250, 253, 231];
/** Black, blue, purple, orange, yellow: it avoids green, and rises in lightness by about ten parts in 100 a step. */
const HEAT = [16, 17, 54, 90, 126, 167, 208, 214, 220, 230];
const BASIC_HEAT = [4, 4, 4, 5, 5, 5, 3, 3, 3, 7];

const ASCII = ' .:;+=x%#@';
const DOTS = ' ·⠌⠕⢕⢷⣿▒▓█';
/** With eight colours, each has three strengths. */
const BLOCKS = ' ·▒░▒█▒▓██';

/** Where it is not said whether there are 256 colours, a terminal that has Unicode is taken to have them. */
export function shadesFor(viewport: Viewport, palette: PlaneState['palette']): Shades {
  const { unicode, colour, manyColours = unicode } = viewport;
  if (colour && manyColours) {
    const colours = palette === 'GREY' ? GREYS : HEAT;
    // The darkest shades would not show as thin lines.
    const lineStyle = (shade: number): Style => coloured(at(colours, Math.ceil((shade + 4) * (BRIGHTEST / 13))), 16);
    return { colours, character: () => ' ', style: (shade) => coloured(16, at(colours, shade)), lineStyle };
  }
  const tinted = colour && palette === 'COLOUR';
  const characters = !unicode ? ASCII : tinted ? BLOCKS : DOTS;
  const style = (shade: number): Style => {
    if (tinted) return coloured(at(BASIC_HEAT, shade));
    return !unicode && shade === BRIGHTEST ? PLAIN | BOLD : PLAIN;
  };
  return { colours: null, character: (shade) => characters.charAt(shade), style, lineStyle: style };
}

/** Fewer than eight levels still span all the shades. */
export function shadeOfLevel(index: number, levels: number): number {
  return FAINT + Math.round(((index + 1) * (BRIGHTEST - FAINT)) / levels);
}
