import { at } from '../../src/common/collections.js';
import type { Key } from '../terminal/keys.js';
import type { Mouse } from '../terminal/mouse.js';
import type { Line } from '../text/line.js';
import { bracketed, type Drawing, focusable, isClick, type Room, type State, stepOf, Widget } from './widget.js';

export interface CheckBoxOptions {
  labelText?: string;
  /** Follows each change in what is selected. */
  command?: () => void;
  state?: State;
}

interface Check {
  text: string;
  selected: boolean;
}

/** A column of check buttons, under a label. */
export class CheckBox extends Widget<CheckBoxOptions> {
  override readonly usage = 'A check box. Space ticks it or clears it.';
  private checks: Check[] = [];
  private current = 0;

  constructor(options: CheckBoxOptions = {}) {
    super({ ...options });
  }

  /** Shows buttons and states that have come from elsewhere, and calls nothing. */
  set(checks: readonly Check[]): void {
    this.checks = checks.map((check) => ({ ...check }));
    if (this.current >= checks.length) this.current = 0;
  }

  get(index: number): boolean {
    return at(this.checks, index).selected;
  }

  toggle(index: number): void {
    at(this.checks, index).selected = !this.get(index);
    this.options.command?.();
  }

  override get takesFocus(): boolean {
    return !this.disabled && this.checks.length > 0;
  }

  draw({ focused }: Room): Drawing {
    const { current, heading, takesFocus } = this;
    const lines = this.checks.map(({ text, selected }, index): Line => {
      const mark = bracketed(selected ? 'x' : ' ', this.disabled);
      return [focusable(mark, focused && takesFocus && index === current), ' ', text];
    });
    return { lines: [...heading, ...lines], cursor: takesFocus ? { x: 1, y: heading.length + current } : undefined };
  }

  key(key: Key): boolean {
    if (!this.takesFocus) return false;
    const by = stepOf(key, true);
    if (key.name === ' ') this.toggle(this.current);
    else if (by && this.checks[this.current + by]) this.current += by;
    else return false;
    return true;
  }

  mouse(event: Mouse): void {
    const index = event.y - this.heading.length;
    if (!isClick(event) || !this.checks[index] || this.disabled) return;
    this.current = index;
    this.toggle(index);
  }

  override enter(by: -1 | 1): void {
    this.current = by > 0 ? 0 : Math.max(0, this.checks.length - 1);
  }

  private get heading(): Line[] {
    return this.options.labelText ? [[this.options.labelText]] : [];
  }
}
