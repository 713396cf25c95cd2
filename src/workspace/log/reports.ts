import { isoIn, machineZone } from '../../common/zone.js';
import { localTime } from '../../engine/status/autofill.js';
import type { LogEntry, Stream } from '../../engine/store/batch.js';
import type { Report } from '../../syntax/outcome.js';
import type { LoginContext } from '../workspace.js';
import type { LogLine } from './results.js';

export const USUAL_COUNT = 200;

export function logLine(engine: LoginContext['engine'], { atMs, kind, user, port, text }: LogEntry): LogLine {
  return { time: engine ? localTime(engine, atMs) : isoIn(machineZone(), atMs), kind, user, port, text };
}

/** `found` holds one more than `count` if there are more. */
export function entriesReport(
  { engine }: LoginContext,
  stream: Stream,
  found: readonly LogEntry[],
  count: number,
  filter = '',
): Report<'log' | 'journal'> {
  const lines = found.slice(0, count).map((entry) => logLine(engine, entry));
  const more = found.length > count;
  if (stream === 'logbook') return { view: 'log', result: { entries: lines, filter, more } };
  const entries = lines.map(({ time, user, text }) => {
    const [title = '', ...rest] = text.split('\n');
    return { time, user, title, lines: rest };
  });
  return { view: 'journal', result: { entries, filter, more } };
}

/** The latest entries of a stream. */
export function homeReport(context: LoginContext, stream: Stream): Report {
  const found = context.engine?.logbook.latest(USUAL_COUNT + 1, stream) ?? context.workspace.log.journalEntries;
  return entriesReport(context, stream, found, USUAL_COUNT);
}
