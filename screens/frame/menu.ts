import type { Command } from '../../src/commands/command.js';
import { joined, type Line, styled, widthOf } from '../text/line.js';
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

/** The command list and the line of keys. Commands that do not fit go ahead of the keys; HELP and QUIT never move. */
export function menuLines(commands: readonly Command[], width: number): [Line, Line] {
  const [first, overflow] = shed(commands.filter((command) => !command.unlisted).map(entry), ' ', width - 1, 2);
  const lead = overflow.length > 0 ? [...joined(overflow, ' '), '   '] : [];
  const hints = commands.flatMap(({ keys = [] }) => keys.flatMap(({ hint }): Line[] => (hint ? [[hint]] : [])));
  const room = width - 1 - widthOf(lead);
  const gap = widthOf(joined(hints, '   ')) <= room ? '   ' : '  ';
  return [
    [' ', ...joined(first, ' ')],
    [' ', ...lead, ...joined(shed(hints, gap, room, 2)[0], gap)],
  ];
}
