import type { CommandRun } from '../syntax/command-run.js';
import type { ScriptLogin } from './context.js';

const MAX_LINES = 5000;

export interface Macro {
  lines: string[];
  /** How many more boxes there were at its end. */
  boxesOpened: number;
}

/** Keeps the commands of one login that succeed, whether they were typed, pressed or clicked. */
export class MacroRecorder {
  macro: Macro | undefined;
  private taking: { lines: string[]; boxesBefore: number } | undefined;

  private currentBox = 0;

  constructor(
    private readonly login: ScriptLogin,
    private readonly boxes: { all: readonly unknown[]; currentNumber: number },
  ) {
    login.on('commandRan', (run) => this.add(run));
  }

  get recording(): boolean {
    return this.taking !== undefined;
  }

  start(): void {
    this.currentBox = this.boxes.currentNumber;
    this.taking = { lines: [], boxesBefore: this.boxes.all.length };
  }

  /** Gives the number of commands. A recording of none leaves the macro before it. */
  stop(): number {
    const { lines = [], boxesBefore = 0 } = this.taking ?? {};
    if (lines.length > 0) this.macro = { lines, boxesOpened: Math.max(0, this.boxes.all.length - boxesBefore) };
    this.taking = undefined;
    return lines.length;
  }

  private add({ command, line, outcome, scripted }: CommandRun): void {
    const wasCurrent = this.currentBox;
    this.currentBox = this.boxes.currentNumber;
    if (!this.taking || !outcome || scripted || command?.unrecorded) return;
    // A click names its box, but on a replay the box in hand may have another number.
    if (this.taking.lines.push(line.replace(new RegExp(` box=${wasCurrent}$`), '')) < MAX_LINES) return;
    this.login.emit('news', `The recording has stopped, at ${this.stop()} commands.`, 'error');
  }
}
