import { UserError } from '../../common/errors.js';
import { realTimers } from '../../common/timers.js';
import { printable } from '../../common/words.js';
import { Allowance } from '../../common/token-bucket.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { message } from '../../syntax/outcome.js';
import { rest, text } from '../../syntax/params.js';

/** Each report is a file and a mail. */
const REPORTS = { burst: 5, perHour: 6 };
const allowances = new WeakMap<object, Allowance>();

function mayReport({ engine, workspace, caller, scriptDepth }: Context): boolean {
  const allowance = allowances.get(engine ?? workspace) ?? new Allowance(REPORTS, engine?.timers ?? realTimers);
  allowances.set(engine ?? workspace, allowance);
  return allowance.take(`${scriptDepth ? 'script' : 'typed'} ${caller.user}`);
}

export const bug = defineCommand({
  spelling: 'Bug',
  menus: ['LOG'],
  summary: 'Report a fault in egam, or something that gets in your way',
  prose: true,
  params: { words: rest(text('text')) },
  async run({ words }, context) {
    const complaint = printable(words.join(' ')).trim();
    if (complaint === '') throw new UserError('Say what went wrong');
    if (!mayReport(context))
      throw new UserError('Not reported, as you have made several of late. Try again in ten minutes');
    const { fileBug } = await import('./bug-delivery.js');
    const { file, mailed, trouble } = await fileBug(complaint, context);
    const mail = mailed ? 'and has been mailed' : trouble ? 'but could not be mailed' : 'for you to send on';
    return message(`The report is in ${file}, ${mail}${trouble ? ` (${trouble})` : ''}.`, { file, mailed });
  },
});
