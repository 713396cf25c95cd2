// How each setting of a figure is typed and spelt. The prompt, the file and the option panel all go by this.
import { UserError } from '../../common/errors.js';
import type { Point } from '../../common/geometry.js';
import { listed, printable } from '../../common/words.js';
import type { Colour } from '../../figures/drawing.js';
import {
  COLUMN_WIDTHS,
  FONTS,
  type Kind,
  MAX_LENGTH_MM,
  MAX_POINTS,
  MIN_SIZE_MM,
  type Page,
  type Place,
  type Quantity,
  type Settings,
  type Stretch,
} from '../../figures/figure/figure.js';
import { GROUP_SEPARATOR } from '../../figures/figure/groups.js';
import { listOf, numberIn } from '../../syntax/numbers.js';
import { keyword, type Value, wholeNumber } from '../../syntax/params.js';
import { range } from '../../syntax/places.js';
import { quantityIn, spellQuantity } from '../../syntax/quantities.js';
import { nameWithExtension } from '../database/names.js';

export interface Setting<T> extends Value<T> {
  spell: (value: T) => string;
  /** All that it can be. The first is the default, unless that depends on the data or the kind. */
  choices?: readonly string[];
}

export type Table<T> = { [Name in keyof T]-?: Setting<NonNullable<T[Name]>> };

export const EXTENSION = '.figure';
const MAX_TEXT_LENGTH = 300;

export const figureName = nameWithExtension(EXTENSION);

function within(typed: string, low: number, high: number, unit: string): number {
  const value = numberIn(typed);
  if (value >= low && value <= high) return value + 0;
  throw new UserError(`${typed} is not from ${low} to ${high} ${unit}`);
}

export function number(label: string, low: number, high: number): Setting<number> {
  return { label, parse: (typed) => within(typed, low, high, label), spell: String };
}

function choice<const K extends string>(...choices: K[]): Setting<K> {
  return { ...keyword(...choices), choices, spell: String };
}

function pair(label: string, low: number): Setting<Point> {
  return {
    label,
    list: true,
    spell: ({ x, y }) => `${x},${y}`,
    parse(typed) {
      const [x, y, ...more] = typed.split(',');
      if (!x || !y || more.length > 0) throw new UserError(`"${typed}" is not ${label} in mm, such as 40,25`);
      return { x: within(x, low, MAX_LENGTH_MM, 'mm'), y: within(y, low, MAX_LENGTH_MM, 'mm') };
    },
  };
}

export const step = pair('dx,dy', -MAX_LENGTH_MM);

const place: Setting<Place> = {
  label: 'place',
  spell: ({ x, y, offset }) =>
    [x, y].flatMap((each) => (each ? spellQuantity(each) : [])).join(',') + (offset ? `@${step.spell(offset)}` : ''),
  parse(typed, context) {
    const [whole, x, y, offset] = /^(?:([-+.\d][^,@]*)(?:,([^,@]+))?)?(?:@(.+))?$/.exec(typed) ?? [];
    if (!whole) throw new UserError(`"${typed}" is not a place such as 40,25 or, in a panel, 1408keV@0,2`);
    const quantity = (text?: string): Quantity | undefined => (text === undefined ? text : quantityIn(text));
    return { x: quantity(x), y: quantity(y), offset: offset === undefined ? offset : step.parse(offset, context) };
  },
};

const points: Setting<readonly Place[]> = {
  label: 'places',
  spell: (places) => places.map(place.spell).join(';'),
  parse(typed, context) {
    const each = typed.split(/[;\s]+/).filter(Boolean);
    if (each.length > MAX_POINTS) throw new UserError(`A polygon or a curve can have at most ${MAX_POINTS} points`);
    if (each.length < 2) throw new UserError(`"${typed}" is not two places or more, such as 10,10;30,10;20,25`);
    return each.map((one) => place.parse(one, context));
  },
};

const stretch: Setting<Stretch> = {
  ...range,
  spell: ({ from, to, unit }) => `${from}-${spellQuantity({ value: to, unit })}`,
};

const words: Setting<string> = {
  label: 'text',
  spell: String,
  parse(typed) {
    if (typed.length > MAX_TEXT_LENGTH) throw new UserError(`A text can have at most ${MAX_TEXT_LENGTH} characters`);
    return printable(typed);
  },
};

export const objectName: Setting<string> = {
  label: 'name',
  spell: String,
  parse(typed) {
    const isWord = /^[a-z][\w-]{0,23}$/i.test(typed) && !/^(all|none|next|previous)$/i.test(typed);
    if (isWord) return typed.toLowerCase();
    throw new UserError(`"${typed}" is not a name for an object, such as a or doublet2`);
  },
};

const groupPath: Setting<string> = {
  label: 'name',
  spell: String,
  parse: (typed, context) =>
    typed
      .split(GROUP_SEPARATOR)
      .map((each) => objectName.parse(each, context))
      .join(GROUP_SEPARATOR),
};

/** They stay apart for the colour-blind, and are those of overlapped spectra. */
const COLOURS: Readonly<Record<string, Colour>> = {
  black: '#000000',
  grey: '#808080',
  pale: '#e4e4e4',
  white: '#ffffff',
  red: '#d55e00',
  blue: '#0072b2',
  green: '#009e73',
  orange: '#e69f00',
  purple: '#cc79a7',
};

const nameOf = (names: object, value: unknown): string =>
  Object.entries(names).find(([, each]) => each === value)?.[0] ?? String(value);
const named = <T>(names: Readonly<Record<string, T>>, typed: string): T | undefined =>
  new Map(Object.entries(names)).get(typed.toLowerCase());

const colour: Setting<Colour> = {
  label: 'colour',
  complete: () => Object.keys(COLOURS),
  spell: (value) => nameOf(COLOURS, value),
  parse(typed) {
    const value = /^#[\da-f]{6}$/i.test(typed) ? (typed.toLowerCase() as Colour) : named(COLOURS, typed);
    if (value) return value;
    throw new UserError(`"${typed}" is not ${listed([...Object.keys(COLOURS), '#rrggbb'], 'or')}`);
  },
};

const font = number('points', ...FONTS);
const side = number('mm', 10, MAX_LENGTH_MM);

export const PAGE_SETTINGS: Table<Page> = {
  width: {
    label: 'mm|column',
    complete: () => Object.keys(COLUMN_WIDTHS),
    spell: (mm) => nameOf(COLUMN_WIDTHS, mm),
    parse(typed, context) {
      if (!/^[a-z]/i.test(typed)) return side.parse(typed, context);
      const mm = named(COLUMN_WIDTHS, typed);
      if (mm !== undefined) return mm;
      throw new UserError(`"${typed}" is not ${listed(['a width in mm', ...Object.keys(COLUMN_WIDTHS)], 'or')}`);
    },
  },
  height: side,
  font,
  colour: choice('on', 'off'),
};

export const SETTINGS: Table<Settings> = {
  text: words,
  in: objectName,
  at: place,
  to: place,
  points,
  closed: choice('on', 'off'),
  size: pair('width,height', MIN_SIZE_MM),
  x: stretch,
  y: stretch,
  range: stretch,
  scale: choice('linear', 'log'),
  units: choice('energy', 'channels', 'both'),
  style: choice('histogram', 'dashed', 'polymarker', 'polyline', 'spline', 'image', 'contours'),
  levels: { ...listOf('levels', numberIn), spell: (levels) => levels.join(',') },
  peaks: { ...wholeNumber('count', 0, 300), spell: String },
  title: words,
  xtitle: words,
  ytitle: words,
  legend: words,
  xnumbers: choice('on', 'off'),
  results: choice('on', 'off'),
  side: choice('right', 'left'),
  font,
  face: choice('plain', 'italic', 'bold'),
  align: choice('left', 'centre', 'right'),
  angle: number('degrees', -360, 360),
  colour,
  fill: colour,
  pen: number('points', 0, 20),
  dash: choice('solid', 'dashed', 'dotted'),
  heads: choice('end', 'both', 'none'),
  group: groupPath,
};

const SHOWN = [
  'x',
  'y',
  'scale',
  'units',
  'style',
  'levels',
  'peaks',
  'title',
  'legend',
  'results',
  'xnumbers',
] as const;
const ENDS = ['in', 'at', 'to'] as const;
const OUTLINE = ['in', 'points', 'closed', 'heads', 'colour', 'fill', 'pen', 'dash', 'group'] as const;

/** In the order in which they are written. */
export const SETTINGS_OF: Readonly<Record<Kind, readonly (keyof Settings)[]>> = {
  PANEL: ['at', 'size', ...SHOWN, 'xtitle', 'ytitle', 'font', 'group'],
  INSET: ['in', 'at', 'size', ...SHOWN, 'font', 'group'],
  AXIS: [...ENDS, 'range', 'scale', 'title', 'side', 'font', 'colour', 'pen', 'group'],
  TEXT: ['text', 'in', 'at', 'align', 'font', 'face', 'angle', 'colour', 'group'],
  LINE: [...ENDS, 'colour', 'pen', 'dash', 'group'],
  ARROW: [...ENDS, 'heads', 'colour', 'pen', 'dash', 'group'],
  BOX: [...ENDS, 'colour', 'fill', 'pen', 'dash', 'group'],
  ELLIPSE: [...ENDS, 'colour', 'fill', 'pen', 'dash', 'group'],
  POLYGON: OUTLINE,
  CURVE: OUTLINE,
  SCHEME: ['in', 'at', 'size', 'font', 'group'],
};

/** Empty for one that has its default. */
export function spelt<T>(table: Table<T>, values: T, name: keyof T): string {
  const value = values[name];
  return value === undefined || value === null ? '' : table[name].spell(value);
}
