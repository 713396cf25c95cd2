import { UserError } from '../../common/errors.js';
import { keyword, option, optional, text } from '../../syntax/params.js';
import { newName } from '../../workspace/database/names.js';
import { defineTableCommand } from '../csv/table-command.js';
import { checkMayUseSlurm } from './slurm-options.js';

export const sorts = defineTableCommand({
  spelling: 'SORTS',
  menus: ['SPY'],
  summary: 'List, collect or cancel the sorts that were sent to Slurm',
  unlisted: true,
  alsoShows: true,
  params: { action: optional(keyword('COLLECT', 'CANCEL')), id: optional(text('sort')), out: option(newName('DIR')) },
  hasTable: ({ action }) => action === 'COLLECT',
  async run({ action, id, out }, context) {
    if (out !== undefined && action !== 'COLLECT') throw new UserError('out= is only for SORTS COLLECT');
    if (action) checkMayUseSlurm(context);
    const { cancelStored, collectStored, listStored } = await import('./stored-sorts.js');
    if (action === 'COLLECT') return collectStored(context, id, out);
    if (!action) return listStored(context);
    if (id === undefined) throw new UserError('Say which sort to cancel. SORTS lists them');
    return cancelStored(context, id);
  },
});
