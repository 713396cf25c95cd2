// Where a script's output goes.
import { live, message, type Outcome, type Report } from '../syntax/outcome.js';
import type { ScriptContext } from './context.js';

export interface ScriptResults {
  /** `value` is what a defined command returned. */
  transcript: { output: Report[]; omitted: number; value?: unknown };
  /** A transcript that is still growing, of which the end is shown. */
  transcriptEnd: { output: Report[] };
}

const MAX_KEPT = { reports: 5000, characters: 1_000_000 };
const MAX_LINE_LENGTH = 10_000;

/** The latest output. An endless script pushes out its own oldest lines. */
export class Transcript {
  readonly output: Report[] = [];
  omitted = 0;
  private readonly sizes: number[] = [];
  private characters = 0;

  add({ view, result }: Report): void {
    if (view === 'text') {
      const lines = result.text.split(/\r?\n/);
      this.omitted += Math.max(0, lines.length - MAX_KEPT.reports);
      for (const line of lines.slice(-MAX_KEPT.reports))
        this.keep({ view, result: { text: line.slice(0, MAX_LINE_LENGTH) } });
    } else if (view !== 'message' || result.message !== '') {
      this.keep({ view, result } as Report);
    }
  }

  get end(): Outcome {
    return live(() => ({ view: 'transcriptEnd', result: { output: this.output } }));
  }

  private keep(report: Report): void {
    const size = JSON.stringify(report.result).length;
    this.output.push(report);
    this.sizes.push(size);
    this.characters += size;
    while (this.output.length > MAX_KEPT.reports || (this.characters > MAX_KEPT.characters && this.output.length > 1)) {
      this.output.shift();
      this.characters -= this.sizes.shift() ?? 0;
      this.omitted++;
    }
  }
}

/**
 * The outcome of work that prints. A screen shows the output as it comes, and keeps it if the work then fails.
 * Of one-line answers a screen shows only the last, unless it `showsAll`.
 */
export async function transcribed<C extends ScriptContext>(
  context: C,
  work: (context: C) => Promise<unknown>,
  showsAll = false,
): Promise<Outcome> {
  const { workspace } = context;
  const transcript = new Transcript();
  const screen = { showsIt: false };
  const print = (report: Report): void => {
    transcript.add(report);
    // Once is enough: the user may well turn to something else.
    if (!screen.showsIt && report.view !== 'message' && context.scriptDepth === undefined)
      workspace.shown.set(workspace.tab, transcript.end);
    screen.showsIt ||= report.view !== 'message';
    workspace.emit('changed');
  };
  // USEBOXES holds until the end of the script that gives it.
  const { usesBoxes } = workspace;
  const ended = work({ ...context, print: context.print ?? print }).finally(() => (workspace.usesBoxes = usesBoxes));
  const value = (await ended) ?? undefined;
  const fields = value === undefined ? {} : { value };
  const { output, omitted } = transcript;
  if (screen.showsIt || (output.length > 1 && (showsAll || !workspace.hasScreen)))
    return { view: 'transcript', result: { output, omitted, ...fields } };
  const last = output.at(-1);
  const said = typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;
  return message(said?.slice(0, MAX_LINE_LENGTH) ?? (last?.view === 'message' ? last.result.message : ''), fields);
}

declare module '../syntax/outcome.js' {
  interface Results extends ScriptResults {}
}
