import { clamp } from '../../src/common/collections.js';
import type { Key } from '../terminal/keys.js';
import type { Mouse } from '../terminal/mouse.js';
import { widthOf } from '../text/line.js';
import { ButtonBox } from './button-box.js';
import { Container, type Placed } from './container.js';
import { type Drawing, type Room, stepOf, type Widget } from './widget.js';

export interface DialogOptions {
  /** From the top down. The widgets of a row stand side by side, each as wide as it draws itself. */
  rows: readonly (readonly Widget[])[];
  /** The number of the row that takes the height that the others leave. */
  stretch?: number;
  /** Follows an Esc that no widget wanted. */
  onCancel?: () => void;
}

const GAP = 2;

/** Rows of widgets. Tab and the arrows move the focus, and an Enter that no widget wants presses the default button. */
export class Dialog extends Container<DialogOptions> {
  /** The first line in view, of a dialog that is taller than its room. */
  private top = 0;

  constructor(options: DialogOptions) {
    super({ ...options });
  }

  draw(room: Room): Drawing {
    const { rows, stretch } = this.options;
    const fixed = rows.map((row, index) => (index === stretch ? [] : this.drawRow(row, room, room.height)));
    const heightOf = (row: readonly Placed[]): number => Math.max(0, ...row.map(({ height }) => height));
    const spare = Math.max(1, room.height - fixed.reduce((sum, row) => sum + heightOf(row), 0));
    let bottom = 0;
    const placed = rows.flatMap((row, index) => {
      const drawn = index === stretch ? this.drawRow(row, room, spare) : (fixed[index] ?? []);
      const top = bottom;
      bottom += heightOf(drawn);
      return drawn.map((place) => ({ ...place, top }));
    });
    const { lines, cursor } = this.compose(placed, bottom);
    const { focused } = this;
    const place = placed.find(({ widget }) => widget === focused);
    // As much as can be of the widget with the focus is in view, and its cursor above all.
    if (place) this.top = clamp(this.top, place.top + place.height - room.height, place.top);
    if (cursor) this.top = clamp(this.top, cursor.y - room.height + 1, cursor.y);
    this.top = clamp(this.top, 0, Math.max(0, bottom - room.height));
    return {
      lines: lines.slice(this.top, this.top + room.height),
      cursor: cursor && { x: cursor.x, y: cursor.y - this.top },
    };
  }

  override key(key: Key): boolean {
    if (super.key(key)) return true;
    const by = key.name === 'tab' ? 1 : key.name === 'S-tab' ? -1 : stepOf(key, true);
    const buttons = this.children().find((widget) => widget instanceof ButtonBox);
    if (by) this.moveRound(by);
    else if (key.name === 'escape' && this.options.onCancel) this.options.onCancel();
    else if (key.name === 'enter' && buttons) buttons.invoke();
    else return false;
    return true;
  }

  override mouse(event: Mouse): void {
    const { y, from } = event;
    super.mouse({ ...event, y: y + this.top, ...(from && { from: { x: from.x, y: from.y + this.top } }) });
  }

  protected children(): Widget[] {
    return this.options.rows.flat();
  }

  private moveRound(by: -1 | 1): void {
    if (this.moveFocus(by)) return;
    this.blur();
    this.enter(by);
  }

  private drawRow(row: readonly Widget[], room: Room, height: number): Placed[] {
    let left = 0;
    return row.map((widget) => {
      const most = Math.max(0, room.width - left);
      const drawing = this.drawChild(widget, room, { width: most, height });
      const width = Math.min(most, Math.max(0, ...drawing.lines.map(widthOf)));
      left += width + GAP;
      return { widget, drawing, left: left - width - GAP, top: 0, width, height: drawing.lines.length };
    });
  }
}
