// What can be asked of PLOT.
import { UserError } from '../../common/errors.js';
import { onItsSide, PAPERS_MM } from '../../figures/paper.js';
import { orWord } from '../../syntax/numbers.js';
import { anyOf, type Args, keyword, option, text, type Value, wholeNumber } from '../../syntax/params.js';
import { range } from '../../syntax/places.js';
import { itemPattern } from '../../workspace/database/names.js';
import { destination, pictureFormat } from './destination.js';

/** In millimetres. A sheet is for reading, and has margins and a footer. The others are for a paper. */
export interface PageSize {
  width: number;
  height: number;
  isFullPage: boolean;
}

export const PAGE_SIZES = {
  A4: { ...onItsSide(PAPERS_MM.A4), isFullPage: true },
  LETTER: { ...onItsSide(PAPERS_MM.Letter), isFullPage: true },
  COLUMN: { width: 86, height: 64, isFullPage: false },
  WIDE: { width: 178, height: 100, isFullPage: false },
} as const satisfies Record<string, PageSize>;

const pageSize: Value<PageSize> = {
  label: 'size',
  complete: () => Object.keys(PAGE_SIZES),
  parse(typed) {
    const named = Object.entries(PAGE_SIZES).find(([name]) => name === typed.toUpperCase());
    const [, width = NaN, height = NaN] = /^(\d+\.?\d*)x(\d+\.?\d*)(?:mm)?$/i.exec(typed)?.map(Number) ?? [];
    if (named) return named[1];
    if (Math.min(width, height) >= 40 && Math.max(width, height) <= 2000) return { width, height, isFullPage: false };
    throw new UserError(`"${typed}" is not A4, LETTER, COLUMN, WIDE, or millimetres from 40 to 2000 such as 120x80`);
  },
};

export const PLOT_PARAMS = {
  what: anyOf(itemPattern('name|#n|ALL|range')),
  out: option(destination),
  format: pictureFormat,
  y: option(range),
  scale: option(keyword('LINEAR', 'LOG')),
  units: option({ ...text('KEV|CHANNELS|unit'), complete: () => ['keV', 'MeV', 'CHANNELS'] }),
  labels: option(orWord(wholeNumber('count', 0, 300), 'ON', 'OFF')),
  title: option(text('text')),
  shading: option(keyword('IMAGE', 'CONTOURS')),
  layout: option(keyword('OVERLAP', 'GRID')),
  strips: option(wholeNumber('count', 1, 200)),
  size: option(pageSize),
  colour: option(keyword('ON', 'OFF')),
};

export type PlotRequest = Args<typeof PLOT_PARAMS>;
