import { Group } from '../../access/caller.js';
import { SHELL_WELCOME } from '../../scripting/shell.js';
import { message } from '../../syntax/outcome.js';
import { anyOf, text } from '../../syntax/params.js';
import { defineCommand } from '../core/command.js';
import { ANYWHERE } from './script-command.js';

export const scriptCommand = defineCommand({
  ...ANYWHERE,
  spelling: 'SCRIPT',
  summary: 'Go to the JavaScript prompt and back, or evaluate one line',
  params: { words: anyOf(text('"code"')) },
  unavailable: ({ caller }) => (caller.group === Group.shell ? undefined : 'The script prompt is for users of group 3'),
  async run({ words }, context) {
    const { workspace } = context;
    const { shell } = workspace;
    if (words.length > 0) {
      const { runner } = await import('./runner.js');
      return shell.enter(words.join(' '), context, () => runner.newScript('prompt', context));
    }
    if (workspace.shell.prompt !== undefined || !workspace.hasScreen) {
      shell.close();
      workspace.goHome(workspace.tab);
      return message(workspace.hasScreen ? '' : 'With no screen, give the code: SCRIPT "1 + 1"');
    }
    shell.open();
    return message(SHELL_WELCOME);
  },
});
