import type { CommandRun } from '../syntax/command-run.js';
import type { ScriptLogin } from './context.js';
import { withAnswers } from './kept-answers.js';

const MAX_LINES = 5000;

export interface Macro {
  lines: string[];
  /** The commands that make the box that was current at its start, as it then was. None if there was no box. */
  firstBox: string[];
  /** Whether a box was open at any time. */
  hadBoxes: boolean;
}

/** Keeps the commands of one login that succeed, whether they were typed, pressed or clicked. */
export class MacroRecorder {
  macro: Macro | undefined;
  private taking: Macro | undefined;

  private currentBox = 0;

  constructor(
    private readonly login: ScriptLogin,
    private readonly boxes: { currentNumber: number },
  ) {
    login.on('commandRan', (run) => this.add(run));
  }

  get recording(): boolean {
    return this.taking !== undefined;
  }

  /** What has been recorded so far. */
  get lines(): readonly string[] {
    return this.taking?.lines ?? [];
  }

  start(firstBox: string[]): void {
    this.currentBox = this.boxes.currentNumber;
    this.taking = { lines: [], firstBox, hadBoxes: this.currentBox > 0 };
  }

  /** Gives the number of commands. A recording of none leaves the macro before it. */
  stop(): number {
    const { length } = this.lines;
    if (length > 0) this.macro = this.taking;
    this.taking = undefined;
    return length;
  }

  private add({ command, line, outcome, scripted, given }: CommandRun): void {
    const wasCurrent = this.currentBox;
    this.currentBox = this.boxes.currentNumber;
    // An option panel is not opened again, as each change in it is a command of its own.
    const opensPanel = outcome?.form !== undefined && line === command?.name;
    if (!this.taking || !given || scripted || command?.unrecorded || opensPanel) return;
    this.taking.hadBoxes ||= this.currentBox > 0;
    // A click names its box, but on a replay the box in hand may have another number.
    const kept = given.line.replace(new RegExp(` box=${wasCurrent}$`), '');
    if (this.taking.lines.push(withAnswers(kept, given.answers)) < MAX_LINES) return;
    this.login.emit('news', `The recording has stopped, at ${this.stop()} commands.`, 'error');
  }
}
