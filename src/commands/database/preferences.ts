import { isPrivileged, standingOf } from '../../access/caller.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import { keyword, optional } from '../../syntax/params.js';
import { databaseOf } from '../../workspace/database/open.js';
import { NAMING_POLICIES } from '../../workspace/database/settings.js';
import { logChange } from '../../workspace/log/changes.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { ON_ITEMS } from './editing.js';

async function undoLatest(context: Context): Promise<Outcome> {
  const { label, remarks } = await databaseOf(context).undoInBackground();
  logChange(context, 'save', `Undone: ${label}`);
  const more = remarks.length > 1 ? ` (and ${counted(remarks.length - 1, 'other')})` : '';
  return message(`Undone: ${label}${remarks[0] ? `. ${remarks[0]}${more}` : ''}`, { undone: label, remarks });
}

export const undo = defineCommand({
  ...ON_ITEMS,
  spelling: 'UNDO',
  summary: 'Undo your last change, list what can be undone, or free its disk space',
  views: ['undoable'],
  keys: [
    {
      key: 'u',
      args: '',
      hint: 'u undo',
      common: true,
      when: ({ workspace }) => workspace.boxes.current !== undefined,
    },
  ],
  params: { action: optional(keyword('LIST', 'PURGE')) },
  confirm({ action }, { caller }) {
    if (action !== 'PURGE') return undefined;
    if (!isPrivileged(caller)) throw new UserError(`${standingOf(caller)}, and so cannot delete for good`);
    return 'Delete for good all the files that UNDO keeps here, for every user?';
  },
  async run({ action }, context) {
    const database = databaseOf(context);
    if (action === 'LIST') return { view: 'undoable', result: { steps: database.undoable() } };
    if (action === 'PURGE') {
      const bytes = await database.purge(context.engine ? [context.engine.site.dataDirectory] : []);
      const done = `Purged what UNDO kept, which frees ${(bytes / 2 ** 20).toFixed(1)} MiB`;
      logChange(context, 'delete', done);
      return message(done, { bytes });
    }
    // Few changes to files can be redone, so the u that begins a typed word must not undo one.
    const stored = context.tentative?.isOpen ? database.latestStored() : undefined;
    if (stored === undefined) return undoLatest(context);
    return { ...message(''), followUp: { question: `Undo "${stored}"?`, run: () => undoLatest(context) } };
  },
});

export const redo = defineCommand({
  ...ON_ITEMS,
  spelling: 'REDO',
  summary: 'Redo a change to a figure or a level scheme that UNDO took back',
  params: {},
  confirm: (_, context) => context.workspace.redoSteps.latest?.question?.(context),
  async run(_, context) {
    const { redoSteps } = context.workspace;
    const step = redoSteps.latest;
    if (!step)
      throw new UserError('There is nothing to redo: REDO follows the UNDO of a change to a figure or a level scheme');
    await step.redo(context);
    redoSteps.remove(step);
    return message(`Redone: ${step.label}`, { redone: step.label });
  },
});

export const confirm = defineCommand({
  ...ON_ITEMS,
  spelling: 'CONFIRM',
  summary: 'Choose whether to be asked before items are deleted or overwritten',
  params: { state: optional(keyword('ON', 'OFF')) },
  run({ state }, { workspace: { database: settings } }) {
    if (state) settings.confirm = state === 'ON';
    const meaning = settings.confirm ? 'ON: you are asked first' : 'OFF: you are not asked, and UNDO still works';
    return message(`CONFIRM is ${meaning}`, { confirm: settings.confirm });
  },
});

const MEANINGS = {
  NUMBER: 'items made from ge are named ge1, then ge2',
  PADDED: 'items made from ge are named ge01, then ge02',
  ASK: 'you give every name',
} as const;

export const naming = defineCommand({
  ...ON_ITEMS,
  spelling: 'NAMING',
  summary: 'Choose how new items are named when you give no name',
  params: { policy: optional(keyword(...NAMING_POLICIES)) },
  run({ policy }, { workspace: { database: settings } }) {
    if (policy) settings.naming = policy;
    return message(`NAMING is ${settings.naming}: ${MEANINGS[settings.naming]}`, { naming: settings.naming });
  },
});
