import { message } from '../../syntax/outcome.js';
import { keyword, optional } from '../../syntax/params.js';
import { modeOf } from '../../workspace/log/mode.js';
import { defineCommand } from '../core/command.js';

const MEANINGS = { novice: 'errors are explained, with an example', expert: 'errors are brief' };

export const mode = defineCommand({
  spelling: 'Mode',
  unrecorded: true,
  menus: ['LOG'],
  summary: 'Choose how much an error explains',
  needs: 'screen',
  params: { level: optional(keyword('NOVICE', 'EXPERT')) },
  run({ level }, context) {
    const chosen = level === undefined ? modeOf(context) : level === 'NOVICE' ? 'novice' : 'expert';
    context.workspace.log.mode = chosen;
    context.engine?.usageStatistics.setMode(context.caller.user, chosen);
    return message(`MODE is ${chosen.toUpperCase()}: ${MEANINGS[chosen]}.`, { mode: chosen });
  },
});
