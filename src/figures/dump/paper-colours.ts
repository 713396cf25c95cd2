// A terminal's colours, on white paper.
import { at } from '../../common/collections.js';
import { BLACK, type Colour, WHITE } from '../drawing.js';

export interface Look {
  /** Indexes into xterm's palette. Left out, they are the terminal's own. */
  foreground?: number;
  background?: number;
  inverse?: boolean;
  underline?: boolean;
}

export interface PaperColours {
  ink: Colour;
  paper: Colour;
}

type Rgb = readonly number[];

const CUBE_STEPS = [0, 95, 135, 175, 215, 255];
/** Out of 255. Lighter text than this is hard to read on white. */
const LIGHTEST_INK = 85;

function rgbOf(index: number): Rgb {
  if (index >= 232) return [0, 0, 0].fill(8 + 10 * (index - 232));
  if (index >= 16) return [36, 6, 1].map((place) => at(CUBE_STEPS, Math.floor((index - 16) / place) % 6));
  if (index === 8) return [127, 127, 127];
  return [1, 2, 4].map((bit) => (index & bit ? (index < 8 ? 205 : 255) : 0));
}

const colourOf = (rgb: Rgb): Colour => `#${Buffer.from(rgb.map(Math.round)).toString('hex')}`;
const lightness = ([red = 0, green = 0, blue = 0]: Rgb): number => 0.3 * red + 0.59 * green + 0.11 * blue;

function onWhite(rgb: Rgb): Colour {
  // What stood out most on a dark screen must stand out most on paper.
  if (Math.min(...rgb) > 200) return BLACK;
  return colourOf(rgb.map((part) => part * Math.min(1, LIGHTEST_INK / lightness(rgb))));
}

/** A cell with a ground of its own, as in a matrix, keeps its exact colours. */
export function paperColoursOf({ foreground, background, inverse }: Look): PaperColours {
  const [front, back] = [foreground, background].map((index) => (index === undefined ? undefined : rgbOf(index)));
  const paper = back ? colourOf(back) : WHITE;
  const usual = back && lightness(back) < 128 ? WHITE : BLACK;
  const ink = !front ? usual : back ? colourOf(front) : onWhite(front);
  return inverse ? { ink: paper, paper: ink } : { ink, paper };
}

export function mixed({ ink, paper }: PaperColours, inkShare: number): Colour {
  const [front, back] = [Buffer.from(ink.slice(1), 'hex'), Buffer.from(paper.slice(1), 'hex')];
  return colourOf(Array.from(front, (part, index) => part * inkShare + at(back, index) * (1 - inkShare)));
}
