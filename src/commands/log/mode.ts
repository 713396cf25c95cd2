import type { Mode } from '../../engine/log/usage-statistics.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { message } from '../../syntax/outcome.js';
import { keyword, optional } from '../../syntax/params.js';

/** With no site, there is nowhere else to remember it. */
class LoginMode {
  mode: Mode = 'expert';
}

export function modeOf({ engine, caller, workspace }: Context): Mode {
  return engine?.habits.modeOf(caller.user) ?? workspace.part(LoginMode).mode;
}

const MEANINGS = { novice: 'errors are explained, with an example', expert: 'errors are brief' };

export const mode = defineCommand({
  spelling: 'Mode',
  menus: ['LOG'],
  summary: 'Choose how much an error explains',
  needs: 'screen',
  params: { level: optional(keyword('NOVICE', 'EXPERT')) },
  run({ level }, context) {
    const chosen = level === undefined ? modeOf(context) : level === 'NOVICE' ? 'novice' : 'expert';
    context.workspace.part(LoginMode).mode = chosen;
    context.engine?.habits.setMode(context.caller.user, chosen);
    return message(`MODE is ${chosen.toUpperCase()}: ${MEANINGS[chosen]}.`, { mode: chosen });
  },
});
