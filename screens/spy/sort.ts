import { counted, printable } from '../../src/common/words.js';
import type { DamageReport, RunSummary, SortSummary } from '../../src/sort/summary.js';
import { hanging, type Line, styled, type View } from '../text/line.js';
import { styles } from '../text/style.js';
import { type Column, table } from '../text/table.js';

const FIGURES = ['count', 'sum', 'mean', 'min', 'max', 'mode'];
const MAX_RUNS_LISTED = 12;
const columnsFor = (address: string): Column[] =>
  [address, ...FIGURES].map((title) => ({ title, align: 'right', least: 6 }));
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
  const { runs = [], hits } = summary;
  const hasBlocks = blocks + badBlocks > 0;
  const totals = [
    ...(hasBlocks ? [counted(blocks, 'block')] : []),
    ...(hits === undefined ? [] : [counted(hits, 'hit')]),
    counted(events, 'event'),
    made,
  ];
  return [
    ...hanging([' ', styled('Sorted', styles.strong), ' '], printable(subject), width),
    [` ${totals.join('   ')}   `, damageText(summary, hasBlocks)],
    ...drawDamage(summary, width),
    ...summary.warnings.flatMap((warning) =>
      hanging([' ', styled('Warning:', styles.warning), ' '], printable(warning), width),
    ),
    ...runs.slice(0, MAX_RUNS_LISTED).flatMap((run) => hanging([` Run `], printable(describeRun(run)), width)),
    ...(runs.length > MAX_RUNS_LISTED ? [[` and ${runs.length - MAX_RUNS_LISTED} more runs`]] : []),
    ...remarksOn(summary).flatMap((remark) => hanging([' '], printable(remark), width)),
    ...(itemRows.length > 0 ? [[], ...table(ITEM_COLUMNS, itemRows, width)] : []),
    ...(rows.length > 0 ? [[], ...table(columnsFor(hasBlocks ? 'group:item' : 'board:channel'), rows, width)] : []),
  ];
};

function damageText(
  { bad_blocks: badBlocks, damaged_places: places, skipped_bytes: bytes }: SortSummary,
  hasBlocks: boolean,
): Line[number] {
  if (badBlocks > 0) return styled(`${counted(badBlocks, 'bad block')} skipped`, styles.warning);
  if (places > 0) return styled(bytes > 0 ? `${counted(bytes, 'byte')} skipped` : 'damaged', styles.warning);
  return hasBlocks ? 'no bad blocks' : 'no damage';
}

function nsText(ns: number): string {
  const [scale, unit] = ns >= 1e9 ? [1e9, 's'] : ns >= 1e6 ? [1e6, 'ms'] : [1, 'ns'];
  return `${Number((ns / scale).toPrecision(ns < 1e6 ? 6 : 3))} ${unit}`;
}

function describeRun({ name, format, files, tick_ns: tickNs, real_time: realS, live_time: liveS }: RunSummary): string {
  const seconds = (time: number): string => `${Number(time.toPrecision(6))} s`;
  const facts = [
    format === 'TDR' && tickNs !== null ? `TDR with ticks of ${tickNs} ns` : format,
    ...(files.length > 1 ? [`${files.length} files merged by time`] : []),
    ...(realS === null ? [] : [`real time ${seconds(realS)}`]),
    ...(liveS === null ? [] : [`live time ${seconds(liveS)}`]),
  ];
  return `${name}: ${facts.join(', ')}`;
}

function remarksOn(summary: SortSummary): string[] {
  const { program, window_ns: windowNs, disorder_ns: disorderNs, kept, stopped, slurm, out, saved = 0 } = summary;
  const unsaved = program === undefined ? undefined : 'Nothing was saved: out=DIR saves the spectra';
  const late = (summary.late_hits ?? 0) - (summary.unplaced_hits ?? 0);
  const disorder = disorderNs ? `, from hits that came up to ${nsText(disorderNs)} out of order` : '';
  return [
    windowNs === undefined ? undefined : `Events were built with a window of ${nsText(windowNs)}${disorder}`,
    late > 0
      ? `${counted(late, 'hit')} came later than disorder_ticks allows, and the sort waited for ${late > 1 ? 'them' : 'it'}`
      : undefined,
    ...Object.entries(summary.ignored ?? {}).map(([what, count]) => `Not sorted: ${count} ${what}`),
    stopped ? `The module stopped the sort: ${stopped}` : undefined,
    kept ? `The module kept ${counted(kept, 'event')}` : undefined,
    slurm &&
      `Slurm ran it as ${counted(slurm.tasks, 'task')}${slurm.retries > 0 ? `, with ${counted(slurm.retries, 'retry', 'retries')}` : ''}`,
    out === undefined ? unsaved : `Saved ${counted(saved, 'item')} in ${out}`,
  ].filter((remark) => remark !== undefined);
}

function drawDamage(
  { files, damage, bad_blocks: badBlocks, damaged_places: places }: SortSummary,
  width: number,
): Line[] {
  const amount = ({ blocks, bytes }: DamageReport): string =>
    blocks > 1 ? ` (${blocks} blocks)` : blocks === 0 && bytes > 0 ? ` (${counted(bytes, 'byte')})` : '';
  const describe = (report: DamageReport): string =>
    `${files.length > 1 ? `${printable(report.file)}, ` : ''}byte ${report.offset}: ${report.cause}${amount(report)}`;
  const unlisted = Math.max(
    places - damage.length,
    damage.reduce((left, { blocks }) => left - blocks, badBlocks),
  );
  const notes = [...damage.map(describe), ...(unlisted > 0 ? [`and ${unlisted} more`] : [])];
  return notes.flatMap((note) => hanging(['   '], note, width));
}
