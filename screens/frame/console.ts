import { workingInfo } from '../../src/commands/autofill/reports.js';
import { lineForKey, offeredCommands } from '../../src/commands/table.js';
import type { Key } from '../terminal/keys.js';
import type { Picture } from '../terminal/surface.js';
import type { Viewport } from '../text/line.js';
import { displayLines, Scroller } from './display.js';
import { menuLines } from './menu.js';
import { Prompt } from './prompt.js';
import { drawRegions, noticeLines } from './regions.js';
import { type Notice, Runner } from './runner.js';
import type { Login, Scene, Stage } from './scene.js';
import { statusLine } from './status.js';

const MOST_KEYS_AHEAD = 4096;
/** In these displays the arrows move the working values, and do not scroll. */
const WALKED_VIEWS = ['overview', 'manifold', 'detector', 'trend'];

/** One login's console. It decides what each key is for: an answer, a bound command, scrolling or the command line. */
export class ConsoleScene implements Scene {
  readonly runner: Runner;
  private readonly prompt: Prompt;
  private readonly scroller = new Scroller();
  private notice: Notice | undefined;
  private typedAhead: Key[] = [];

  constructor(
    private readonly stage: Stage,
    login: Login,
    onLogout: () => void,
  ) {
    const notify = (notice: Notice | undefined): void => {
      this.notice = notice;
      if (notice && notice.tone !== 'progress') stage.print(({ width }) => noticeLines(notice, width));
      stage.refresh();
    };
    this.runner = new Runner(stage, login, {
      notice: notify,
      finished: ({ view, result }) => {
        if (view !== 'message') this.scroller.rewind();
        if ((view !== 'message' || result.message === '') && !login.workspace.loggedOut) this.printDisplay();
        notify(view === 'message' ? { tone: 'plain', text: result.message } : undefined);
      },
      asked: () => this.prompt.startLimit(),
      started: () => notify(undefined),
      released: () => {
        if (this.runner.context.workspace.loggedOut) onLogout();
        else for (const key of this.typedAhead.splice(0)) this.key(key);
        stage.refresh();
      },
    });
    this.prompt = new Prompt(this.runner, stage.timers, notify);
    this.printDisplay();
    stage.print(({ width }) => menuLines(offeredCommands(this.runner.context), width).slice(0, 1));
  }

  get busy(): boolean {
    return this.runner.busy;
  }

  key(key: Key): void {
    if (key.name === 'C-c' && this.runner.busy) {
      this.typedAhead = [];
      this.runner.interrupt();
    } else if (this.runner.holdsPrompt) {
      if (this.typedAhead.length < MOST_KEYS_AHEAD) this.typedAhead.push(key);
    } else if (!this.prompt.takeAnswer(key) && !this.prompt.takeAnswerTail(key)) {
      if (!this.prompt.empty || !this.navigate(key)) this.dispatch(key);
    }
    this.stage.refresh();
  }

  draw(viewport: Viewport): Picture {
    const { runner, prompt, scroller, notice } = this;
    const { abilities } = this.stage.terminal;
    return drawRegions(
      { context: runner.context, question: runner.question, editor: prompt.editor, scroller, notice, abilities },
      viewport,
    );
  }

  inputLine(): string {
    const { question, holdsPrompt, context } = this.runner;
    if (holdsPrompt) return '';
    return question === undefined ? `${context.caller.user}> ${this.prompt.editor.text}` : `${question} (y/n) `;
  }

  dispose(): void {
    this.prompt.stopLimit();
    this.runner.interrupt();
  }

  private printDisplay(): void {
    const { context } = this.runner;
    this.stage.print((viewport) => [
      ...displayLines(context, viewport),
      statusLine(context.engine, workingInfo(context), viewport.width),
    ]);
  }

  /** Keys that act on the display while nothing is typed. */
  private navigate({ name }: Key): boolean {
    const { workspace } = this.runner.context;
    // With no display to act on, letters and Enter are only ever typing.
    if (this.stage.terminal.abilities.kind === 'dumb' && name !== '?') return false;
    const shown = workspace.shown.get(workspace.tab);
    const walked = shown
      ? WALKED_VIEWS.includes(shown.view)
      : workspace.tab === 'AUTOFILL' || workspace.tab === 'SPECTRA';
    if (this.scroller.scroll(name, !walked)) return true;
    if (name === 'escape' && shown && !walked) {
      workspace.goHome(workspace.tab);
      this.scroller.rewind();
      return true;
    }
    return this.runBound(name);
  }

  private dispatch(key: Key): void {
    const { text, cursor } = this.prompt.editor;
    const [word = ''] = text.trim().split(' ');
    // Within an argument, a question mark may be part of a pattern or a note.
    const asksForHelp = key.name === '?' && /^\s*[a-z]+(\s|\s[^"]*\s)?$/i.test(text) && cursor === text.length;
    if (asksForHelp) this.prompt.submit(`HELP ${word}`);
    else if (!this.prompt.key(key)) this.runBound(key.name);
  }

  private runBound(key: string): boolean {
    const line = lineForKey(key, this.runner.context);
    if (line !== undefined) this.prompt.submit(line);
    return line !== undefined;
  }
}
