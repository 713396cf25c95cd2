import { counted, printable } from '../../src/common/words.js';
import type { DamageReport, SortSummary } from '../../src/sort/summary.js';
import { hanging, type Line, styled, type View } from '../text/line.js';
import { styles } from '../text/style.js';
import { type Column, table } from '../text/table.js';

const FIGURES = ['count', 'sum', 'mean', 'min', 'max', 'mode'];
const COLUMNS: readonly Column[] = ['group:item', ...FIGURES].map((title) => ({ title, align: 'right', least: 6 }));

export const drawSort: View<SortSummary> = (summary, { width }) => {
  const { files, blocks, events, bad_blocks: badBlocks, addresses } = summary;
  const rows = Object.entries(addresses).map(([address, { count, sum, min, max, mode }]) =>
    [address, count, sum, (sum / count).toFixed(1), min, max, mode].map(String),
  );
  const totals = [counted(blocks, 'block'), counted(events, 'event'), counted(rows.length, 'address', 'addresses')];
  const bad = badBlocks > 0 ? styled(`${counted(badBlocks, 'bad block')} skipped`, styles.warning) : 'no bad blocks';
  return [
    ...hanging([' ', styled('Sorted', styles.strong), ' '], printable(files.join(', ')), width),
    [` ${totals.join('   ')}   `, bad],
    ...drawDamage(summary, width),
    ...(rows.length > 0 ? [[], ...table(COLUMNS, rows, width)] : []),
  ];
};

function drawDamage({ files, damage, bad_blocks: badBlocks }: SortSummary, width: number): Line[] {
  const describe = ({ file, offset, blocks, cause }: DamageReport): string =>
    `${files.length > 1 ? `${printable(file)}, ` : ''}byte ${offset}: ${cause}${blocks > 1 ? ` (${blocks} blocks)` : ''}`;
  const unlisted = damage.reduce((left, { blocks }) => left - blocks, badBlocks);
  const notes = [...damage.map(describe), ...(unlisted > 0 ? [`and ${unlisted} more`] : [])];
  return notes.flatMap((note) => hanging(['   '], note, width));
}
