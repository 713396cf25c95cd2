// The script prompt, where each line is JavaScript and variables last.
import { message, type Outcome, type Report } from '../syntax/outcome.js';
import type { ScriptContext, ScriptLogin } from './context.js';
import type { Script } from './script.js';
import { Transcript } from './transcript.js';

const PROMPTS = { fresh: 'js', continued: '...' };
export const SHELL_WELCOME =
  'JavaScript prompt. A line that begins with a command in capitals runs that command. Type SCRIPT to leave.';

/** Whether brackets are still open at the end of some source. Strings and comments are passed over. */
function isUnfinished(source: string): boolean {
  const bare = source.replace(/\/\/.*|\/\*[^]*?\*\/|(["'`])(?:\\.|(?!\1)[^\\])*\1/g, '');
  return bare.split(/[([{]/).length > bare.split(/[)\]}]/).length;
}

export class Shell {
  /** What the prompt shows in place of the user's name, while it is open. */
  prompt: string | undefined;
  private script: Script | undefined;
  private readonly transcript = new Transcript();
  private begun: string[] = [];

  constructor(private readonly workspace: ScriptLogin) {
    workspace.on('interrupt', () => this.keepBegun([]));
  }

  open(): void {
    this.prompt = PROMPTS.fresh;
  }

  close(): void {
    this.prompt = undefined;
    this.begun = [];
  }

  get continues(): boolean {
    return this.begun.length > 0;
  }

  async enter(line: string, context: ScriptContext, newScript: () => Script): Promise<Outcome> {
    const { workspace } = this;
    const lines = [...this.begun, line];
    const source = lines.join('\n');
    // A printing terminal has its own record of what went before.
    const keepsRecord = workspace.hasScreen && context.terminal?.abilities.kind !== 'dumb';
    const transcript = keepsRecord ? this.transcript : new Transcript();
    const keep = (report: Report): void => {
      transcript.add(report);
      workspace.emit('changed');
    };
    // Where output streams, what was printed before a failure has already arrived.
    const print = (!workspace.hasScreen && context.scriptDepth === undefined && context.print) || keep;
    if (keepsRecord) {
      keep({ view: 'text', result: { text: `${this.prompt ?? PROMPTS.fresh}> ${line}` } });
      workspace.shown.set(workspace.tab, transcript.end);
    }
    this.keepBegun(this.prompt !== undefined && isUnfinished(source) ? lines : []);
    if (this.continues) return message('');
    const script = this.started(newScript);
    const value = await script.perform({ name: 'prompt', source, show: true }, { ...context, print });
    if (typeof value === 'string') await print({ view: 'text', result: { text: value } });
    return keepsRecord
      ? message('')
      : { view: 'transcript', result: { output: transcript.output, omitted: transcript.omitted } };
  }

  private keepBegun(lines: string[]): void {
    this.begun = lines;
    if (this.prompt !== undefined) this.prompt = this.continues ? PROMPTS.continued : PROMPTS.fresh;
  }

  private started(newScript: () => Script): Script {
    if (!this.script) {
      this.script = newScript();
      this.script.hold('variables', () => (this.script = undefined));
    }
    return this.script;
  }
}
