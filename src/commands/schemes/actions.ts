// The words that may follow SCHEME, and the arguments of each.
import type { Definition } from '../../syntax/command.js';
import { numberFrom } from '../../syntax/numbers.js';
import { keyword, MistakeError, missing, option, optional, type Params, required, text } from '../../syntax/params.js';
import { SchemeBox } from '../../workspace/schemes/scheme-box.js';
import { type Command, defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { defineTableCommand } from '../csv/table-command.js';
import { BAND, CHANGES, ENDS, FIT, IN_FILE, newSchemeFile, schemeFile, statement, STEP, TARGET } from './params.js';
import { presentValues } from './present-values.js';

const traitsOf = (name: string): Pick<Command, 'spelling' | 'menus' | 'summary'> => ({
  spelling: `SCHEME ${name}`,
  menus: [],
  summary: '',
});

function action<P extends Params<Context>>(
  name: string,
  params: P,
  run: Definition<P, Context>['run'],
  confirm?: Definition<P, Context>['confirm'],
): Command {
  return defineCommand({ ...traitsOf(name), params, run, confirm });
}

const editing = (): Promise<typeof import('./editing.js')> => import('./editing.js');
const files = (): Promise<typeof import('./files.js')> => import('./files.js');

const gammaWords = (where: string): ReturnType<typeof statement> =>
  statement(
    'keV [intensity] [E2] [alpha=] [delta=]',
    `Give the energy of the gamma ray ${where}, and any intensity and multipolarity`,
  );

/** With nothing to change, a screen offers the present values of what the marker is on. */
function askForChanges(args: object, { workspace }: Context): undefined {
  if (Object.entries(args).some(([name, value]) => name in CHANGES && value !== undefined)) return;
  const box = workspace.boxes.current;
  const part =
    box instanceof SchemeBox && Object.values(args).every((value) => value === undefined) ? box.selected : undefined;
  const prompt = part && { text: 'Change these or add others, and press Enter', suggestion: presentValues(part) };
  throw new MistakeError(
    'Give what is to change, such as spin=4+',
    ACTIONS.CHANGE.syntax,
    missing(text('changes'), undefined, true, prompt),
  );
}

export const ACTIONS: Record<
  | 'NEW'
  | 'DECAY'
  | 'LEVEL'
  | 'GAMMA'
  | 'ABOVE'
  | 'BELOW'
  | 'BAND'
  | 'CHANGE'
  | 'DELETE'
  | 'SELECT'
  | 'DETAIL'
  | 'CHECK'
  | 'FIT',
  Command
> = {
  NEW: action(
    'NEW',
    { file: required(newSchemeFile), nuclide: optional(text('nuclide')), spin: STEP.spin },
    async (args, context) => (await files()).begin(args, context),
  ),
  DECAY: action(
    'DECAY',
    {
      nuclide: required(text('nuclide')),
      min: option(numberFrom('percent', 0, 100)),
      daughter: option(text('nuclide')),
      out: option(newSchemeFile),
    },
    async (args, context) => (await files()).decay(args, context),
  ),
  LEVEL: action(
    'LEVEL',
    {
      words: statement('keV [spin] [K=] [half-life]', 'Give the energy of the new level, and any spin'),
      ...BAND,
      ...IN_FILE,
    },
    async (args, context) => (await editing()).level(args, context),
  ),
  GAMMA: action('GAMMA', { words: gammaWords('between two levels'), ...ENDS, ...IN_FILE }, async (args, context) =>
    (await editing()).gamma(args, context),
  ),
  ABOVE: action('ABOVE', { words: gammaWords('from a new level above'), ...STEP }, async (args, context) =>
    (await editing()).step(1, args, context),
  ),
  BELOW: action('BELOW', { words: gammaWords('to a new level below'), ...STEP }, async (args, context) =>
    (await editing()).step(-1, args, context),
  ),
  BAND: action(
    'BAND',
    {
      words: statement(
        'name keV [spin]',
        'Give the name of the new band, and the energy and any spin of its first level',
      ),
      ...IN_FILE,
    },
    async (args, context) => (await editing()).band(args, context),
  ),
  CHANGE: action(
    'CHANGE',
    { ...CHANGES, ...TARGET },
    async (args, context) => (await editing()).change(args, context),
    askForChanges,
  ),
  DELETE: action('DELETE', { ...BAND, ...TARGET }, async (args, context) => (await editing()).remove(args, context)),
  SELECT: action(
    'SELECT',
    { words: statement('keV|spin', 'Give the energy of a gamma ray or a level, or a spin') },
    async ({ words }, context) => (await import('./looking.js')).select(words.join(' '), context),
  ),
  DETAIL: action('DETAIL', {}, async (_, context) => (await import('./looking.js')).detail(context)),
  CHECK: defineTableCommand({
    ...traitsOf('CHECK'),
    params: { name: optional(schemeFile), ...IN_FILE, show: option(keyword('FAULTS', 'ALL')) },
    run: async ({ name, file = name, show }, context) =>
      (await import('./looking.js')).check(file, show === 'ALL', context),
  }),
  FIT: defineTableCommand({
    ...traitsOf('FIT'),
    params: FIT,
    alsoShows: true,
    run: async (args, context) => (await import('./fitting.js')).fit(args, context),
  }),
};
