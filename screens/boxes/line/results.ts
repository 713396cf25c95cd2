// The table of a fit or a sum, under its plot.
import { counted, printable } from '../../../src/common/words.js';
import type { FitDisplay } from '../../../src/workspace/boxes/fit-display.js';
import { fitShownAs } from '../../../src/workspace/fits/current.js';
import { clip, type Line } from '../../text/line.js';

/** Half a number would be read as a smaller one, so a column that does not fit is left out. */
function wholeColumns(line: string, width: number): Line {
  const gap = line.length < width ? -1 : line.lastIndexOf('  ', width - 1);
  return clip([' ', gap > 0 ? line.slice(0, gap) : line], width);
}

/** If the box has no room for it all, one more row says what is missing and which command shows it. */
export function resultLines(display: FitDisplay, rows: number, width: number): Line[] {
  const lines = display.lines.map((line) => printable(line).trimEnd());
  const isWide = !display.isPrediction && lines.some(({ length }) => length >= width);
  if (rows < 1 || (!isWide && lines.length <= rows))
    return lines.slice(0, rows).map((line) => clip([' ', line], width));
  const shown = lines.slice(0, rows);
  const hidden = lines.length - shown.length;
  const missing = [hidden > 0 && counted(hidden, 'more row'), isWide && 'more columns'].filter(Boolean).join(' and ');
  const command = fitShownAs(display) ? 'SHOWFIT' : 'JOURNAL LAST';
  const note = [`${command} shows ${missing}`, `${command} has more`].find(({ length }) => length < width) ?? command;
  return [...shown, note].map((line) => wholeColumns(line, width));
}
