import { UserError } from '../../common/errors.js';
import { printable } from '../../common/words.js';
import { siteStateOf } from '../../scripting/context.js';
import { message } from '../../syntax/outcome.js';
import { rest, text } from '../../syntax/params.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';

function mayReport(context: Context): boolean {
  return siteStateOf(context).bugReports.take(`${context.scriptDepth ? 'script' : 'typed'} ${context.caller.user}`);
}

export const bug = defineCommand({
  spelling: 'Bug',
  menus: ['LOG'],
  summary: 'Report a fault in egam, or something that gets in your way',
  privateText: true,
  prose: true,
  params: { words: rest(text('text')) },
  async run({ words }, context) {
    const complaint = printable(words.join(' ')).trim();
    if (complaint === '') throw new UserError('Say what went wrong');
    if (!mayReport(context))
      throw new UserError('Not reported, as you have just made several reports. Try again in ten minutes');
    const { fileBug } = await import('./bug-delivery.js');
    const { file, mailed, trouble } = await fileBug(complaint, context);
    const mail = mailed ? 'and has been mailed' : trouble ? 'but could not be mailed' : 'for you to send on';
    return message(`The report is in ${file}, ${mail}${trouble ? ` (${trouble})` : ''}.`, { file, mailed });
  },
});
