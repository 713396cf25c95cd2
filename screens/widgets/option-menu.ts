import { clamp } from '../../src/common/collections.js';
import type { Key } from '../terminal/keys.js';
import type { Mouse } from '../terminal/mouse.js';
import { fit, type Line, plainText, spaces } from '../text/line.js';
import { textWidth } from '../text/width.js';
import {
  bracketed,
  type Drawing,
  focusable,
  type Labelled,
  labelOf,
  nextUsable,
  type Room,
  type State,
  stepOf,
  Widget,
} from './widget.js';

export interface OptionMenuOptions extends Labelled {
  /** Follows each change of the selection. */
  command?: () => void;
  state?: State;
  /** Of the text on the button. Without it, the button suits the longest entry. */
  width?: number;
}

interface Entry {
  text: string;
  enabled: boolean;
}

const isEnabled = ({ enabled }: Entry): boolean => enabled;

/** One choice among several. Its entries drop down beneath it while it is posted. */
export class OptionMenu extends Widget<OptionMenuOptions> {
  override readonly usage =
    'A menu. Left and right step through it. Space opens the list, and Enter then chooses an entry.';
  private entries: Entry[] = [];
  private selected = '';
  /** Undefined unless the menu is posted. */
  private highlight: number | undefined;
  private top = 0;

  constructor(options: OptionMenuOptions = {}) {
    super({ state: 'normal', ...options });
  }

  get posted(): boolean {
    return this.highlight !== undefined;
  }

  /** Shows entries and a selection that have come from elsewhere, and calls nothing. */
  set(texts: readonly string[], selected: string, disabled: readonly string[] = []): void {
    const unusable = new Set(disabled);
    this.entries = texts.map((text) => ({ text, enabled: !unusable.has(text) }));
    this.selected = selected;
  }

  get(): string {
    return this.selected;
  }

  post(): void {
    if (!this.disabled && this.entries.length > 0) this.highlight = Math.max(0, this.selectedIndex);
  }

  draw({ width, height, focused }: Room): Drawing {
    const { entries, highlight } = this;
    const label = labelOf(this.options);
    const longest = entries.reduce((most, { text }) => Math.max(most, textWidth(text)), textWidth(this.get()));
    const inner = clamp(this.options.width ?? longest, 1, width - textWidth(label) - 4);
    const sized = (text: string): string => plainText(fit([text], inner));
    const face = bracketed(`${sized(this.get())} v`, this.disabled);
    const lines: Line[] = [[label, focusable(face, focused && !this.posted)]];
    if (highlight === undefined) return { lines, cursor: { x: textWidth(label), y: 0 } };
    const rows = Math.max(1, height - 1);
    this.top = clamp(clamp(this.top, highlight - rows + 1, highlight), 0, Math.max(0, entries.length - rows));
    entries.slice(this.top, this.top + rows).forEach(({ text, enabled }, row) => {
      const here = this.top + row === highlight;
      lines.push([
        spaces(textWidth(label)),
        focusable(enabled ? `${here ? '>' : ' '}${sized(text)}   ` : `(${text})`, here),
      ]);
    });
    return { lines, cursor: { x: textWidth(label), y: 1 + highlight - this.top } };
  }

  key(key: Key): boolean {
    if (this.disabled) return false;
    const { entries, highlight } = this;
    const presses = key.name === ' ' || key.name === 'enter';
    const by = stepOf(key, this.posted);
    if (highlight === undefined) {
      if (by) this.cycle(by);
      if (presses) this.post();
      return presses || by !== undefined;
    }
    const begins = (entry: Entry): boolean =>
      entry.enabled && entry.text.toLowerCase().startsWith(key.name.toLowerCase());
    if (by) this.moveTo(nextUsable(entries, highlight, by, isEnabled));
    else if (presses) this.pick(highlight);
    else if (key.name === 'escape') this.blur();
    else if (key.text) this.moveTo(nextUsable(entries, highlight, 1, begins), entries.findIndex(begins));
    else return false;
    return true;
  }

  /** Either click and then click an entry, or hold the button and let go on one. The right button steps through them. */
  mouse({ kind, y, button = 'left', by, shift }: Mouse): void {
    if (this.disabled) return;
    const row = this.posted && y > 0 ? this.top + y - 1 : -1;
    if (by && this.posted) this.key({ name: by < 0 ? 'up' : 'down' });
    else if (kind === 'press' && button === 'right') this.cycle(shift ? -1 : 1);
    else if (button !== 'left') return;
    else if (kind === 'release') this.pick(row);
    else if (row >= 0) this.moveTo(row);
    else if (kind === 'press' && this.posted) this.blur();
    else if (kind === 'press') this.post();
  }

  override blur(): void {
    this.highlight = undefined;
  }

  private get selectedIndex(): number {
    return this.entries.findIndex(({ text }) => text === this.selected);
  }

  private moveTo(...candidates: number[]): void {
    this.highlight = candidates.find((index) => this.entries[index]?.enabled) ?? this.highlight;
  }

  private pick(index: number): void {
    const entry = this.entries[index];
    if (!entry?.enabled) return;
    this.blur();
    this.change(entry);
  }

  private cycle(by: -1 | 1): void {
    const { entries } = this;
    const next = entries[nextUsable(entries, this.selectedIndex, by, isEnabled)];
    this.change(next ?? entries.filter(isEnabled).at(by > 0 ? 0 : -1));
  }

  private change(entry: Entry | undefined): void {
    if (!entry || entry.text === this.selected) return;
    this.selected = entry.text;
    this.options.command?.();
  }
}
