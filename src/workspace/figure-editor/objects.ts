// Makes and changes objects, for the prompt and for a file alike.
import { sumOf } from '../../common/collections.js';
import { MAX_LINE_LENGTH } from '../../common/command-words.js';
import { UserError } from '../../common/errors.js';
import {
  type Comments,
  type Figure,
  type FigureObject,
  isPanel,
  MAX_LENGTH_MM,
  MAX_OBJECTS,
  MAX_POINTS,
  NO_COMMENTS,
  objectNamed,
  placesOf,
  type Settings,
  type Source,
} from '../../figures/figure/figure.js';
import { checkFree, checkGroups, freshName, renameGroup, unitsOf } from '../../figures/figure/groups.js';
import { layOut } from '../../figures/figure/layout.js';
import { add, replace } from '../../figures/figure/placing.js';
import { bytesOf } from '../boxes/dataset.js';
import { reserve } from '../boxes/memory.js';
import type { LoginContext } from '../workspace.js';
import { SETTINGS, SETTINGS_OF, spelt } from './settings.js';
import { dataNamed, schemeNamed } from './sources.js';
import type { Drawn } from './syntax.js';

/** Each has its own copy of the points that it plots. */
const MAX_PANELS = 64;
/** The preview draws some fifty pieces of a curve for each. */
const MAX_POINTS_IN_ALL = 3000;
/** These change where a panel lies and how it is lettered, and not what it plots. */
const PLACING: readonly string[] = ['in', 'at', 'size', 'font', 'xnumbers', 'group'];
/** The rest of the object's line in the file is far shorter than what this leaves for it. */
const MAX_POINTS_LENGTH = MAX_LINE_LENGTH - 500;
const PLACES: readonly string[] = ['at', 'to', 'points'];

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
  const lengths = objects.flatMap(({ settings }) => [settings.size, ...placesOf(settings).map(({ offset }) => offset)]);
  if (
    [{ x: page.width, y: page.height }, ...lengths].some(
      (each) => each && Math.max(Math.abs(each.x), Math.abs(each.y)) > MAX_LENGTH_MM,
    )
  )
    throw new UserError(`Nothing in a figure can be longer than ${MAX_LENGTH_MM} mm`);
  if (sumOf(objects.map(({ settings }) => settings.points?.length ?? 0)) > MAX_POINTS_IN_ALL)
    throw new UserError(`The polygons and curves of a figure can have at most ${MAX_POINTS_IN_ALL} points in all`);
  for (const { name, settings } of objects) {
    if ((settings.points?.length ?? 0) > MAX_POINTS)
      throw new UserError(`${name} can have at most ${MAX_POINTS} points`);
    if (spelt(SETTINGS, settings, 'points').length > MAX_POINTS_LENGTH)
      throw new UserError(`The points of ${name} would take over ${MAX_POINTS_LENGTH} characters to write: use fewer`);
  }
  checkGroups(figure);
  layOut(figure);
  return figure;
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
    throw new UserError('Name the data of the inset, or use in= to name a panel whose data it shows');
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

/** Each setting goes to those of the objects that have it, and at least one must. A whole group takes the name itself. */
export async function withSettings(
  figure: Figure,
  names: readonly string[],
  all: Settings,
  rename?: string,
): Promise<Figure> {
  const objects = names.map((name) => objectNamed(figure, name));
  const has = ({ kind }: FigureObject, setting: string): boolean => SETTINGS_OF[kind].some((each) => each === setting);
  const units = unitsOf(figure, names);
  const group = units.find(({ isGroup }) => isGroup);
  for (const [setting, value] of Object.entries(all) as [string, unknown][]) {
    if (!objects.some((object) => has(object, setting)))
      throw new UserError(`There is no ${setting}= for ${names.join(', ')}`);
    if (
      [...PLACES, 'size', 'text'].includes(setting) &&
      (value === undefined || (typeof value === 'string' && !value.trim()))
    )
      throw new UserError(`${setting}= needs a value`);
    if (group && PLACES.includes(setting))
      throw new UserError(
        `${setting}= would put all of ${group.name} in one place: use FIGURE MOVE, or name one object with of=`,
      );
  }
  if (rename !== undefined && units.length > 1) throw new UserError('Only one object can have that name');
  if (rename !== undefined && group) return withSettings(renameGroup(figure, group.name, rename), names, all);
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
