import { counted, printable } from '../../src/common/words.js';
import type { DamageReport, SortSummary } from '../../src/sort/summary.js';
import { hanging, type Line, styled, type View } from '../text/line.js';
import { styles } from '../text/style.js';
import { type Column, table } from '../text/table.js';

const FIGURES = ['count', 'sum', 'mean', 'min', 'max', 'mode'];
const COLUMNS: readonly Column[] = ['group:item', ...FIGURES].map((title) => ({ title, align: 'right', least: 6 }));
const ITEM_COLUMNS: readonly Column[] = [
  { title: 'item' },
  { title: 'counts', align: 'right' },
  { title: 'overflow', align: 'right' },
];

export const drawSort: View<SortSummary> = (summary, { width }) => {
  const { files, blocks, events, bad_blocks: badBlocks, addresses } = summary;
  const rows = Object.entries(addresses).map(([address, { count, sum, min, max, mode }]) =>
    [address, count, sum, (sum / count).toFixed(1), min, max, mode].map(String),
  );
  const spectra = Object.entries(summary.spectra ?? {});
  const byAddress = summary.program === undefined || rows.length > 0;
  const made = byAddress
    ? counted(rows.length, 'address', 'addresses')
    : counted(spectra.length, 'spectrum', 'spectra');
  const itemRows = [
    ...Object.entries(summary.scalers ?? {}).map(([name, value]) => [name, String(value), '']),
    ...spectra.map(([name, { total, overflow }]) => [name, String(total), overflow > 0 ? String(overflow) : '']),
  ];
  const subject = files.join(', ') + (summary.program === undefined ? '' : ` with ${summary.program}`);
  const totals = [counted(blocks, 'block'), counted(events, 'event'), made];
  const bad = badBlocks > 0 ? styled(`${counted(badBlocks, 'bad block')} skipped`, styles.warning) : 'no bad blocks';
  return [
    ...hanging([' ', styled('Sorted', styles.strong), ' '], printable(subject), width),
    [` ${totals.join('   ')}   `, bad],
    ...drawDamage(summary, width),
    ...remarksOn(summary).flatMap((remark) => hanging([' '], printable(remark), width)),
    ...(itemRows.length > 0 ? [[], ...table(ITEM_COLUMNS, itemRows, width)] : []),
    ...(rows.length > 0 ? [[], ...table(COLUMNS, rows, width)] : []),
  ];
};

function remarksOn({ program, late_hits: late, kept, stopped, out, saved = 0 }: SortSummary): string[] {
  const unsaved = program === undefined ? undefined : 'Nothing was saved: out=DIR saves the spectra';
  return [
    late ? `${counted(late, 'hit')} came too late for an event: raise disorder_ticks` : undefined,
    stopped ? `The module stopped the sort: ${stopped}` : undefined,
    kept ? `The module kept ${counted(kept, 'event')}` : undefined,
    out === undefined ? unsaved : `Saved ${counted(saved, 'item')} in ${out}`,
  ].filter((remark) => remark !== undefined);
}

function drawDamage({ files, damage, bad_blocks: badBlocks }: SortSummary, width: number): Line[] {
  const describe = ({ file, offset, blocks, cause }: DamageReport): string =>
    `${files.length > 1 ? `${printable(file)}, ` : ''}byte ${offset}: ${cause}${blocks > 1 ? ` (${blocks} blocks)` : ''}`;
  const unlisted = damage.reduce((left, { blocks }) => left - blocks, badBlocks);
  const notes = [...damage.map(describe), ...(unlisted > 0 ? [`and ${unlisted} more`] : [])];
  return notes.flatMap((note) => hanging(['   '], note, width));
}
