// The words that may follow FIGURE, and the arguments of each.
import type { Word } from '../../../common/command-words.js';
import { EDGES, HANDLES, MAX_POINTS, ORDERS, type Page, type Settings } from '../../../figures/figure/figure.js';
import { namesIn } from '../../../figures/figure/groups.js';
import type { Invocation } from '../../../syntax/command.js';
import { orWord } from '../../../syntax/numbers.js';
import type { Outcome } from '../../../syntax/outcome.js';
import {
  type Args,
  keyword,
  missing,
  option,
  optional,
  type Param,
  type Params,
  required,
  rest,
  type Value,
  wholeNumber,
} from '../../../syntax/params.js';
import { questionAboutUnsaved } from '../../../workspace/figure-editor/current.js';
import {
  figureName,
  number,
  objectName,
  SETTINGS,
  SETTINGS_OF,
  step,
} from '../../../workspace/figure-editor/settings.js';
import { givenOf, NEW_PARAMS, optionsFor, PAGE_OPTIONS, readWords } from '../../../workspace/figure-editor/syntax.js';
import type { LoginContext } from '../../../workspace/workspace.js';
import type { Context } from '../../core/context.js';
import { redo, undo } from '../../database/preferences.js';
import { boxNumber } from '../../spectra/box-command.js';
import { destination, pictureFormat } from '../destination.js';

type Work = typeof import('./handlers.js');

export interface Action {
  params: Params<Context>;
  bind: (lead: string, words: readonly Word[], context: Context) => Invocation;
}

function action<P extends Params<LoginContext>>(
  params: P,
  run: (work: Work, args: Args<P>, context: Context) => Outcome | Promise<Outcome>,
  confirm?: (context: Context) => string | undefined,
): Action {
  return {
    params,
    bind(lead, words, context) {
      const args = readWords(lead, params, words, context);
      return { question: confirm?.(context), run: async () => run(await import('./handlers.js'), args, context) };
    },
  };
}

const namesOf = (_: string, context: LoginContext): string[] => {
  const { document } = context.workspace.figureEditor;
  return document ? namesIn(document.figure) : [];
};

const OF = {
  of: option<string[], LoginContext>({
    label: 'names',
    parse: (typed, context) => typed.split(',').map((each) => objectName.parse(each, context)),
    complete: namesOf,
  }),
};

/** A screen asks for it in these words when it is left out, so that a key can begin the command. */
function askedFor<T>(
  value: Value<T, LoginContext>,
  text: string,
  isNeeded: (context: LoginContext) => boolean = () => true,
): Param<T | undefined, LoginContext> {
  return {
    ...optional(value),
    read([typed], context) {
      if (typed !== undefined) return value.parse(typed, context);
      if (isNeeded(context)) throw missing(value, context, false, { text, suggestion: '' });
      return undefined;
    },
  };
}

const shift = required(orWord(step, 'LEFT', 'RIGHT', 'UP', 'DOWN'));
const chosen = orWord(objectName, 'ALL', 'NONE', 'NEXT', 'PREVIOUS');
const isUnnamed = (context: LoginContext): boolean => {
  const { document } = context.workspace.figureEditor;
  return document !== undefined && !document.file;
};
const ALL_SETTINGS = optionsFor(SETTINGS, Object.keys(SETTINGS) as (keyof Settings)[]);

export const ACTIONS = {
  NEW: action(
    NEW_PARAMS,
    (work, { width, height, font, colour }, context) =>
      work.begin(givenOf<Page>({ width, height, font, colour }), context),
    questionAboutUnsaved,
  ),
  OPEN: action(
    { name: required(figureName) },
    (work, { name }, context) => work.open(name, context),
    questionAboutUnsaved,
  ),
  SAVE: action({ name: askedFor(figureName, 'Give the figure a name', isUnnamed) }, (work, { name }, context) =>
    work.save(name, context),
  ),
  PLOT: action({ out: option(destination), format: pictureFormat }, (work, { out, format }, context) =>
    work.plot(out, format, context),
  ),
  LIST: action({}, (work, _, context) => work.list(context)),
  CLOSE: action({}, (work, _, context) => work.close(context), questionAboutUnsaved),
  PAGE: action(PAGE_OPTIONS, (work, page, context) => work.setPage(givenOf<Page>(page), context)),
  CROP: action({}, (work, _, context) => work.crop(context)),
  PASTE: action(
    {
      box: option(orWord(boxNumber, 'ALL')),
      name: option(objectName),
      ...optionsFor(SETTINGS, ['in', ...SETTINGS_OF.PANEL]),
    },
    (work, { box, name, ...settings }, context) => work.paste(box, name, givenOf<Settings>(settings), context),
  ),
  SELECT: action(
    {
      names: rest({
        ...chosen,
        complete: (typed, context: LoginContext) => [...namesOf(typed, context), 'ALL', 'NONE'],
      }),
      add: option(keyword('ON', 'OFF')),
    },
    (work, { names, add }, context) => work.select(names, add === 'ON', context),
  ),
  MOVE: action({ by: shift, ...OF }, (work, { by, of }, context) => work.move(by, of, context)),
  RESIZE: action({ by: shift, handle: option(keyword(...HANDLES)), ...OF }, (work, { by, handle, of }, context) =>
    work.resize(by, handle, of, context),
  ),
  ALIGN: action(
    { edge: askedFor(keyword(...EDGES), `Align by ${EDGES.join(', ')}`), ...OF },
    (work, { edge = 'LEFT', of }, context) => work.align(edge, of, context),
  ),
  SET: action({ ...OF, name: option(objectName), ...ALL_SETTINGS }, (work, { of, name, ...settings }, context) =>
    work.set(givenOf<Settings>(settings), name, of, context),
  ),
  ORDER: action({ order: required(keyword(...ORDERS)), ...OF }, (work, { order, of }, context) =>
    work.reorder(order, of, context),
  ),
  COPY: action(OF, (work, { of }, context) => work.copy(of, context)),
  DELETE: action(OF, (work, { of }, context) => work.remove(of, context)),
  GROUP: action({ ...OF, name: option(objectName) }, (work, { of, name }, context) => work.group(name, of, context)),
  UNGROUP: action(OF, (work, { of }, context) => work.ungroup(of, context)),
  POINT: action(
    {
      which: required(orWord(wholeNumber('number', 1, MAX_POINTS), 'NEXT', 'PREVIOUS', 'NONE', 'ADD', 'DELETE')),
      at: option(SETTINGS.at),
      ...OF,
    },
    (work, { which, at, of }, context) => work.point(which, at, of, context),
  ),
  REDO: action(
    {},
    (_work, _args, context) => redo.bind([], context).run(),
    (context) => redo.bind([], context).question,
  ),
  UNDO: action({}, (_work, _args, context) => undo.bind([], context).run()),
  ZOOM: action({ way: optional(keyword('IN', 'OUT')) }, (work, { way }, context) => work.zoom(way, context)),
  STEP: action({ mm: optional(number('mm', 0.01, 100)) }, (work, { mm }, context) => work.setStep(mm, context)),
} satisfies Record<string, Action>;

export const SHOW = action({}, (work, _, context) => work.show(context));
