import type { Context } from '../../src/commands/core/context.js';
import { quoteWord } from '../../src/common/command-words.js';
import { describeError, UserError } from '../../src/common/errors.js';
import { counted, listed } from '../../src/common/words.js';
import { exactName } from '../../src/spectra/database/sets.js';
import { KIND_NAMES } from '../../src/spectra/item-types.js';
import type { WantedItem } from '../../src/syntax/params.js';
import type { Card } from '../panels/help-card.js';
import type { Key } from '../terminal/keys.js';
import type { Mouse } from '../terminal/mouse.js';
import { isNarrow, spread, styled, type Viewport } from '../text/line.js';
import { styles } from '../text/style.js';
import { ButtonBox } from '../widgets/button-box.js';
import { CheckBox } from '../widgets/check-box.js';
import { Dialog } from '../widgets/dialog.js';
import { OptionMenu } from '../widgets/option-menu.js';
import { Panes } from '../widgets/panes.js';
import { TextEntry } from '../widgets/text-entry.js';
import { type Drawing, Label } from '../widgets/widget.js';
import { Browser } from './browser.js';
import { type Row, UP } from './listing.js';
import type { Places } from './places.js';
import { Preview } from './preview.js';
import { Titles } from './read-rows.js';

export interface SelectorHost {
  context: Context;
  places: Places;
  /** Runs a database command, and leaves the selector open. */
  run: (line: string) => void;
  /** With the completed line, or with nothing if the user gave up. */
  done: (line?: string) => void;
  complain: (text: string) => void;
  refresh: () => void;
}

const SASH_STEP = 4;
const FILTER_KEYS = ['backspace', 'C-w', 'C-x'];

/** The dataset selector. It finishes a command line that lacks an item, and changes nothing but through commands. */
export class Selector {
  private readonly browser: Browser;
  private readonly preview: Preview;
  private readonly titles: Titles;
  private readonly filter = new TextEntry({ labelText: ' Filter', width: 18 });
  private readonly placeMenu = new OptionMenu({ labelText: 'In', width: 26 });
  private readonly everything = new CheckBox({ command: () => this.narrow() });
  private readonly panes = new Panes({ orient: 'vertical' });
  private readonly buttons = new ButtonBox({ padX: 1 });
  private readonly dialog: Dialog;
  /** Stands in for the buttons while a new name is asked for. */
  private isStacked = false;
  private naming: TextEntry | undefined;

  constructor(
    readonly line: string,
    private readonly wanted: WantedItem,
    private readonly host: SelectorHost,
  ) {
    const { buttons, panes, placeMenu } = this;
    this.browser = new Browser(host.context, host.places, wanted, () => this.choose(true));
    this.preview = new Preview(host.context, host.refresh);
    this.titles = new Titles(host.context, host.refresh);
    this.everything.set([{ text: 'All files', selected: false }]);
    placeMenu.configure({ command: () => this.go(placeMenu.get()) });
    panes.add(this.browser.list);
    panes.add(new Label((room) => this.preview.draw(room)));
    buttons.add('Choose', { command: () => this.choose(false) });
    buttons.add('Cancel', { command: () => host.done() });
    buttons.add('Copy', { command: () => this.askName('Copy') });
    buttons.add('Rename', { command: () => this.askName('Rename') });
    buttons.add('Delete', { command: () => this.remove() });
    buttons.default('Choose');
    this.arrangeFor(false);
    this.dialog = new Dialog({ rows: [], stretch: 2, onCancel: () => this.escape() });
    this.attempt(() => this.go(this.browser.place));
  }

  get busy(): boolean {
    return this.preview.busy || this.titles.busy;
  }

  /** Undefined once a pattern or a name has been begun, as `?` may be part of it. */
  get help(): Card | undefined {
    const focus = this.dialog.innermost;
    if (this.naming ?? this.filter.get() !== '') return undefined;
    const choosing = `Choose what ${this.line} needs. Type any part of a name to shorten the list, and press Enter.`;
    const usage = focus === this.browser.list || focus === this.filter ? this.hints.slice(2).join(', ') : focus.usage;
    const more = 'To begin a pattern with ?, press ? again. HELP SELECTOR tells more.';
    return { title: 'the selector', paragraphs: [choosing, usage, more] };
  }

  get hints(): string[] {
    if (this.naming) return ['Enter does it', 'Esc cancels', 'name a directory to put the file in it'];
    const marking = this.wanted.several ? ['Space mark', '^A mark all'] : [];
    const moving = ['left/right directory', '^P places', '^T all files', '< > sash', 'Tab next'];
    return [
      'type to filter',
      'Enter choose',
      'Esc cancel',
      ...marking,
      ...moving,
      '^K copy',
      '^R rename',
      '^D delete',
      '^U undo',
    ];
  }

  draw(viewport: Viewport, focused: boolean): Drawing {
    const { current } = this.browser;
    if (isNarrow(viewport.width) !== this.isStacked) this.arrangeFor(!this.isStacked);
    if (current) this.browser.detailsOf(current);
    this.preview.show(current);
    const drawing = this.dialog.draw({ ...viewport, focused });
    this.titles.show(this.browser.inView);
    return drawing;
  }

  key(key: Key): void {
    this.attempt(() => {
      if (key.name === 'C-c' || (key.name === 'escape' && this.naming)) {
        if (this.naming) this.layOut();
        else this.host.done();
        return;
      }
      // Typing filters, wherever a click or Tab has left the focus.
      const wantsText = this.naming ?? (this.placeMenu.posted || this.dialog.focused === this.filter);
      if (key.text?.trim() && !wantsText) this.layOut();
      const onList = this.dialog.focused === this.panes && this.panes.focused === this.browser.list;
      const shortcut = this.naming ? undefined : this.shortcuts(onList).get(key.name);
      const filters = onList && (key.text !== undefined || FILTER_KEYS.includes(key.name));
      const before = this.filter.get();
      if (shortcut) shortcut();
      else if (filters) this.filter.key(key);
      else this.dialog.key(key);
      if (this.filter.get() !== before) this.narrow();
    });
  }

  mouse(event: Mouse): void {
    this.attempt(() => this.dialog.mouse(event));
    // A sash that has been dragged must not keep the arrows from the list.
    if (event.kind === 'release') this.panes.focus(this.browser.list);
  }

  reload(): void {
    this.attempt(() => this.browser.reload());
  }

  dispose(): void {
    this.preview.show(undefined);
    this.titles.show([]);
  }

  /** On a narrow screen the names get the whole width, above the preview, and the keys stand in for three buttons. */
  private arrangeFor(isStacked: boolean): void {
    const { panes, buttons } = this;
    this.isStacked = isStacked;
    panes.configure({ orient: isStacked ? 'horizontal' : 'vertical' });
    panes.setMinimum(0, isStacked ? 4 : 16);
    panes.fraction(...(isStacked ? [70, 30] : [55, 45]));
    for (const index of [2, 3, 4]) buttons.buttonConfigure(index, { hidden: isStacked });
  }

  private shortcuts(onList: boolean): Map<string, () => void> {
    const { browser, everything, dialog } = this;
    const keys = new Map<string, () => void>([
      ['C-k', () => this.askName('Copy')],
      ['C-r', () => this.askName('Rename')],
      ['C-d', () => this.remove()],
      ['C-u', () => this.host.run('UNDO')],
      ['C-t', () => everything.toggle(0)],
      ['C-p', () => this.postPlaces()],
    ]);
    if (this.wanted.several) keys.set('C-a', () => browser.markAll());
    if (dialog.focused === this.filter) for (const name of ['enter', 'down']) keys.set(name, () => this.layOut());
    if (!onList) return keys;
    const up = (): void => this.go(this.host.places.above(browser.place));
    keys.set('left', up).set('right', () => this.go(browser.current?.place));
    keys.set('enter', () => this.choose(false));
    keys.set('<', () => this.panes.nudge(0, -SASH_STEP)).set('>', () => this.panes.nudge(0, SASH_STEP));
    if (this.wanted.several) keys.set(' ', () => [' ', 'down'].forEach((name) => browser.list.key({ name })));
    return keys;
  }

  private postPlaces(): void {
    this.dialog.focus(this.placeMenu);
    this.placeMenu.post();
  }

  private escape(): void {
    if (this.dialog.focused !== this.panes) this.layOut();
    else if (this.filter.get() === '') this.host.done();
    else this.filter.set('');
  }

  /** With the buttons at the foot and the focus on the list, unless a name is to be asked for. */
  private layOut(naming?: TextEntry): void {
    const heading = new Label(({ width }) => [
      spread([' ', styled(this.title, styles.strong)], [this.tally], width - 1),
    ]);
    const rows = [[heading], [this.filter, this.placeMenu, this.everything], [this.panes], [naming ?? this.buttons]];
    this.naming = naming;
    this.dialog.configure({ rows });
    this.dialog.focus(naming ?? this.panes);
    this.panes.focus(this.browser.list);
  }

  private get title(): string {
    const { kinds, label } = this.wanted;
    const what =
      kinds && kinds.length <= 3
        ? listed(
            kinds.map((kind) => KIND_NAMES[kind]),
            'or',
          )
        : label;
    return `Choose for ${this.line}: ${what}`;
  }

  private get tally(): string {
    const { shown, marks } = this.browser;
    const items = counted(shown.filter(({ kind }) => kind !== 'directory').length, 'item');
    return marks.size > 0 ? `${items}, ${marks.size} marked` : items;
  }

  private go(place: string | undefined): void {
    if (place === undefined) return;
    try {
      this.browser.go(place);
      this.filter.set('');
    } finally {
      this.placeMenu.set(this.host.places.all(), this.browser.place);
      this.layOut();
    }
  }

  private narrow(): void {
    const typed = this.filter.get();
    const place = typed.endsWith('/') ? this.browser.placeFor(typed) : undefined;
    if (place === undefined) this.browser.narrow(typed, this.everything.get(0));
    else this.go(place);
  }

  /** The marked items, or else the highlighted one. A double click takes both. */
  private choose(withCurrent: boolean): void {
    const { current, marks } = this.browser;
    if (current?.place !== undefined && (marks.size === 0 || withCurrent)) {
      this.go(current.place);
      return;
    }
    const names = new Set(marks);
    if (current && (withCurrent || marks.size === 0)) names.add(this.checked(current));
    // What is not in the list may still be a name: `file#2`, or `ge1[peak]`.
    if (names.size === 0 && this.filter.get() !== '') names.add(this.browser.nameFor(this.filter.get()));
    if (names.size === 0) throw new UserError('There is nothing here to choose');
    this.host.done([this.line, ...[...names].map(quoteWord)].join(' '));
  }

  private checked(row: Row): string {
    if (this.browser.suits(row)) return row.name;
    throw new UserError(`${row.label} does not suit ${this.line}`);
  }

  private highlighted(verb: string): Row {
    const { current } = this.browser;
    if (!current || current.label === UP) throw new UserError(`Highlight something to ${verb.toLowerCase()}`);
    return current;
  }

  private remove(): void {
    const { marks } = this.browser;
    const names = marks.size > 0 ? [...marks] : [exactName(this.highlighted('delete'))];
    this.host.run(`DELETE ${names.map(quoteWord).join(' ')}`);
  }

  private askName(verb: 'Copy' | 'Rename'): void {
    const row = this.highlighted(verb);
    const command = (typed: string): void => {
      if (this.naming !== entry) return;
      this.layOut();
      const target = typed.trim() === '' ? [] : [this.browser.nameFor(typed.trim())];
      this.host.run([verb.toUpperCase(), ...[exactName(row), ...target].map(quoteWord)].join(' '));
    };
    const entry: TextEntry = new TextEntry({ labelText: ` ${verb} ${row.label.slice(0, 40)} to`, command });
    this.layOut(entry);
  }

  private attempt(work: () => void): void {
    try {
      work();
      if (this.naming && this.dialog.focused !== this.naming) this.layOut();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.host.complain(describeError(error));
    }
  }
}
