import { isReadingManual } from '../../src/commands/help/browse.js';
import { greetingFor } from '../../src/commands/log/handover.js';
import { noticesOf, type Outcome } from '../../src/syntax/outcome.js';
import type { Capture } from '../../src/workspace/panels/panels.js';
import { inside } from '../panels/border.js';
import { captured } from '../panels/capture.js';
import type { Key } from '../terminal/keys.js';
import type { Mouse } from '../terminal/mouse.js';
import type { Line, Viewport } from '../text/line.js';
import { WHEEL_ROWS } from '../widgets/list-box.js';
import { Dialogs } from './dialogs.js';
import { lineForMouse } from './display-mouse.js';
import { Scroller, wholeDisplay } from './display.js';
import { KeyRouter } from './key-router.js';
import { MessageLine } from './message-line.js';
import { routeMouse } from './pointer.js';
import { viewportOf } from './presenter.js';
import { Printout } from './printout.js';
import { Prompt, promptLead } from './prompt.js';
import { drawRegions, type Regions } from './regions.js';
import { type Notice, Runner, type RunnerListener } from './runner.js';
import { hasDisplay, type Login, type PortServices, type Scene } from './scene.js';
import { TypeAhead } from './type-ahead.js';
import { TypedWord } from './typed-word.js';

const QUESTION_WAITS: Notice = { tone: 'error', text: 'A question waits until you finish this line, or press Ctrl-X.' };

export interface ConsoleHost extends Pick<RunnerListener, 'ended'> {
  loggedOut: () => void;
  /** Takes a key that was typed ahead, as the terminal may have been locked meanwhile. */
  passKey: (key: Key) => void;
}

/** One login's console. It joins the prompt, the dialogs and the display to the commands that they run. */
export class ConsoleScene implements Scene {
  readonly runner: Runner;
  private readonly prompt: Prompt;
  private readonly dialogs: Dialogs;
  private readonly messages: MessageLine;
  private readonly router: KeyRouter;
  private readonly word: TypedWord;
  private readonly scroller: Scroller;
  /** Only a printing terminal has one. */
  private printout: Printout | undefined;
  private readonly typedAhead = new TypeAhead();
  /** As last drawn, which is what the user points at. */
  private regions: Regions | undefined;
  /** How often frames had been raised when the last command began. */
  private raisings = 0;

  constructor(
    private readonly portServices: PortServices,
    login: Login,
    host: ConsoleHost,
  ) {
    this.scroller = new Scroller(login.workspace);
    this.messages = new MessageLine(portServices);
    const notify = this.messages.show;
    this.runner = new Runner(portServices, login, {
      notice: notify,
      finished: (outcome) => {
        const { view, result } = outcome;
        if (view !== 'message') this.scroller.rewind();
        if (!login.workspace.loggedOut) this.present(outcome);
        const texts = [...(view === 'message' ? [result.message] : []), ...noticesOf(outcome)];
        const text = texts.filter(Boolean).join(/[.?]$/.test(texts[0] ?? '') ? ' ' : '. ');
        notify(texts.length > 0 ? { tone: 'plain', text } : undefined);
        if (!this.printout) this.dialogs.follow(outcome);
      },
      ended: host.ended,
      wants: (line, item) => {
        if (!this.printout) this.dialogs.select(line, item);
        return !this.printout;
      },
      started: () => {
        const { frames } = this.dialogs;
        [this.raisings, frames.standsAside] = [frames.panels.raisings, false];
        notify(undefined);
      },
      released: () => {
        this.word.resume();
        if (this.runner.context.workspace.loggedOut) host.loggedOut();
        else for (const key of this.typedAhead.takeAll()) host.passKey(key);
        portServices.refresh();
      },
    });
    this.prompt = new Prompt(this.runner, portServices.timers, notify);
    this.dialogs = new Dialogs(this.runner, {
      notify,
      offer: (line) => this.offer(line),
      refresh: portServices.refresh,
      lineIsEmpty: () => this.prompt.empty,
      hasDisplay: () => hasDisplay(portServices),
    });
    this.router = new KeyRouter(portServices, this.runner, this.prompt, this.dialogs, this.scroller, this.messages);
    const { runner, router, prompt, dialogs, scroller } = this;
    this.word = new TypedWord(portServices, { runner, router, prompt, dialogs, scroller, notify });
    this.runner.isTyping = () => this.router.isTyping;
    this.dialogs.frames.panels.screen = {
      displaySize: () => {
        const { width, height } = inside(this.draw(this.viewport).display);
        return { width, height };
      },
      capture: (part) => this.capture(part),
      submit: (line) => this.runner.submit(line),
    };
    this.startPrintout();
    const greeting = greetingFor(portServices.engine);
    if (greeting) notify({ tone: 'plain', text: greeting, renew: () => greetingFor(portServices.engine) });
  }

  get busy(): boolean {
    return this.runner.busy || this.dialogs.busy;
  }

  /** On the AUTOFILL tab there is nothing to point at, and the mouse is left to select text. */
  get wantsMouse(): boolean {
    const { runner, dialogs } = this;
    const { covers, panels } = dialogs.frames;
    const hasDialog = covers || panels.icons.length > 0 || (dialogs.selector ?? dialogs.panel) !== undefined;
    return runner.context.workspace.tab !== 'AUTOFILL' || hasDialog || isReadingManual(runner.context);
  }

  /** What stands above the prompt. */
  get notice(): Notice | undefined {
    return this.messages.notice;
  }

  /** The latest refusal or failure, even if it is no longer shown. */
  get lastError(): Notice | undefined {
    return this.messages.lastError;
  }

  /** The terminal is locked or lost. */
  leave(): void {
    this.word.keep();
    this.runner.setAway(true);
  }

  /** The user is back, perhaps on another kind of terminal, and is told `news`. */
  resume(news: readonly string[]): void {
    const rest = this.prompt.putAway() ? ['Ctrl-A brings back the line that you were typing.'] : [];
    this.router.forgetTyping();
    this.dialogs.card = undefined;
    this.startPrintout();
    const text = [...news, ...rest].join('\n');
    if (text !== '') this.messages.show({ tone: 'plain', text });
    this.runner.context.workspace.panels.changed();
  }

  key(key: Key): void {
    const { keyRecorder } = this.runner.context.workspace;
    const { timers, terminal } = this.portServices;
    const before = keyRecorder && { promptWasEmpty: this.prompt.empty, nowMs: timers.nowMs(), size: terminal.size };
    const stops = key.name === 'C-c' && this.runner.stoppable;
    // A key that waits is recorded when its turn comes, and never if it turns out to be a password.
    const waits = !stops && this.runner.holdsPrompt;
    // Enter is noted first, as its command may end the recording.
    if (before && !waits && key.name === 'enter') keyRecorder.key(key, before, false);
    if (stops) {
      this.typedAhead.discard();
      this.dialogs.card = undefined;
      this.runner.interrupt();
    } else if (waits) {
      this.typedAhead.add(key);
    } else if (!this.word.take(key) && key.mouse) {
      routeMouse(key.mouse, this.regions?.targets ?? []);
    }
    if (before && !waits && key.name !== 'enter') keyRecorder.key(key, before, !this.prompt.empty);
    this.portServices.refresh();
  }

  draw(viewport: Viewport): Regions {
    const { runner, prompt, scroller, dialogs } = this;
    const said = this.messages.notice;
    const notice = runner.questionWaits ? QUESTION_WAITS : said?.text ? said : prompt.reminder;
    const { keysPage } = this.router;
    const { context, question } = runner;
    const { abilities } = this.portServices.terminal;
    const state = { context, question, editor: prompt.editor, scroller, notice, abilities, dialogs, keysPage };
    const click = (line: string): void => void this.offer(line);
    return (this.regions = drawRegions({ ...state, click, mouseOnDisplay: this.mouseOnDisplay }, viewport));
  }

  inputLine(): string {
    const { question, holdsPrompt, context } = this.runner;
    if (holdsPrompt) return '';
    if (question) return `${question.text} (y/n) `;
    const popup = this.prompt.midLine ? undefined : this.dialogs.frames.popup;
    return popup?.inputLine ?? `${promptLead(context)}${this.prompt.editor.text}`;
  }

  dispose(): void {
    this.word.keep();
    this.prompt.stopLimit();
    this.dialogs.dispose();
    this.runner.dispose();
    this.messages.dispose();
  }

  private get viewport(): Viewport {
    return viewportOf(this.portServices.terminal);
  }

  private startPrintout(): void {
    const { portServices, runner, dialogs } = this;
    this.printout?.dispose();
    this.printout = hasDisplay(portServices) ? undefined : new Printout(portServices, runner.context, dialogs.frames);
  }

  private capture(part: string): Capture {
    const { viewport } = this;
    const regions = this.draw(viewport);
    const whole = (): Line[] => wholeDisplay(this.runner.context, regions.display);
    return captured(part, { ...regions, viewport, displayLines: whole }, this.dialogs.frames);
  }

  /** A report must be seen, so frames make way for it unless the same command has opened one. */
  private present(outcome: Outcome): void {
    const { panels, front } = this.dialogs.frames;
    const raised = panels.raisings !== this.raisings;
    if (this.printout) this.printout.follow(outcome, raised);
    else if (front && !raised && (outcome.view !== 'message' || outcome.form))
      panels.lowered.add(this.runner.context.workspace.tab);
  }

  private offer(line: string): boolean {
    const result = this.runner.submit(line);
    if (result === 'unfinished') this.prompt.begin(line);
    return result !== 'wrong';
  }

  private readonly mouseOnDisplay = (event: Mouse, viewport: Viewport): void => {
    if (event.kind === 'press') this.dialogs.blur();
    const line = lineForMouse(event, this.runner.context, viewport, this.scroller.top);
    if (line !== undefined) this.runner.submit(line);
    else if (event.by) this.scroller.roll(event.by * WHEEL_ROWS);
  };
}
