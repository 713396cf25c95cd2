// One login's frames and pop-up dialogs, as plain data. screens/panels draws them.
import { UserError } from '../../common/errors.js';
import type { ScreenRow } from '../../figures/dump/index.js';
import type { ScriptLogin } from '../../scripting/context.js';
import type { Script } from '../../scripting/script.js';
import type { Tab } from '../../syntax/command.js';
import type { Look, Rows } from './specs.js';
import { sameName } from './tree.js';

/** Calls a frame's script on a period. */
export interface FrameRefresher {
  /** The call that is under way. */
  readonly running: Promise<void> | undefined;
  /** Why the frame is out of date, if it is. */
  readonly trouble: 'waiting' | 'not updating' | undefined;
  /** Starts or stops the clock, to suit the frame as it now is. */
  review: () => void;
  /** Tries again after a failure. */
  resume: () => void;
}

export interface Frame {
  name: string;
  look: Look;
  rows: Rows;
  tab: Tab;
  open: boolean;
  /** From the corner of the DISPLAY. */
  place: { x: number; y: number } | 'centre';
  /** Otherwise the frame widens to hold its footer. */
  cutsFooter: boolean;
  /** Absent from an information frame, which outlives its script. */
  owner?: { script: Script; refresher: FrameRefresher; release: () => void };
}

export interface Popup {
  tab: Tab;
  title: string;
  text: string;
  /** Of the text, in columns. */
  width: number;
  buttons: string[];
  /** The button that Enter presses at first, or -1. */
  preferred: number;
  /** -1 is Esc. */
  answer: (button: number) => void;
}

/** A part of the screen as lines of text, and as rows that keep their looks. */
export interface Capture {
  lines: readonly string[];
  rows: readonly ScreenRow[];
}

/** What a console lends to the commands. */
export interface ScreenLink {
  displaySize: () => { width: number; height: number };
  /** A part of the screen, as SAVESCREEN names it. */
  capture: (part: string) => Capture;
  /** Runs a line as if it were typed, so that it prompts for what it lacks. */
  submit: (line: string) => void;
}

const MAX_FRAMES = 12;
const MAX_DIAGNOSTICS = 500;

export class Panels {
  /** From the back to the front. */
  frames: Frame[] = [];
  readonly popups: Popup[] = [];
  /** The tabs whose frames have made way for a report. */
  readonly lowered = new Set<Tab>();
  readonly diagnostics: string[] = [];
  /** Counts the times that a frame has been brought to the front. */
  raisings = 0;
  screen: ScreenLink | undefined;

  constructor(private readonly workspace: ScriptLogin) {
    const review = (): void => this.frames.forEach(({ owner }) => owner?.refresher.review());
    workspace.on('commandRan', review).on('changed', review);
  }

  get visible(): Frame[] {
    const { tab } = this.workspace;
    return this.lowered.has(tab) ? [] : this.frames.filter((frame) => frame.open && frame.tab === tab);
  }

  get icons(): Frame[] {
    const { visible } = this;
    return this.frames.filter((frame) => frame.tab === this.workspace.tab && !visible.includes(frame));
  }

  get popup(): Popup | undefined {
    return this.popups.findLast(({ tab }) => tab === this.workspace.tab);
  }

  find(name: string): Frame | undefined {
    return this.frames.find((frame) => sameName(frame.name, name));
  }

  named(name: string): Frame {
    const frame = this.find(name);
    if (!frame) throw new UserError(`There is no frame "${name}": PANEL lists them`);
    return frame;
  }

  /** Opens a new frame, which takes the place of any that has its name. */
  add(given: Pick<Frame, 'name' | 'look' | 'rows'>, own?: (frame: Frame) => Frame['owner']): void {
    const earlier = this.find(given.name);
    if (!earlier && this.frames.length >= MAX_FRAMES) {
      throw new UserError(`A login can have at most ${MAX_FRAMES} frames: remove one with FRAME DESTROY`);
    }
    const { length } = this.visible;
    const place = earlier?.place ?? { x: 2 * length, y: length };
    const frame: Frame = { ...given, tab: this.workspace.tab, open: true, place, cutsFooter: false };
    frame.owner = own?.(frame);
    if (earlier) this.destroy(earlier);
    this.raise(frame);
  }

  /** Opens a frame at the front of the current tab. */
  raise(frame: Frame): void {
    const { tab } = this.workspace;
    this.frames = [...this.frames.filter((each) => each !== frame), Object.assign(frame, { tab, open: true })];
    this.lowered.delete(tab);
    this.raisings++;
    frame.owner?.refresher.resume();
    this.changed();
  }

  close(frame: Frame): void {
    frame.open = false;
    this.changed();
  }

  move(frame: Frame, place: Frame['place']): void {
    frame.place = place;
    this.changed();
  }

  destroy(frame: Frame): void {
    if (!this.frames.includes(frame)) return;
    this.frames = this.frames.filter((each) => each !== frame);
    frame.owner?.refresher.review();
    frame.owner?.release();
    this.changed();
  }

  diagnose(source: string, text: string): void {
    const lines = text.split('\n').slice(-MAX_DIAGNOSTICS);
    this.diagnostics.push(...lines.map((line) => `${source}: ${line.slice(0, 500)}`));
    this.diagnostics.splice(0, this.diagnostics.length - MAX_DIAGNOSTICS);
  }

  changed(): void {
    this.workspace.emit('changed');
  }
}
