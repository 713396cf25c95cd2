// The editor's commands that choose objects, or act on those that are chosen.
import { wrapIndex } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import type { Point } from '../../../common/geometry.js';
import * as edits from '../../../figures/figure/edits.js';
import {
  type Edge,
  type Figure,
  type Handle,
  type Order,
  type Settings,
  withTied,
} from '../../../figures/figure/figure.js';
import * as groups from '../../../figures/figure/groups.js';
import { movePoint } from '../../../figures/figure/points.js';
import { type Outcome, withForm } from '../../../syntax/outcome.js';
import { some } from '../../../workspace/database/saving.js';
import { type Edit, edit, put, showEditor } from '../../../workspace/figure-editor/changes.js';
import { documentOf } from '../../../workspace/figure-editor/current.js';
import { formFor } from '../../../workspace/figure-editor/form.js';
import { withSettings } from '../../../workspace/figure-editor/objects.js';
import type { Document } from '../../../workspace/figure-editor/state.js';
import type { Context } from '../../core/context.js';

const DIRECTIONS = { LEFT: [-1, 0], RIGHT: [1, 0], UP: [0, 1], DOWN: [0, -1] } as const;

export type Names = readonly string[] | undefined;
type Shift = Point | keyof typeof DIRECTIONS;

/** NEXT and PREVIOUS take a group as one. An object that is named is taken alone, in a group or not. */
export function select(words: readonly string[], adds: boolean, context: Context): Outcome {
  const document = documentOf(context);
  const { figure, selection } = document;
  const units = groups.allUnitsOf(figure);
  const latest = units.findIndex(({ members }) => members.includes(selection.at(-1) ?? ''));
  const stepped = (by: number): string[] =>
    units[wrapIndex(latest < 0 && by < 0 ? 0 : latest, by, units.length)]?.members ?? [];
  const meanings = new Map([
    ['ALL', figure.objects.map(({ name }) => name)],
    ['NONE', []],
    ['NEXT', stepped(1)],
    ['PREVIOUS', stepped(-1)],
  ]);
  const names = words.flatMap((word) => meanings.get(word) ?? groups.membersOf(figure, word));
  put({ ...document, selection: [...new Set([...(adds ? selection : []), ...names])], point: undefined }, context);
  return showEditor(context);
}

export function objectsMeant({ figure, selection }: Document, of: Names): string[] {
  const names = [...new Set((of ?? selection).flatMap((name) => groups.membersOf(figure, name)))];
  if (names.length === 0) throw new UserError('Nothing is selected: use FIGURE SELECT, or name objects with of=');
  return names;
}

/** The objects that were named become the selection. */
function editSelected(
  of: Names,
  verb: string,
  context: Context,
  work: (figure: Figure, names: readonly string[]) => Figure | Omit<Edit, 'label'> | Promise<Omit<Edit, 'label'>>,
): Promise<Outcome> {
  return edit(context, async (document) => {
    const [{ figure }, names] = [document, objectsMeant(document, of)];
    const label = `${verb} ${some(groups.unitsOf(figure, names).map(({ name }) => name))}`;
    const result = await work(figure, names);
    return { selection: names, label, ...('page' in result ? { figure: result } : result) };
  });
}

function lengthOf(shift: Shift, context: Context): Point {
  if (typeof shift !== 'string') return shift;
  const [[x, y], { stepMm }] = [DIRECTIONS[shift], context.workspace.figureEditor];
  return { x: x * stepMm, y: y * stepMm };
}

/** A point that is picked moves by itself. */
export function move(by: Shift, of: Names, context: Context): Promise<Outcome> {
  const { point } = documentOf(context);
  if (point !== undefined && !of)
    return editSelected(of, `Moved point ${point + 1} of`, context, (figure, [name = '']) => {
      return { figure: movePoint(figure, name, point, lengthOf(by, context)), point, isNudge: typeof by === 'string' };
    });
  return editSelected(of, 'Moved', context, (figure, names) => {
    return { figure: edits.move(figure, names, lengthOf(by, context)), isNudge: typeof by === 'string' };
  });
}

export function resize(by: Shift, handle: Handle | undefined, of: Names, context: Context): Promise<Outcome> {
  return editSelected(of, 'Resized', context, (figure, names) => {
    return { figure: edits.resize(figure, names, lengthOf(by, context), handle), isNudge: typeof by === 'string' };
  });
}

export function align(edge: Edge, of: Names, context: Context): Promise<Outcome> {
  return editSelected(of, 'Aligned', context, (figure, names) => edits.align(figure, names, edge));
}

export function reorder(order: Order, of: Names, context: Context): Promise<Outcome> {
  return editSelected(of, 'Reordered', context, (figure, names) => edits.reorder(figure, names, order));
}

export function copy(of: Names, context: Context): Promise<Outcome> {
  return editSelected(of, 'Copied', context, (before, names) => {
    const { figure, copies } = edits.duplicate(before, names);
    return { figure, selection: copies };
  });
}

export function remove(of: Names, context: Context): Promise<Outcome> {
  return editSelected(of, 'Deleted', context, (figure, names) => {
    return {
      figure: edits.remove(figure, names),
      selection: [],
      remark: `Deleted ${some([...withTied(figure, names)])}`,
    };
  });
}

export function group(name: string | undefined, of: Names, context: Context): Promise<Outcome> {
  return editSelected(of, 'Grouped', context, (figure, names) => groups.group(figure, names, name));
}

export function ungroup(of: Names, context: Context): Promise<Outcome> {
  return editSelected(of, 'Ungrouped', context, (figure, names) => groups.ungroup(figure, names));
}

export function set(
  given: Settings,
  name: string | undefined,
  of: Names,
  context: Context,
): Outcome | Promise<Outcome> {
  if (Object.keys(given).length === 0 && name === undefined)
    return withForm(of ? select(of, false, context) : showEditor(context), () => formFor(context));
  return editSelected(of, 'Changed', context, async (figure, names) => {
    const selection = name === undefined || names.length > 1 ? names : [name];
    return { figure: await withSettings(figure, names, given, name), selection };
  });
}
