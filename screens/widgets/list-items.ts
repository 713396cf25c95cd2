import { clamp } from '../../src/common/collections.js';
import type { Style } from '../text/style.js';
import { asNumber, comparer, type Comparison, elementAt, type Index, indexAmong, type Order } from './indexes.js';
import { ScrollBar } from './scroll-bar.js';
import { Widget } from './widget.js';

export interface ListItem {
  text: string;
  selected: boolean;
  style?: Style;
}

/** What Tk's `xview` and `yview` take: a place, `moveto` a fraction, or `scroll` by units or pages. */
type ViewChange = [] | [place: Index] | ['moveto', number] | ['scroll', number, 'units' | 'pages'];

const SCAN_GAIN = 10;

/** The contents, selection and view of a list, with the methods of Tk's listbox. `ListBox` draws and drives it. */
export abstract class ListItems<Options extends object> extends Widget<Options> {
  protected items: ListItem[] = [];
  protected active = 0;
  protected anchor = 0;
  protected readonly rows = new ScrollBar('vertical', 10);
  protected readonly columns = new ScrollBar('horizontal', 20);
  private scanned = { x: 0, y: 0, row: 0, column: 0 };

  size(): number {
    return this.items.length;
  }

  /** As in Tk, `end` is here the number of items, and a number may lie beyond them. */
  index(index: Index): number {
    const y = /^@-?\d+,(-?\d+)$/.exec(String(index))?.[1];
    if (y !== undefined) return this.nearest(Number(y));
    const { items, active, anchor } = this;
    return (
      asNumber(index) ??
      indexAmong(
        items.map(({ text }) => text),
        index,
        { end: items.length, active, anchor },
      )
    );
  }

  /** The item nearest to a row of the view, or -1 if there are none. */
  nearest(y: number): number {
    return Math.min(this.size() - 1, this.rows.first + clamp(y, 0, this.rows.visible - 1));
  }

  insert(index: Index, texts: string | readonly string[]): void {
    const place = clamp(this.index(index), 0, this.size());
    const added = [texts].flat().map((text) => ({ text, selected: false }));
    const shifted = (at: number): number => (at >= place && this.size() > 0 ? at + added.length : at);
    [this.active, this.anchor] = [shifted(this.active), shifted(this.anchor)];
    this.replace([...this.items.slice(0, place), ...added, ...this.items.slice(place)]);
  }

  delete(first: Index, last: Index = first): void {
    const [from, to] = [Math.max(0, this.element(first)), Math.min(this.size() - 1, this.element(last))];
    if (to < from) return;
    const shifted = (at: number): number => (at > to ? at - (to - from + 1) : Math.min(at, from));
    [this.active, this.anchor] = [shifted(this.active), shifted(this.anchor)];
    this.replace(this.items.filter((_, index) => index < from || index > to));
  }

  clear(): void {
    this.replace([]);
  }

  get(index: Index): string | undefined;
  get(first: Index, last: Index): string[];
  get(first: Index, last?: Index): string | string[] | undefined {
    return last === undefined ? this.items[this.element(first)]?.text : this.range(first, last).map(({ text }) => text);
  }

  itemConfigure(index: Index, changes: { style?: Style } = {}): { style?: Style } {
    return { style: Object.assign(elementAt(this.items, this.element(index), index), changes).style };
  }

  /** Selected items stay selected, wherever they go. */
  sort(...forms: (Order | Comparison)[]): void {
    const compare = comparer(forms);
    this.replace(this.items.toSorted((a, b) => compare(a.text, b.text)));
  }

  activate(index: Index): void {
    this.active = this.within(index);
  }

  selectionAnchor(index: Index): void {
    this.anchor = this.within(index);
  }

  selectionSet(first: Index, last: Index = first): void {
    this.setSelected(first, last, true);
  }

  selectionClear(first: Index, last: Index = first): void {
    this.setSelected(first, last, false);
  }

  selectionIncludes(index: Index): boolean {
    return this.items[this.element(index)]?.selected ?? false;
  }

  curSelection(): number[] {
    return this.items.flatMap(({ selected }, index) => (selected ? [index] : []));
  }

  getCurSelection(): string[] {
    return this.items.filter(({ selected }) => selected).map(({ text }) => text);
  }

  selectedItemCount(): number {
    return this.curSelection().length;
  }

  see(index: Index): void {
    this.rows.see(this.within(index));
  }

  /** Where an item's text lies in the view, if it is in view. */
  bbox(index: Index): { x: number; y: number; width: number; height: number } | undefined {
    const place = this.element(index);
    const [item, y] = [this.items[place], place - this.rows.first];
    if (!item || y < 0 || y >= this.rows.visible) return undefined;
    return { x: 0 - this.columns.first, y, width: item.text.length, height: 1 };
  }

  xview(...change: ViewChange): [number, number] {
    return this.view(this.columns, change);
  }

  yview(...change: ViewChange): [number, number] {
    return this.view(this.rows, change);
  }

  justify(direction: 'left' | 'right' | 'top' | 'bottom'): void {
    const bar = direction === 'left' || direction === 'right' ? this.columns : this.rows;
    bar.first = direction === 'left' || direction === 'top' ? 0 : bar.total;
  }

  scanMark(x: number, y: number): void {
    this.scanned = { x, y, row: this.rows.first, column: this.columns.first };
  }

  scanDragTo(x: number, y: number): void {
    this.rows.first = this.scanned.row - SCAN_GAIN * (y - this.scanned.y);
    this.columns.first = this.scanned.column - SCAN_GAIN * (x - this.scanned.x);
  }

  private view(bar: ScrollBar, [how, amount, unit]: ViewChange): [number, number] {
    if (amount === undefined) bar.first = how === undefined ? bar.first : this.element(how);
    else if (how === 'moveto') bar.first = amount * bar.total;
    else bar.first += amount * (unit === 'pages' ? bar.page : 1);
    return bar.fractions;
  }

  /** An index for which `end` is the last item. */
  private element(index: Index): number {
    return index === 'end' ? this.size() - 1 : this.index(index);
  }

  private within(index: Index): number {
    return clamp(this.element(index), 0, this.size() - 1);
  }

  private range(first: Index, last: Index): ListItem[] {
    return this.items.slice(Math.max(0, this.element(first)), Math.max(0, this.element(last) + 1));
  }

  private setSelected(first: Index, last: Index, selected: boolean): void {
    if (this.disabled) return;
    const ends = [this.element(first), this.element(last)];
    for (const item of this.range(Math.min(...ends), Math.max(...ends))) item.selected = selected;
  }

  private replace(items: ListItem[]): void {
    this.items = items;
    this.rows.total = items.length;
    this.columns.total = items.reduce((widest, { text }) => Math.max(widest, text.length), 0);
    [this.active, this.anchor] = [this.within(this.active), this.within(this.anchor)];
  }
}
