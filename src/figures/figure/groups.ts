// A group is the objects whose `group` setting names it. One within another is written as a path: `outer/inner`.
import { groupBy } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { changed, type Figure, type FigureObject, objectNamed } from './figure.js';

export const GROUP_SEPARATOR = '/';
const MAX_DEPTH = 8;

/** What is moved, resized and aligned as one: a whole group, or an object by itself. */
export interface Unit {
  name: string;
  isGroup: boolean;
  /** The names of its objects. */
  members: string[];
}

/** The outermost first. */
export const groupsOf = ({ settings }: FigureObject): string[] => settings.group?.split(GROUP_SEPARATOR) ?? [];

export const withGroups = (object: FigureObject, groups: readonly string[]): FigureObject =>
  changed(object, { group: groups.length > 0 ? groups.join(GROUP_SEPARATOR) : undefined });

/** Objects and groups share their names. */
export const namesIn = ({ objects }: Figure): string[] => [
  ...new Set(objects.flatMap((object) => [...groupsOf(object), object.name])),
];

export function freshName(figure: Figure, stem: string, alsoTaken: Iterable<string> = []): string {
  const taken = new Set([...namesIn(figure), ...alsoTaken]);
  let number = 1;
  while (taken.has(`${stem.toLowerCase()}${number}`)) number++;
  return `${stem.toLowerCase()}${number}`;
}

export function checkFree(figure: Figure, name: string): void {
  if (!namesIn(figure).includes(name)) return;
  const what = figure.objects.some((object) => object.name === name) ? 'an object' : 'a group';
  throw new UserError(`The figure has ${what} "${name}" already`);
}

/** The objects that a name stands for: those of a group, or the one itself. */
export function membersOf(figure: Figure, name: string): string[] {
  const members = figure.objects.filter((object) => groupsOf(object).includes(name));
  return (members.length > 0 ? members : [objectNamed(figure, name)]).map((object) => object.name);
}

/** The groups of which every member is among these. */
export function wholeGroups({ objects }: Figure, names: readonly string[]): Set<string> {
  const chosen = new Set(names);
  const partial = new Set(objects.filter(({ name }) => !chosen.has(name)).flatMap(groupsOf));
  return new Set(objects.flatMap(groupsOf).filter((group) => !partial.has(group)));
}

/** Sorts objects into the largest groups that they make up, in the order of their names. A group of one is its object. */
export function unitsOf(figure: Figure, names: readonly string[]): Unit[] {
  const whole = wholeGroups(figure, names);
  const units = groupBy(names, (name) => groupsOf(objectNamed(figure, name)).find((each) => whole.has(each)) ?? name);
  return Array.from(units, ([name, members]) =>
    members.length > 1 ? { name, isGroup: true, members } : { name: members[0] ?? name, isGroup: false, members },
  );
}

export const allUnitsOf = (figure: Figure): Unit[] =>
  unitsOf(
    figure,
    figure.objects.map(({ name }) => name),
  );

function regrouped(figure: Figure, change: (groups: string[], object: FigureObject) => string[]): Figure {
  const objects = figure.objects.map((object) => {
    const groups = change(groupsOf(object), object);
    return groups.join() === groupsOf(object).join() ? object : withGroups(object, groups);
  });
  return { ...figure, objects };
}

/** Whole groups go into the new one. It lies in any group that holds them all, and they leave any other. */
export function group(figure: Figure, names: readonly string[], name = freshName(figure, 'group')): Figure {
  const [first, second] = unitsOf(figure, names);
  if (first?.isGroup && !second) throw new UserError(`${first.name} is a group already`);
  if (!second) throw new UserError('A group needs two objects or more: select them, or name them with of=');
  checkFree(figure, name);
  const whole = wholeGroups(figure, names);
  const paths = names.map((each) => groupsOf(objectNamed(figure, each)));
  const around = (paths[0] ?? []).filter((each) => paths.every((path) => path.includes(each)));
  return regrouped(figure, (groups, object) =>
    names.includes(object.name) ? [...around, name, ...groups.filter((each) => whole.has(each))] : groups,
  );
}

/** Takes apart the outermost of the groups that these objects make up. */
export function ungroup(figure: Figure, names: readonly string[]): Figure {
  const whole = wholeGroups(figure, names);
  const going = new Set(names.map((name) => groupsOf(objectNamed(figure, name)).find((each) => whole.has(each))));
  if (whole.size === 0)
    throw new UserError('No whole group is selected. FIGURE SET group= takes one object out of its group');
  return withoutGroups(figure, (each) => going.has(each));
}

const withoutGroups = (figure: Figure, goes: (group: string) => boolean): Figure =>
  regrouped(figure, (groups) => groups.filter((each) => !goes(each)));

export function renameGroup(figure: Figure, old: string, name: string): Figure {
  if (name !== old) checkFree(figure, name);
  return regrouped(figure, (groups) => groups.map((each) => (each === old ? name : each)));
}

/** Refuses groups that do not make a tree, which only `group=` can bring about. */
export function checkGroups({ objects }: Figure): void {
  const names = new Set(objects.map(({ name }) => name));
  const paths = new Map<string, string>();
  for (const groups of objects.map(groupsOf)) {
    if (groups.length > MAX_DEPTH) throw new UserError(`Groups can be nested at most ${MAX_DEPTH} deep`);
    groups.forEach((each, depth) => {
      if (names.has(each)) throw new UserError(`An object and a group cannot both be named "${each}"`);
      const path = groups.slice(0, depth + 1).join(GROUP_SEPARATOR);
      const known = paths.get(each) ?? path;
      if (known !== path) throw new UserError(`The group ${each} cannot be both group=${known} and group=${path}`);
      paths.set(each, path);
    });
  }
}
