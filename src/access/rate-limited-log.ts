import { realTimers } from '../common/timers.js';
import { TokenBucket } from '../common/token-bucket.js';
import { HOUR_MS, MINUTE_MS } from '../common/units.js';
import { counted } from '../common/words.js';
import type { Caller } from './caller.js';

export type Who = Pick<Caller, 'user' | 'port'>;
export type Log = (kind: 'login' | 'refused', text: string, by: Who) => void;

export const LOG_LIMIT = { entries: 60, periodMs: 10 * MINUTE_MS };

/**
 * A log for what anyone can cause at will. Past a limit for each kind, user and port, entries are only counted,
 * so that a flood neither fills the disk nor buries the interventions.
 */
export function rateLimited(log: Log): Log {
  const { entries, periodMs } = LOG_LIMIT;
  const bucket = new TokenBucket({ burst: entries, perHour: (entries * HOUR_MS) / periodMs }, realTimers);
  const unlisted = new Map<string, number>();
  return (kind, text, { user, port }) => {
    const key = `${kind} ${user} ${port}`;
    const write = (line: string): void => log(kind, line, { user, port });
    const count = unlisted.get(key) ?? 0;
    if (count === 0 && bucket.take(key)) {
      write(text);
      return;
    }
    unlisted.set(key, count + 1);
    if (count > 0) return;
    write('more of these will only be counted for a while');
    setTimeout(() => {
      write(`${counted(unlisted.get(key) ?? 0, 'more line')} of this kind went unlisted`);
      unlisted.delete(key);
    }, periodMs).unref();
  };
}
