import type { Command } from '../../src/commands/core/command.js';
import type { Context } from '../../src/commands/core/context.js';
import { isListed, offeredCommands, offeredKeys } from '../../src/commands/core/lookup.js';
import type { Point } from '../../src/common/geometry.js';
import type { KeyBinding } from '../../src/syntax/command.js';
import { isNarrow, joined, type Line, plainText, styled, widthOf } from '../text/line.js';
import { styles } from '../text/style.js';

/** The shortest form is underlined, and also in capitals for terminals that cannot underline. */
function entry({ spelling, shortest }: Command): Line {
  return [styled(shortest, styles.shortest), spelling.slice(shortest.length)];
}

/** Drops the last but `kept` items until the rest fit. Returns those that stay and those that went. */
function shed(items: readonly Line[], gap: string, width: number, kept: number): [stay: Line[], go: Line[]] {
  const stay = [...items];
  const go: Line[] = [];
  while (stay.length > kept && widthOf(joined(stay, gap)) > width) go.unshift(...stay.splice(-1 - kept, 1));
  return [stay, go];
}

/** Adds items to some lines, and starts a new line for each that does not fit. */
function flow(lines: readonly Line[], items: readonly Line[], gap: string, width: number): Line[] {
  const all = [...lines];
  for (const item of items) {
    const last = all.at(-1);
    if (last && widthOf(last) + gap.length + widthOf(item) <= width) all[all.length - 1] = [...last, gap, ...item];
    else all.push([' ', ...item]);
  }
  return all;
}

export interface Paging {
  rows: number;
  page: number;
}

const MORE = '^V more';

/** Items that would crowd out the display are shown a page at a time. */
function paged(lead: readonly Line[], items: readonly Line[], width: number, { rows, page }: Paging): Line[] {
  const layOut = (start: readonly Line[], some: readonly Line[]): Line[] => flow(start, some, '  ', width);
  if (layOut(lead, items).length <= rows) return layOut(lead, items);
  const pages: Line[][] = [];
  for (let from = 0; from < items.length;) {
    const start = from === 0 ? lead : [];
    const upTo = (end: number): Line[] => layOut(start, [...items.slice(from, end), [MORE]]);
    let end = from + 1;
    while (end < items.length && upTo(end + 1).length <= rows) end++;
    pages.push(upTo(end));
    from = end;
  }
  const shown = pages[page % pages.length] ?? [];
  return Array.from({ length: rows }, (_, row) => shown[row] ?? []);
}

export function hintLines(hints: readonly string[], width: number, paging: Paging): Line[] {
  return paged(
    [],
    hints.map((hint) => [hint]),
    width,
    paging,
  );
}

/**
 * The command list, and then the keys. Commands that do not fit go ahead of the keys; HELP and QUIT never move.
 * The AUTOFILL displays need all their rows, so there the keys have one line. Elsewhere the commonest come first.
 */
export function menuLines(
  context: Context,
  width: number,
  dialogHints: readonly string[] = [],
  paging: Paging = { rows: Infinity, page: 0 },
): Line[] {
  const commands = offeredCommands(context);
  const [first, overflow] = shed(
    commands.filter((command) => isListed(command, context)).map(entry),
    ' ',
    width - 1,
    2,
  );
  const menu = [' ', ...joined(first, ' ')];
  const keys = commands.flatMap((command) => offeredKeys(command, context));
  const hintsOf = (some: readonly KeyBinding[]): Line[] =>
    [...dialogHints, ...some.flatMap(({ hint }) => hint ?? [])].map((hint) => [hint]);
  const hints = hintsOf(keys);
  const lead = overflow.length > 0 ? [...joined(overflow, ' '), '   '] : [];
  const room = width - 1 - widthOf(lead);
  const gap = widthOf(joined(hints, '   ')) <= room ? '   ' : '  ';
  const [stay, go] = shed(hints, gap, room, 2);
  const isAutofill = context.workspace.tab === 'AUTOFILL';
  if (isAutofill && isNarrow(width))
    return [menu, ...paged([], [...overflow, ...hints], width, { ...paging, rows: paging.rows - 1 })];
  if (isAutofill || (go.length === 0 && widthOf(joined(stay, gap)) <= room))
    return [menu, [' ', ...lead, ...joined(stay, gap)]];
  // The key that explains all the others must not be on a later page.
  const rank = ({ key, common }: KeyBinding): number => (key === '?' ? 0 : common ? 1 : 2);
  const commonFirst = keys.toSorted((a, b) => rank(a) - rank(b));
  return [menu, ...paged(flow([], overflow, ' ', width), hintsOf(commonFirst), width, paging)];
}

/** The command whose word stands at a place in the menu's lines. */
export function commandAt(lines: readonly Line[], { x, y }: Point, context: Context): Command | undefined {
  const text = plainText(lines[y] ?? []);
  const [word] = [...text.matchAll(/\S+/g)].find(({ 0: { length }, index }) => x >= index && x < index + length) ?? [];
  return offeredCommands(context).find(({ spelling, unlisted }) => !unlisted && spelling === word);
}
