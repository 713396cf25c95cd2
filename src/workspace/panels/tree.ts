// A frame's widgets as a whole: finding them, and the rules that no single one can check.
import { UserError } from '../../common/errors.js';
import type { Rows, Spec } from './specs.js';

/** A frame is drawn on the thread that all screens share. */
const MAX = { widgets: 150, rows: 1000, characters: 2_000_000 };
const ROWS_OF_A_FILL = 50;

export function groupsIn(spec: Spec): Rows[] {
  if (spec.type === 'tabs') return spec.pages.map(({ rows }) => rows);
  if (spec.type === 'panes') return spec.panes.map(({ rows }) => rows);
  return spec.type === 'buttons' ? [[spec.buttons]] : [];
}

export function allWidgets(rows: Rows): Spec[] {
  return rows.flat().flatMap((spec) => [spec, ...groupsIn(spec).flatMap(allWidgets)]);
}

/** Names are the same in either case. */
export const sameName = (a: string | undefined, b: string): boolean => a?.toLowerCase() === b.toLowerCase();

export function widgetNamed(rows: Rows, name: string): Spec | undefined {
  return allWidgets(rows).find((spec) => sameName(spec.name, name));
}

const isPlaced = ({ x, y }: Spec): boolean => x !== undefined || y !== undefined;

/** What a widget's value must be among. */
export function choicesOf(spec: Spec): string[] | undefined {
  if (spec.type === 'tabs') return spec.pages.map(({ label }) => label);
  if (spec.type === 'bars') return spec.bars.map(({ name }) => name);
  if (spec.type === 'diagram') return spec.parts.flatMap(({ name }) => name ?? []);
  return 'items' in spec ? spec.items : undefined;
}

/** Drops from a value whatever is no longer among the choices. A menu and a tab set fall back on their first. */
export function settleValue(spec: Spec): void {
  const choices = new Set(choicesOf(spec));
  if (spec.type === 'list' || spec.type === 'checks') spec.value = spec.value.filter((each) => choices.has(each));
  if (spec.type !== 'menu' && spec.type !== 'tabs' && spec.type !== 'bars' && spec.type !== 'diagram') return;
  if (spec.value !== undefined && choices.has(spec.value)) return;
  spec.value = spec.type === 'menu' || spec.type === 'tabs' ? [...choices][0] : undefined;
}

export function checkShares(count: number, shares: readonly number[]): void {
  const total = shares.reduce((sum, each) => sum + (each >= 0 ? each : NaN), 0);
  if (shares.length === count && Math.abs(total - 100) <= 0.5) return;
  throw new UserError(`Give ${count} percentages that add up to 100, one for each pane`);
}

function heightOf(spec: Spec): number {
  if (spec.h !== undefined) return spec.h === 'fill' ? ROWS_OF_A_FILL : spec.h;
  if (spec.type === 'diagram') return Math.max(0, ...spec.parts.map(({ y }) => y)) + 1;
  if (spec.type === 'label') return spec.value.split('\n').length;
  return spec.type === 'checks' ? spec.items.length : spec.type === 'panes' ? ROWS_OF_A_FILL : 1;
}

export function checkRows(rows: Rows): void {
  const all = allWidgets(rows);
  if (all.length > MAX.widgets) throw new UserError(`A frame can have ${MAX.widgets} widgets`);
  if (all.reduce((sum, spec) => sum + heightOf(spec), 0) > MAX.rows) {
    throw new UserError(`The widgets of a frame can have at most ${MAX.rows} rows between them`);
  }
  if (JSON.stringify(rows).length > MAX.characters)
    throw new UserError('A frame can hold at most 2 million characters');
  for (const group of [rows, ...all.flatMap(groupsIn)].map((each) => each.flat())) {
    if (group.some(isPlaced) && !group.every(isPlaced)) {
      throw new UserError('Packed and placed widgets cannot be mixed: give x and y to all of a group, or to none');
    }
  }
  for (const spec of all) {
    if (spec.type === 'panes' && spec.value) checkShares(spec.panes.length, spec.value);
    if (spec.type === 'gauge' && spec.max <= spec.min) throw new UserError(`${spec.name}: max must be above min`);
    if (spec.type === 'buttons' && spec.default && !widgetNamed([spec.buttons], spec.default)) {
      throw new UserError(`The default button, ${spec.default}, is not in its box`);
    }
  }
}
