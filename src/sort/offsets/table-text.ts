// The file that a sort program names with `offsets`.
import { csvText, type Field } from '../../common/csv.js';
import { printable } from '../../common/words.js';
import type { OffsetsReport } from './report.js';

export function offsetsText({ run, channels, kept }: OffsetsReport, isCsv: boolean): string {
  const toPs = (ns: number): number => Number(ns.toFixed(3));
  const rows: Field[][] = [
    ...channels.map(({ group, item, offset_ns: [value, error], pairs }) => [
      ...[group, item, toPs(value), Number(error.toPrecision(2)), pairs],
    ]),
    ...kept.map(({ group, item, offset_ns }) => [group, item, offset_ns, null, null]),
  ].sort(([a, aItem], [b, bItem]) => Number(a) - Number(b) || Number(aItem) - Number(bItem));
  const table = [['group', 'item', 'offset_ns', 'error_ns', 'pairs'], ...rows];
  if (isCsv) return csvText(table);
  const references = [...new Set(channels.map(({ reference }) => reference))];
  const against =
    references.length > 1 ? `, in separate sets, against ${references.join(', ')}` : ` against ${references.join()}`;
  const title = `# How late each channel is${against}, from the run ${printable(run)}`;
  return `${[title, ...table.map((row) => row.join('\t'))].join('\n')}\n`;
}
