import { wrapIndex } from '../../src/common/collections.js';
import type { Key } from '../terminal/keys.js';
import type { Mouse } from '../terminal/mouse.js';
import { type Line, styled } from '../text/line.js';
import { styles } from '../text/style.js';
import { Strip } from './strip.js';
import { type Drawing, isClick, type Room, type State, stepOf, Widget } from './widget.js';

export interface TabSetOptions {
  labels: readonly string[];
  /** Given the number of the tab that has been selected. */
  command?: (index: number) => void;
  state?: State;
}

/** A row of tabs, of which one is selected and stands in square brackets. */
export class TabSet extends Widget<TabSetOptions> {
  override readonly usage = 'Tabs. The arrows turn to another page.';
  private selected = 0;
  private strip: Strip | undefined;

  /** Shows a selection that has come from elsewhere, and calls nothing. */
  set(index: number): void {
    this.selected = index;
  }

  draw({ focused }: Pick<Room, 'focused'>): Drawing {
    const labels = this.options.labels.map((label, index): Line => {
      if (index === this.selected) return [styled(`[${label}]`, focused ? styles.selected : styles.strong)];
      return [this.disabled ? `(${label})` : ` ${label} `];
    });
    this.strip = new Strip(labels, {});
    return { lines: this.strip.lines, cursor: this.strip.starts[this.selected] };
  }

  key(key: Key): boolean {
    const by = this.disabled ? undefined : stepOf(key, false);
    if (by) this.select(wrapIndex(this.selected, by, this.options.labels.length));
    return by !== undefined;
  }

  mouse(event: Mouse): void {
    const index = this.strip?.indexAt(event) ?? -1;
    if (isClick(event) && index >= 0 && !this.disabled) this.select(index);
  }

  private select(index: number): void {
    this.selected = index;
    this.options.command?.(index);
  }
}
