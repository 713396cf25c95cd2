import { formatMeasured } from '../../src/common/measured.js';
import { counted, printable } from '../../src/common/words.js';
import { channelName, type OffsetsReport } from '../../src/sort/offsets/report.js';
import { hanging, styled, type View } from '../text/line.js';
import { styles } from '../text/style.js';
import { type Column, table } from '../text/table.js';

export const drawTimeOffsets: View<OffsetsReport> = (report, { width }) => {
  const { run, format, tick_ns: tickNs, hits, whole_run: isWhole, reference, channels, warnings } = report;
  const hasTicks = tickNs >= 1;
  const hasSets = channels.some((channel) => channel.reference !== reference);
  const titles = ['channel', 'late by (ns)', ...(hasTicks ? ['in ticks'] : []), 'pairs', 'hits'];
  const columns = [...titles, ...(hasSets ? ['against'] : [])].map((title): Column => ({
    title,
    align: 'right',
    least: 7,
  }));
  const rows = channels.map((channel) => {
    const [value, error] = channel.offset_ns;
    return [
      channelName(channel),
      inFull(value, error),
      ...(hasTicks ? [inFull(value / tickNs, error / tickNs)] : []),
      String(channel.pairs),
      String(channel.hits),
      ...(hasSets ? [channel.reference] : []),
    ];
  });
  const source = `${isWhole ? '' : 'the first '}${counted(hits, 'hit')} of ${run}`;
  const clock = hasTicks ? `${format} with ticks of ${tickNs} ns` : format;
  return [
    ...hanging(
      [' ', styled('Time offsets', styles.strong), ' '],
      printable(`against channel ${reference}, from ${source} (${clock})`),
      width,
    ),
    ...warnings.flatMap((warning) =>
      hanging([' ', styled('Warning:', styles.warning), ' '], printable(warning), width),
    ),
    ...remarksOn(report).flatMap((remark) => hanging([' '], printable(remark), width)),
    ...(report.offsets === undefined ? [] : [[`     offsets = ${printable(JSON.stringify(report.offsets))}`]]),
    [],
    ...table(columns, rows, width),
  ];
};

/** An offset of seconds is known to a part of a ns, which a power of ten would make hard to read. */
function inFull(value: number, error: number): string {
  if (Math.abs(value) < 1e8) return formatMeasured([value, error]);
  const decimals = error > 0 ? Math.min(3, Math.max(0, 1 - Math.floor(Math.log10(4 * error)))) : 3;
  return value.toFixed(decimals) + (error > 0 ? `(${Math.ceil(error * 10 ** decimals)})` : '');
}

function remarksOn({ offsets, kept, program_table: programTable }: OffsetsReport): string[] {
  if (offsets === undefined) return ['Nothing was saved: offsets=FILE writes the table for a sort program'];
  const old = kept.length > 0 ? `, with ${counted(kept.length, 'row')} kept from the program's table` : '';
  const folder = offsets.includes('/') ? ", and make the path relative to the program's folder" : '';
  return [`Wrote ${offsets}${old}. To use it, put this line in the program's [${programTable}] table${folder}:`];
}
