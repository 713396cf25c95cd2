// Makes and changes objects, for the prompt and for a file alike.
import { UserError } from '../../common/errors.js';
import {
  type Comments,
  type Figure,
  type FigureObject,
  freshName,
  isPanel,
  MAX_LENGTH_MM,
  MAX_OBJECTS,
  NO_COMMENTS,
  objectNamed,
  type Settings,
  type Source,
} from '../../figures/figure/figure.js';
import { layOut } from '../../figures/figure/layout.js';
import { add, replace } from '../../figures/figure/placing.js';
import { bytesOf } from '../boxes/dataset.js';
import { reserve } from '../boxes/memory.js';
import type { LoginContext } from '../workspace.js';
import { SETTINGS_OF } from './settings.js';
import { dataNamed, schemeNamed } from './sources.js';
import type { Drawn } from './syntax.js';

/** Each has its own copy of the points that it plots. */
const MAX_PANELS = 64;
/** These change where a panel lies and how it is lettered, and not what it plots. */
const PLACING: readonly string[] = ['in', 'at', 'size', 'font', 'xnumbers'];

export function bytesHeldBy(objects: readonly FigureObject[]): number {
  return [...new Set(objects.flatMap(({ source }) => source?.items ?? []))].reduce(
    (sum, item) => sum + bytesOf(item),
    0,
  );
}

/** Refuses a figure that cannot be drawn, or could not be read back from its file. */
export function checked(figure: Figure): Figure {
  const { objects, page } = figure;
  if (objects.length > MAX_OBJECTS) throw new UserError(`A figure can hold ${MAX_OBJECTS} objects`);
  if (objects.filter(isPanel).length > MAX_PANELS) throw new UserError(`A figure can hold ${MAX_PANELS} panels`);
  const lengths = objects.flatMap(({ settings: { size, at, to } }) => [size, at?.offset, to?.offset]);
  if (
    [{ x: page.width, y: page.height }, ...lengths].some(
      (each) => each && Math.max(Math.abs(each.x), Math.abs(each.y)) > MAX_LENGTH_MM,
    )
  )
    throw new UserError(`Nothing in a figure can be longer than ${MAX_LENGTH_MM} mm`);
  layOut(figure);
  return figure;
}

function checkFree({ objects }: Figure, name: string): void {
  if (objects.some((object) => object.name === name)) throw new UserError(`The figure has an object "${name}" already`);
}

async function sourceFor(
  figure: Figure,
  { kind, names, settings }: Drawn,
  context: LoginContext,
): Promise<Source | undefined> {
  if (kind === 'SCHEME') return schemeNamed(names[0] ?? '', context);
  if (!isPanel({ kind })) return undefined;
  if (names.length > 0) return dataNamed(names, context);
  if (settings.in === undefined)
    throw new UserError('Name the data of the inset, or with in= a panel whose data it shows');
  return objectNamed(figure, settings.in).source;
}

/** The new object is the last. */
export async function withObject(
  figure: Figure,
  drawn: Drawn & { source?: Source; comments?: Comments },
  context: LoginContext,
): Promise<Figure> {
  const { kind, name = freshName(figure, kind), settings, comments = NO_COMMENTS } = drawn;
  checkFree(figure, name);
  if (kind === 'TEXT' && !settings.text?.trim()) throw new UserError('The text is empty');
  const source = drawn.source ?? (await sourceFor(figure, drawn, context));
  const object = { kind, name, settings, comments, source };
  if (source) reserve(context, bytesHeldBy([...figure.objects, object]), source.label)();
  return checked(add(figure, { ...object, plotted: await source?.plot?.(settings) }));
}

/** Each setting goes to those of the objects that have it, and at least one must. */
export async function withSettings(
  figure: Figure,
  names: readonly string[],
  all: Settings,
  rename?: string,
): Promise<Figure> {
  const objects = names.map((name) => objectNamed(figure, name));
  const has = ({ kind }: FigureObject, setting: string): boolean => SETTINGS_OF[kind].some((each) => each === setting);
  for (const [setting, value] of Object.entries(all) as [string, unknown][]) {
    if (!objects.some((object) => has(object, setting)))
      throw new UserError(`There is no ${setting}= for ${names.join(', ')}`);
    if (
      ['at', 'to', 'size', 'text'].includes(setting) &&
      (value === undefined || (typeof value === 'string' && !value.trim()))
    )
      throw new UserError(`${setting}= needs a value`);
  }
  if (rename !== undefined && names.length > 1) throw new UserError('Only one object can have that name');
  if (rename !== undefined && rename !== names[0]) checkFree(figure, rename);
  let result = figure;
  for (const object of objects) {
    const given: Settings = Object.fromEntries(Object.entries(all).filter(([setting]) => has(object, setting)));
    const settings = { ...object.settings, ...given };
    const isSame = Object.keys(given).every((setting) => PLACING.includes(setting));
    const plotted = isSame ? object.plotted : await object.source?.plot?.(settings);
    result = replace(result, object.name, { ...object, name: rename ?? object.name, settings, plotted }, given);
  }
  return result;
}
