import type { Tab } from '../../src/syntax/command.js';
import type { Outcome } from '../../src/syntax/outcome.js';
import type { WantedItem } from '../../src/syntax/params.js';
import { Panel } from '../forms/form-panel.js';
import type { Card } from '../panels/help-card.js';
import { PanelsView } from '../panels/panels-view.js';
import { Places } from '../selector/places.js';
import { Selector } from '../selector/selector.js';
import { TextEntry } from '../widgets/text-entry.js';
import type { Notice, Runner } from './runner.js';

export interface DialogsHost {
  /** Runs a line, or leaves it on the prompt if it still lacks an argument. Returns false if it is simply wrong. */
  offer: (line: string) => boolean;
  notify: (notice: Notice | undefined) => void;
  refresh: () => void;
  lineIsEmpty: () => boolean;
  /** Without one, the selector and the option panel wait until the login is on a terminal that can show them. */
  hasDisplay: () => boolean;
}

/** The selector, the option panel and the frames of each tab. They wait there while the user is on another. */
export class Dialogs {
  readonly frames: PanelsView;
  /** The answer to a `?`, until the next key. */
  card: Card | undefined;
  readonly panels = new Map<Tab, Panel>();
  private readonly selectors = new Map<Tab, Selector>();
  private readonly places: Places;

  constructor(
    private readonly runner: Runner,
    private readonly host: DialogsHost,
  ) {
    this.places = new Places(runner.context);
    this.frames = new PanelsView(runner.context, (line) => runner.submit(line));
  }

  /** A script's dialog covers it, and it waits for a half-typed line to be finished. */
  get selector(): Selector | undefined {
    const { frames, host } = this;
    return frames.popup || !host.lineIsEmpty() || !host.hasDisplay() ? undefined : this.selectors.get(this.tab);
  }

  /** The selector or a frame covers it. */
  get panel(): Panel | undefined {
    return this.selector || this.frames.covers || !this.host.hasDisplay() ? undefined : this.panels.get(this.tab);
  }

  /** What `?` says of whatever has the keys. Undefined if that is the command line, or if text is being typed. */
  helpInFocus(promptIsEmpty: boolean): Card | undefined {
    const { selector, panel, frames, runner } = this;
    if (runner.question) return runner.question.help;
    if (selector) return selector.help;
    return promptIsEmpty ? (panel?.help ?? frames.help) : undefined;
  }

  get busy(): boolean {
    return this.frames.busy || [...this.selectors.values()].some(({ busy }) => busy);
  }

  /** The selector or text entry that would take a character now. */
  get fieldInUse(): Selector | TextEntry | undefined {
    const { selector, panel, frames } = this;
    const focus = frames.popup ? undefined : (panel ?? frames.front)?.focus;
    return selector ?? (focus instanceof TextEntry ? focus : undefined);
  }

  /** Commits what has been typed in an entry, as the user has turned to something else. */
  blur(): void {
    (this.panel ?? this.frames.front)?.blur();
  }

  select(line: string, wanted: WantedItem): void {
    const { runner, host, places, selectors, tab } = this;
    host.notify(undefined);
    const selector: Selector = new Selector(line, wanted, {
      context: runner.context,
      places,
      refresh: host.refresh,
      run: (command) => runner.submit(command),
      complain: (text) => host.notify({ tone: 'error', text }),
      done(completed) {
        selectors.delete(tab);
        if (completed === undefined) host.notify(undefined);
        // A line that is refused must not cost the user the marks that went into it.
        if (completed !== undefined && !host.offer(completed)) selectors.set(tab, selector);
        else selector.dispose();
      },
    });
    selectors.set(tab, selector);
  }

  /** A command has run: it may have brought a form, changed the directory, or changed what a selector lists. */
  follow({ form, refreshForm }: Outcome): void {
    const { panels, runner, tab } = this;
    this.places.visit(runner.context.workspace.database.directory);
    this.selectors.get(tab)?.reload();
    if (!form) return;
    const host = { run: (line: string) => runner.submit(line), close: () => panels.delete(tab) };
    const open = panels.get(tab);
    if (open) open.show(form, refreshForm);
    else panels.set(tab, new Panel(form, refreshForm, host));
  }

  dispose(): void {
    for (const selector of this.selectors.values()) selector.dispose();
  }

  private get tab(): Tab {
    return this.runner.context.workspace.tab;
  }
}
