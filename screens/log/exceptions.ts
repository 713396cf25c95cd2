// Our own alarms are bold or blinking capitals. What comes from outside is marked EXT in reverse video, and never blinks.
import { counted } from '../../src/common/words.js';
import type { Engine } from '../../src/engine/engine.js';
import { isSevere } from '../../src/engine/exceptions/severity.js';
import type { ExceptionInfo, LogResults } from '../../src/workspace/log/results.js';
import { hanging, type Line, styled, type View } from '../text/line.js';
import { BOLD, coloured, INVERSE, styles } from '../text/style.js';
import { stamp } from '../text/times.js';

export const EXTERNAL_STYLE = coloured(5) | INVERSE | BOLD;
export const EXTERNAL = styled('EXT', EXTERNAL_STYLE);
const MAX_ANNOUNCED = 3;

type ExceptionSummary = Pick<ExceptionInfo, 'severity' | 'source' | 'text' | 'count' | 'flood'>;

export function exceptionText({ source, text, count, flood }: ExceptionSummary): string {
  if (flood) return `${source}: flood of ${count}, the latest: ${text}`;
  return `${source}${count > 1 ? ` (${count} times)` : ''}: ${text}`;
}

/** For the status line. */
export function exceptionCount({ exceptions: { rows } }: Engine): Line {
  const severe = rows.some(({ ringing }) => ringing) ? ' severe' : '';
  return rows.length === 0 ? [] : [' ', styled(`EXT ${rows.length}${severe}`, EXTERNAL_STYLE)];
}

/** What a printing terminal has in place of the pop-up. */
export function announcement(ringing: readonly ExceptionSummary[], width: number): Line[] {
  if (ringing.length === 0) return [];
  const more = ringing.length > MAX_ANNOUNCED ? `and ${ringing.length - MAX_ANNOUNCED} more. ` : '';
  return [
    ...ringing
      .slice(0, MAX_ANNOUNCED)
      .flatMap((told) => hanging([' ', EXTERNAL, ` ${told.severity} `], exceptionText(told), width)),
    ...hanging([' ', EXTERNAL, ' '], `${more}EXCEPTIONS lists them, and SILENCE ends the bleep.`, width),
  ];
}

export const drawExceptions: View<LogResults['exceptions']> = ({ exceptions, dropped }, { width }) => {
  if (exceptions.length === 0) return [[' No exceptions from other systems. LOG kind=exception has the past ones.']];
  const rows = exceptions
    .toSorted((a, b) => Number(b.ringing) - Number(a.ringing))
    .flatMap((row) => {
      const severity = styled(row.severity.padEnd(9), isSevere(row.severity) ? styles.strong : styles.plain);
      const since = row.count > 1 ? ` (since ${stamp(row.since).trim()})` : '';
      return hanging(
        [` ${stamp(row.time)} `, EXTERNAL, row.ringing ? '*' : ' ', severity, ' '],
        exceptionText(row) + since,
        width,
      );
    });
  const lost = `${counted(dropped, 'other')} did not fit in this list. LOG kind=exception shows them.`;
  return dropped > 0 ? [...rows, ...hanging([' '], lost, width)] : rows;
};
