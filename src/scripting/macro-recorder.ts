import type { Context } from '../commands/core/context.js';
import type { Deed } from '../syntax/command-run.js';
import type { Workspace } from '../workspace/workspace.js';

/** Commands about the recording or the login, and not part of the work. */
const UNRECORDED = ['RECORD', 'REPLAY', 'MACRO', 'HELP', 'TUTORIAL', 'QUIT'];
const MOST_LINES = 5000;

export interface Macro {
  lines: string[];
  /** How many more boxes there were at its end. */
  boxesOpened: number;
}

/** Keeps the commands of one login that succeed, whether they were typed, pressed or clicked. */
export class Recorder {
  macro: Macro | undefined;
  private taking: { lines: string[]; boxesBefore: number } | undefined;

  private currentBox = 0;

  constructor(private readonly workspace: Workspace) {
    workspace.on('deed', (deed, context) => this.hear(deed, context));
  }

  get recording(): boolean {
    return this.taking !== undefined;
  }

  start(): void {
    this.currentBox = this.numberOfCurrentBox();
    this.taking = { lines: [], boxesBefore: this.workspace.boxes.all.length };
  }

  /** Gives the number of commands. A recording of none leaves the macro before it. */
  stop(): number {
    const { lines = [], boxesBefore = 0 } = this.taking ?? {};
    if (lines.length > 0)
      this.macro = { lines, boxesOpened: Math.max(0, this.workspace.boxes.all.length - boxesBefore) };
    this.taking = undefined;
    return lines.length;
  }

  private numberOfCurrentBox(): number {
    const { all, current } = this.workspace.boxes;
    return all.findIndex((box) => box === current) + 1;
  }

  private hear({ command, line, outcome }: Deed, { scriptDepth }: Context): void {
    const wasCurrent = this.currentBox;
    this.currentBox = this.numberOfCurrentBox();
    if (!this.taking || !outcome || scriptDepth !== undefined || UNRECORDED.includes(command?.name ?? '')) return;
    // A click names its box, but on a replay the box in hand may have another number.
    if (this.taking.lines.push(line.replace(new RegExp(` box=${wasCurrent}$`), '')) < MOST_LINES) return;
    this.workspace.emit('news', `The recording has stopped, at ${this.stop()} commands.`, 'error');
  }
}
