// The figure editor has two commands. DRAW adds an object, and FIGURE does all else.
import { hasPoints, objectNamed } from '../../../figures/figure/figure.js';
import { type Unit, unitsOf } from '../../../figures/figure/groups.js';
import type { KeyBinding } from '../../../syntax/command.js';
import { message } from '../../../syntax/outcome.js';
import { anyOf, keyword, optional, type Params, readArgs, required, type Value } from '../../../syntax/params.js';
import { namesBeside } from '../../../workspace/database/names.js';
import { previewIn } from '../../../workspace/figure-editor/current.js';
import { kind, readDrawn, withoutComment } from '../../../workspace/figure-editor/syntax.js';
import { type Command, defineCommand } from '../../core/command.js';
import type { Context } from '../../core/context.js';
import { ACTIONS, SHOW } from './actions.js';

const IN_EDITOR = { menus: ['SPECTRA'], unlisted: true, keysActOn: 'figure' } as const;

/** What follows the second word depends on it, so Tab offers whatever any of them takes. */
export function wordsFor(all: readonly Params<Context>[]): Value<string, Context> {
  const params = all.flatMap((each) => Object.entries(each));
  return {
    label: 'word',
    parse: (typed) => typed,
    complete(typed, context) {
      const offered = params.flatMap(([name, { form, value }]) => {
        if (form !== 'option') return value.complete?.(typed, context) ?? [];
        if (!typed.startsWith(`${name}=`)) return [`${name}=`];
        return (value.complete?.(typed.slice(name.length + 1), context) ?? []).map((each) => `${name}=${each}`);
      });
      return [...new Set(offered)];
    },
  };
}

const hasSelection = (context: Context): boolean => Boolean(context.workspace.figureEditor.document?.selection.length);
const onSelection = (keys: readonly KeyBinding<Context>[]): KeyBinding<Context>[] =>
  keys.map((key) => ({ ...key, when: hasSelection }));

function selectedUnits({ workspace }: Context): Unit[] {
  const { document } = workspace.figureEditor;
  return document ? unitsOf(document.figure, document.selection) : [];
}

const onSeveral = (context: Context): boolean => selectedUnits(context).length > 1;
const onGroup = (context: Context): boolean => selectedUnits(context).some(({ isGroup }) => isGroup);
const onPoint = ({ workspace }: Context): boolean => workspace.figureEditor.document?.point !== undefined;

const canRedo = ({ workspace }: Context): boolean => workspace.redoSteps.latest !== undefined;

function onOutline({ workspace }: Context): boolean {
  const { figure: open, selection: [name, second] = [] } = workspace.figureEditor.document ?? {};
  return open !== undefined && name !== undefined && second === undefined && hasPoints(objectNamed(open, name));
}

const whenShown = (keys: readonly KeyBinding<Context>[]): KeyBinding<Context>[] =>
  keys.map((key) => ({ when: ({ workspace }) => previewIn(workspace) !== undefined, ...key }));

/** No letter here begins FIGURE, DRAW, HELP, PLOT, OPEN or QUIT, so those can be typed straight away. */
const KEYS: readonly KeyBinding<Context>[] = [
  { key: 'tab', args: 'SELECT NEXT', hint: 'Tab select', common: true },
  { key: 'S-tab', args: 'SELECT PREVIOUS' },
  { key: 'n', args: 'POINT NEXT', hint: 'n next point', common: true, when: onOutline },
  { key: 'i', args: 'POINT ADD', hint: 'i insert point', common: true, when: onOutline },
  // These come before the keys that delete the whole object.
  { key: 'x', args: 'POINT DELETE', when: onPoint },
  { key: 'delete', args: 'POINT DELETE', when: onPoint },
  { key: 'g', args: 'GROUP', hint: 'g group', common: true, when: onSeveral },
  { key: 'G', args: 'UNGROUP', hint: 'G ungroup', common: true, when: onGroup },
  ...onSelection([
    { key: 'left', args: 'MOVE LEFT', hint: 'arrows move', common: true },
    { key: 'right', args: 'MOVE RIGHT' },
    { key: 'up', args: 'MOVE UP' },
    { key: 'down', args: 'MOVE DOWN' },
    { key: '[', args: 'RESIZE LEFT', hint: '[ ] { } size', common: true },
    { key: ']', args: 'RESIZE RIGHT' },
    { key: '{', args: 'RESIZE DOWN' },
    { key: '}', args: 'RESIZE UP' },
    { key: 'x', args: 'DELETE', hint: 'x delete', common: true },
    { key: 'delete', args: 'DELETE' },
    { key: '=', args: 'ALIGN', hint: '= align', common: true },
    { key: '+', args: 'SELECT NEXT add=ON', hint: '+ select more' },
    { key: 'c', args: 'COPY', hint: 'c copy' },
    { key: '>', args: 'ORDER FRONT', hint: '< > back, front' },
    { key: '<', args: 'ORDER BACK' },
    { key: '-', args: 'SELECT NONE', hint: '- select none' },
  ]),
  { key: 'enter', args: 'SET', hint: 'Enter style', common: true },
  { key: 'u', args: 'UNDO', hint: 'u undo', common: true },
  { key: 'r', args: 'REDO', hint: 'r redo', common: true, when: canRedo },
  { key: 'v', args: 'PASTE', hint: 'v paste', common: true, when: ({ workspace }) => Boolean(workspace.boxes.current) },
  { key: 's', args: 'SAVE', hint: 's save', common: true },
  { key: 'z', args: 'ZOOM', hint: 'z zoom', common: true },
  { key: '.', args: 'STEP', hint: '. step' },
  { key: '*', args: 'SELECT ALL', hint: '* select all' },
];

const verb = { ...keyword(...(Object.keys(ACTIONS) as (keyof typeof ACTIONS)[])), label: 'action' };

/** The params are for help and completion. `bind` reads the words itself, by those of the action or the kind. */
export const figure: Command = {
  ...defineCommand({
    ...IN_EDITOR,
    spelling: 'FIGURE',
    summary: 'Compose a figure for a paper from boxes, text and arrows',
    keys: whenShown(KEYS),
    params: { action: optional(verb), words: anyOf(wordsFor(Object.values(ACTIONS).map(({ params }) => params))) },
    run: () => message(''),
  }),
  bind(all, context) {
    const words = withoutComment(all);
    const { name } = readArgs({ name: optional(verb) }, words.slice(0, 1), context, figure.syntax);
    return (name ? ACTIONS[name] : SHOW).bind(`FIGURE ${name ?? ''}`, words.slice(1), context);
  },
};

const data: Value<string, Context> = {
  label: 'data',
  parse: String,
  complete: (typed, context) => namesBeside(typed, context, () => true),
};

const draw: Command = {
  ...defineCommand({
    ...IN_EDITOR,
    spelling: 'DRAW',
    summary: 'Add a panel, inset, text, arrow or other object to the open figure',
    keys: whenShown([
      { key: 't', args: 'TEXT', hint: 't text', common: true },
      { key: 'a', args: 'ARROW', hint: 'a l b arrow, line, box' },
      { key: 'l', args: 'LINE' },
      { key: 'b', args: 'BOX' },
      { key: 'e', args: 'ELLIPSE', hint: 'e m w ellipse, polygon, curve' },
      { key: 'm', args: 'POLYGON' },
      { key: 'w', args: 'CURVE' },
    ]),
    params: {
      kind: required(kind),
      words: anyOf(wordsFor([{ data: optional(data) }, ACTIONS.SET.params])),
    },
    run: () => message(''),
  }),
  bind(words, context) {
    const drawn = readDrawn(words, context);
    return { question: undefined, run: async () => (await import('./handlers.js')).draw(drawn, context) };
  },
};

export const editorCommands: readonly Command[] = [figure, draw];
