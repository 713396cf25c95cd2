// A figure is a page and a list of objects, back to front. It is only ever replaced, so an undo step is the one before.
// Lengths are millimetres from the bottom left of the page, except that type and pens are in points.
import { UserError } from '../../common/errors.js';
import type { Point } from '../../common/geometry.js';
import type { TaskControl } from '../../common/task.js';
import { listed } from '../../common/words.js';
import type { Item } from '../../spectra/items.js';
import type { Colour } from '../drawing.js';
import type { Looks, Panel } from '../panel/panel.js';
import type { Size } from '../paper.js';
import type { Stroke } from '../scheme/geometry.js';

export const KINDS = [
  'PANEL',
  'INSET',
  'AXIS',
  'TEXT',
  'LINE',
  'ARROW',
  'BOX',
  'ELLIPSE',
  'POLYGON',
  'CURVE',
  'SCHEME',
] as const;
export type Kind = (typeof KINDS)[number];

export const EDGES = ['LEFT', 'CENTRE', 'RIGHT', 'BOTTOM', 'MIDDLE', 'TOP', 'WIDTH', 'HEIGHT'] as const;
export type Edge = (typeof EDGES)[number];
export const ORDERS = ['FRONT', 'BACK', 'UP', 'DOWN'] as const;
export type Order = (typeof ORDERS)[number];
/** The corners of a rectangle, and the ends of a line. */
export const HANDLES = ['SW', 'SE', 'NW', 'NE', 'AT', 'TO'] as const;
export type Handle = (typeof HANDLES)[number];

export const FONTS = [3, 100] as const;
export const MIN_SIZE_MM = 5;
export const MAX_OBJECTS = 500;
export const MAX_POINTS = 100;
export const MAX_LENGTH_MM = 2000;

export interface Quantity {
  value: number;
  /** keV, or the axis's own. Without one, the value is in channels or whatever else the axis measures. */
  unit?: string | undefined;
}

/**
 * Of a free object, x and y are on the page. Of one that is tied to a panel they are in the panel's data: without y
 * the place is on the curve, and without either it is the corner of the frame.
 */
export interface Place {
  x?: Quantity;
  y?: Quantity;
  offset?: Point;
}

export interface Stretch {
  from: number;
  to: number;
  unit?: string | undefined;
}

/** All that can be said of any object. What is left out takes its default. */
export interface Settings {
  /** The panel to which it is tied, which comes earlier in the list. */
  in?: string;
  /** The groups that it is in, from the outermost: `outer/inner`. */
  group?: string;
  at?: Place;
  to?: Place;
  /** A polygon and a curve have these in place of `at` and `to`. */
  points?: readonly Place[];
  closed?: 'on' | 'off';
  size?: Point;
  text?: string;
  font?: number;
  face?: 'plain' | 'italic' | 'bold';
  align?: 'left' | 'centre' | 'right';
  angle?: number;
  colour?: Colour;
  fill?: Colour;
  pen?: number;
  dash?: 'solid' | 'dashed' | 'dotted';
  heads?: 'end' | 'both' | 'none';
  range?: Stretch;
  side?: 'right' | 'left';
  scale?: 'linear' | 'log';
  title?: string;
  x?: Stretch;
  y?: Stretch;
  units?: 'energy' | 'channels' | 'both';
  style?: 'histogram' | 'dashed' | 'polymarker' | 'polyline' | 'spline' | 'image' | 'contours';
  levels?: number[];
  peaks?: number;
  legend?: string;
  xtitle?: string;
  ytitle?: string;
  xnumbers?: 'on' | 'off';
  results?: 'on' | 'off';
}

/** Between numbers as they are typed and a panel's coordinates. */
export interface Measure {
  coordinateOf: (quantity: Quantity) => number;
  quantityAt: (coordinate: number) => Quantity;
}

export interface Plotted {
  panel: Panel;
  x: Measure;
  y: Measure;
}

/** Where an object's data came from. */
export interface Source {
  /** Absolute paths. There are none for data that is kept beside the figure. */
  paths: readonly string[];
  /** Files for the figure's own folder. The first is the one that its line names. */
  kept: readonly { name: string; content: Item | string }[];
  /** What to call it on the screen. */
  label: string;
  items: readonly Item[];
  plot?: (settings: Settings) => Promise<Plotted>;
  /** A scheme's marks, in points from the corner of a rectangle of this size. */
  draw?: (size: Size, looks: Looks, control: TaskControl) => Promise<Stroke[]>;
  warnings?: readonly string[];
}

export interface Comments {
  /** Whole lines, blank ones too. */
  above: readonly string[];
  beside: string;
}

export const NO_COMMENTS: Comments = { above: [], beside: '' };

export interface FigureObject {
  kind: Kind;
  name: string;
  settings: Settings;
  comments: Comments;
  source?: Source;
  plotted?: Plotted;
  /** What `source.draw` gave, and for what size and looks. A large scheme takes most of a second. */
  drawn?: { key: string; marks: readonly Stroke[] };
}

export interface Page {
  width: number;
  height: number;
  font: number;
  colour: 'on' | 'off';
}

export interface Figure {
  page: Page;
  objects: readonly FigureObject[];
  /** About the line that sets the page. */
  comments: Comments;
  /** Comments after the last object. */
  tail: readonly string[];
}

/** One column and two: Physical Review's, and then other publishers'. */
export const COLUMN_WIDTHS = { single: 86, double: 178, elsevier: 90, elsevier2: 190, nature: 89, nature2: 183 };

export function blankFigure({ width = COLUMN_WIDTHS.single, ...page }: Partial<Page> = {}): Figure {
  const height = Math.round(Math.min(0.7 * width, 90));
  return { page: { width, height, font: 9, colour: 'on', ...page }, objects: [], comments: NO_COMMENTS, tail: [] };
}

export const isPanel = ({ kind }: Pick<FigureObject, 'kind'>): boolean => kind === 'PANEL' || kind === 'INSET';

export const hasPoints = ({ kind }: Pick<FigureObject, 'kind'>): boolean => kind === 'POLYGON' || kind === 'CURVE';

/** Its `at` and `to` are opposite corners of its bounds. */
export const hasCorners = ({ kind }: Pick<FigureObject, 'kind'>): boolean => kind === 'BOX' || kind === 'ELLIPSE';

/** The defaults that differ from one kind to another. */
export const DEFAULTS_OF: Readonly<Partial<Record<Kind, Settings>>> = {
  ARROW: { heads: 'end' },
  POLYGON: { closed: 'on', heads: 'none' },
  CURVE: { closed: 'off', heads: 'none' },
};

export const isClosed = ({ kind, settings }: FigureObject): boolean =>
  (settings.closed ?? DEFAULTS_OF[kind]?.closed) === 'on';

export function objectNamed({ objects }: Figure, name: string): FigureObject {
  const found = objects.find((object) => object.name === name);
  if (found) return found;
  const names = objects.slice(0, 8).map((object) => object.name);
  const known = objects.length > names.length ? `${names.join(', ')} and more` : listed(names, 'and');
  throw new UserError(`The figure has no object "${name}"${known && `: it has ${known}`}`);
}

/** Those named, and all that is tied to them. */
export function withTied({ objects }: Figure, names: readonly string[]): Set<string> {
  const all = new Set(names);
  for (const { name, settings } of objects) if (settings.in !== undefined && all.has(settings.in)) all.add(name);
  return all;
}

export function changed(object: FigureObject, settings: Settings): FigureObject {
  return { ...object, settings: { ...object.settings, ...settings } };
}

export const placesOf = ({ at, to, points = [] }: Settings): Place[] =>
  [at, to, ...points].flatMap((each) => each ?? []);

export function withPlaces(
  object: FigureObject,
  change: (place: Place, setting: keyof Settings) => Place,
): FigureObject {
  const { at, to, points } = object.settings;
  return changed(object, {
    at: at && change(at, 'at'),
    to: to && change(to, 'to'),
    points: points?.map((each) => change(each, 'points')),
  });
}

/** To a hundredth of a millimetre, which keeps the file short and no printer can see. */
export const rounded = (mm: number): number => Math.round(mm * 100) / 100 + 0;
