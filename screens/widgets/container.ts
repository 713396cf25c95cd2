import type { Point } from '../../src/common/geometry.js';
import type { Key } from '../terminal/keys.js';
import { type Mouse, seenFrom } from '../terminal/mouse.js';
import { fit, type Line } from '../text/line.js';
import { overlaid } from './overlay.js';
import type { Rectangle } from './paned-window.js';
import { type Drawing, nextUsable, type Room, Widget } from './widget.js';

export interface Placed extends Rectangle {
  widget: Widget;
  drawing: Drawing;
}

export function holds({ left, top, width, height }: Rectangle, { x, y }: Point): boolean {
  return x >= left && x < left + width && y >= top && y < top + height;
}

const takesFocus = (widget: Widget): boolean => widget.takesFocus;

/** Holds other widgets. One of them has the focus, and a drag stays with the one on which it began. */
export abstract class Container<Options extends object> extends Widget<Options> {
  private chosen: Widget | undefined;
  private grabbed: Placed | undefined;
  private placed: readonly Placed[] = [];

  /** In the order that Tab visits them. */
  protected abstract children(): Widget[];

  get focused(): Widget | undefined {
    const stops = this.children().filter(takesFocus);
    return stops.find((widget) => widget === this.chosen) ?? stops[0];
  }

  /** The widget that keys go to, however deep it lies. */
  get innermost(): Widget {
    const { focused } = this;
    return focused instanceof Container ? focused.innermost : (focused ?? this);
  }

  override get takesFocus(): boolean {
    return this.focused !== undefined;
  }

  focus(widget: Widget | undefined): void {
    const before = this.focused;
    this.chosen = widget;
    if (before !== widget) before?.blur?.();
  }

  key(key: Key): boolean {
    if (this.focused?.key(key)) return true;
    return (key.name === 'tab' || key.name === 'S-tab') && this.moveFocus(key.name === 'tab' ? 1 : -1);
  }

  mouse(event: Mouse): void {
    const under = this.placed.findLast((place) => holds(place, event));
    if (event.kind === 'press') {
      this.grabbed = under;
      if (under?.widget.takesFocus) this.focus(under.widget);
    }
    const target = event.kind === 'wheel' ? under : this.grabbed;
    target?.widget.mouse(seenFrom(event, target));
  }

  override enter(by: -1 | 1): void {
    this.chosen = this.children()
      .filter(takesFocus)
      .at(by > 0 ? 0 : -1);
    this.chosen?.enter?.(by);
  }

  override blur(): void {
    this.focused?.blur?.();
  }

  /** Returns false when there is no further widget that way. */
  protected moveFocus(by: -1 | 1): boolean {
    const all = this.children();
    const { focused } = this;
    const next = focused && all[nextUsable(all, all.indexOf(focused), by, takesFocus)];
    if (!next) return false;
    this.focus(next);
    next.enter?.(by);
    return true;
  }

  protected drawChild(widget: Widget, room: Room, { width, height }: Pick<Rectangle, 'width' | 'height'>): Drawing {
    return widget.draw({ ...room, width, height, focused: room.focused && widget === this.focused });
  }

  /** Joins drawings. Where they overlap, the later is on top. */
  protected compose(placed: readonly Placed[], height: number): Drawing {
    this.placed = placed;
    const lines = Array.from({ length: height }, (_, y) =>
      placed.reduce((line: Line, { left, top, width, height, drawing }) => {
        if (y < top || y >= top + height) return line;
        return overlaid(line, left, fit(drawing.lines[y - top] ?? [], width));
      }, []),
    );
    const { focused } = this;
    const place = placed.find(({ widget }) => widget === focused);
    const cursor = place?.drawing.cursor;
    return { lines, cursor: cursor && { x: place.left + cursor.x, y: place.top + cursor.y } };
  }
}
