import { type Command, offeredKeys } from '../../src/commands/command.js';
import type { Context } from '../../src/commands/context.js';
import { offeredCommands } from '../../src/commands/table.js';
import type { Point } from '../terminal/sequences.js';
import { joined, type Line, plainText, styled, widthOf } from '../text/line.js';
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

export function hintLines(hints: readonly string[], width: number): Line[] {
  return flow(
    [],
    hints.map((hint) => [hint]),
    '  ',
    width,
  );
}

/**
 * The command list, and then the keys. Commands that do not fit go ahead of the keys; HELP and QUIT never move.
 * The AUTOFILL displays need all their rows, so there the keys have one line. Elsewhere they have as many as they need.
 */
export function menuLines(context: Context, width: number, dialogHints: readonly string[] = []): Line[] {
  const commands = offeredCommands(context);
  const [first, overflow] = shed(commands.filter((command) => !command.unlisted).map(entry), ' ', width - 1, 2);
  const menu = [' ', ...joined(first, ' ')];
  const bound = commands.flatMap((command) => offeredKeys(command, context).flatMap(({ hint }) => hint ?? []));
  const hints = [...dialogHints, ...bound].map((hint): Line => [hint]);
  const lead = overflow.length > 0 ? [...joined(overflow, ' '), '   '] : [];
  const room = width - 1 - widthOf(lead);
  const gap = widthOf(joined(hints, '   ')) <= room ? '   ' : '  ';
  const [stay, go] = shed(hints, gap, room, 2);
  if (context.workspace.tab === 'AUTOFILL' || (go.length === 0 && widthOf(joined(stay, gap)) <= room))
    return [menu, [' ', ...lead, ...joined(stay, gap)]];
  return [menu, ...flow(flow([], overflow, ' ', width), hints, '  ', width)];
}

/** The command whose word stands at a place in the menu's lines. */
export function commandAt(lines: readonly Line[], { x, y }: Point, context: Context): Command | undefined {
  const text = plainText(lines[y] ?? []);
  const [word] = [...text.matchAll(/\S+/g)].find(({ 0: { length }, index }) => x >= index && x < index + length) ?? [];
  return offeredCommands(context).find(({ spelling, unlisted }) => !unlisted && spelling === word);
}

/** Keys that would crowd out the display are shown a page at a time. */
export function pageOf(lines: readonly Line[], rows: number, page: number): readonly Line[] {
  if (lines.length <= rows) return lines;
  const each = Math.max(1, rows - 1);
  const pages = Math.ceil(lines.length / each);
  const shown = Array.from({ length: each }, (_, row) => lines[(page % pages) * each + row] ?? []);
  return [...shown, [` ^V more keys (${(page % pages) + 1} of ${pages})`]];
}
