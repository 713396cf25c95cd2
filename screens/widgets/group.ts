import { sumOf } from '../../src/common/collections.js';
import type { Key } from '../terminal/keys.js';
import { widthOf } from '../text/line.js';
import { Container, type Placed } from './container.js';
import { type Drawing, type Room, stepOf, type Widget } from './widget.js';

/** A widget's claims on its group. Without `w` and `h` it is as large as it draws itself. */
export interface Member {
  widget: Widget;
  x?: number;
  y?: number;
  w?: number | 'fill';
  h?: number | 'fill';
}

const GAP = 2;
const heightOf = (row: readonly Placed[]): number => Math.max(0, ...row.map(({ height }) => height));

/** Tk's packer and placer: widgets in rows, or else each at its own x and y. Those that fill share what is left. */
export class Group extends Container<{ rows: () => Member[][] }> {
  draw(room: Room): Drawing {
    const rows = this.options.rows();
    const members = rows.flat();
    const byPlace = members.some(({ x, y }) => x !== undefined || y !== undefined);
    const placed = byPlace ? members.map((member) => this.place(member, room)) : this.pack(rows, room);
    return this.compose(placed, Math.max(0, ...placed.map(({ top, height }) => top + height)));
  }

  override key(key: Key): boolean {
    if (super.key(key)) return true;
    const by = stepOf(key, true);
    return by !== undefined && this.moveFocus(by);
  }

  protected children(): Widget[] {
    return this.options.rows().flatMap((row) => row.map(({ widget }) => widget));
  }

  private place(member: Member, room: Room): Placed {
    const { x = 0, y = 0 } = member;
    return { ...this.sized(member, room, room.width - x, room.height - y), left: x, top: y };
  }

  private pack(rows: readonly Member[][], room: Room): Placed[] {
    const fills = (row: readonly Member[]): boolean => row.some(({ h }) => h === 'fill');
    const fixed = rows.map((row) => (fills(row) ? [] : this.packRow(row, room, room.height)));
    let [spare, filling, bottom] = [room.height - sumOf(fixed.map(heightOf)), rows.filter(fills).length, 0];
    return rows.flatMap((row, index) => {
      const drawn = fills(row) ? this.packRow(row, room, Math.floor(spare / filling--)) : (fixed[index] ?? []);
      const top = bottom;
      bottom += heightOf(drawn);
      if (fills(row)) spare -= heightOf(drawn);
      return drawn.map((place) => ({ ...place, top }));
    });
  }

  private packRow(row: readonly Member[], room: Room, height: number): Placed[] {
    const fixed = row.map((member) => (member.w === 'fill' ? undefined : this.sized(member, room, room.width, height)));
    const spare = room.width - GAP * (row.length - 1) - sumOf(fixed.map((each) => each?.width ?? 0));
    const share = Math.floor(spare / fixed.filter((each) => !each).length);
    let left = 0;
    return row.map((member, index) => {
      const most = Math.max(0, room.width - left);
      const natural = fixed[index];
      const place =
        natural && natural.width <= most ? natural : this.sized(member, room, natural ? most : share, height);
      left += place.width + GAP;
      return { ...place, left: left - place.width - GAP };
    });
  }

  private sized({ widget, w, h }: Member, room: Room, columns: number, rows: number): Placed {
    const most = Math.max(1, typeof w === 'number' ? Math.min(w, columns) : columns);
    const drawing = this.drawChild(widget, room, {
      width: most,
      height: Math.max(1, typeof h === 'number' ? h : rows),
    });
    const width = w === undefined ? Math.min(most, Math.max(0, ...drawing.lines.map(widthOf))) : most;
    const height = h === 'fill' ? Math.max(1, rows) : (h ?? drawing.lines.length);
    return { widget, drawing, left: 0, top: 0, width, height };
  }
}
