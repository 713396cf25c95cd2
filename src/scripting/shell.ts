// The script prompt, where each line is JavaScript and variables last.
import { Group } from '../access/caller.js';
import { defineCommand } from '../commands/core/command.js';
import type { Context } from '../commands/core/context.js';
import { message, type Outcome, type Report } from '../syntax/outcome.js';
import { anyOf, text } from '../syntax/params.js';
import type { Workspace } from '../workspace/workspace.js';
import { ANYWHERE } from '../commands/scripts/passing-on.js';
import type { Script } from './script.js';
import { Transcript } from './transcript.js';

const PROMPTS = { fresh: 'js', continued: '...' };
export const SHELL_WELCOME =
  'JavaScript prompt. A line that begins with a command in capitals is that command. SCRIPT leaves.';

/** Whether brackets are still open at the end of some source. Strings and comments are passed over. */
function isUnfinished(source: string): boolean {
  const bare = source.replace(/\/\/.*|\/\*[^]*?\*\/|(["'`])(?:\\.|(?!\1)[^\\])*\1/g, '');
  return bare.split(/[([{]/).length > bare.split(/[)\]}]/).length;
}

export class Shell {
  private script: Script | undefined;
  private readonly transcript = new Transcript();
  private begun: string[] = [];

  constructor(private readonly workspace: Workspace) {
    workspace.on('interrupt', () => this.keepBegun([]));
  }

  open(): void {
    this.workspace.scriptPrompt = PROMPTS.fresh;
  }

  close(): void {
    this.workspace.scriptPrompt = undefined;
    this.begun = [];
  }

  get continues(): boolean {
    return this.begun.length > 0;
  }

  async enter(line: string, context: Context): Promise<Outcome> {
    const { workspace } = this;
    const lines = [...this.begun, line];
    const source = lines.join('\n');
    // A printing terminal has its own record of what went before.
    const keepsRecord = workspace.hasScreen && context.terminal?.abilities.kind !== 'dumb';
    const transcript = keepsRecord ? this.transcript : new Transcript();
    const print = (report: Report): void => {
      transcript.add(report);
      workspace.emit('changed');
    };
    if (keepsRecord) {
      print({ view: 'text', result: { text: `${workspace.scriptPrompt ?? PROMPTS.fresh}> ${line}` } });
      workspace.shown.set(workspace.tab, transcript.end);
    }
    this.keepBegun(workspace.scriptPrompt !== undefined && isUnfinished(source) ? lines : []);
    if (this.continues) return message('');
    const script = await this.started(context);
    const value = await script.perform({ name: 'prompt', source, show: true }, { ...context, print });
    if (typeof value === 'string') print({ view: 'text', result: { text: value } });
    return keepsRecord
      ? message('')
      : { view: 'transcript', result: { output: transcript.output, omitted: transcript.omitted } };
  }

  private keepBegun(lines: string[]): void {
    this.begun = lines;
    if (this.workspace.scriptPrompt !== undefined)
      this.workspace.scriptPrompt = this.continues ? PROMPTS.continued : PROMPTS.fresh;
  }

  private async started(context: Context): Promise<Script> {
    const { Script } = await import('./script.js');
    if (!this.script) {
      this.script = new Script('prompt', context);
      this.script.hold('variables', () => (this.script = undefined));
    }
    return this.script;
  }
}

export const scriptCommand = defineCommand({
  ...ANYWHERE,
  spelling: 'SCRIPT',
  summary: 'Go to the JavaScript prompt and back, or evaluate one line',
  params: { words: anyOf(text('"code"')) },
  unavailable: ({ caller }) => (caller.group === Group.shell ? undefined : 'The script prompt is for users of group 3'),
  run({ words }, context) {
    const { workspace } = context;
    const shell = workspace.part(Shell);
    if (words.length > 0) return shell.enter(words.join(' '), context);
    if (workspace.scriptPrompt !== undefined || !workspace.hasScreen) {
      shell.close();
      workspace.goHome(workspace.tab);
      return message(workspace.hasScreen ? '' : 'With no screen, give the code: SCRIPT "1 + 1"');
    }
    shell.open();
    return message(SHELL_WELCOME);
  },
});
