import { MINUTE_MS } from '../common/units.js';
import { counted } from '../common/words.js';
import type { Caller } from './caller.js';

export type Who = Pick<Caller, 'user' | 'port'>;
export type Log = (kind: 'login' | 'refused', text: string, by: Who) => void;

export const RATION = { entries: 60, periodMs: 10 * MINUTE_MS };

/**
 * A log for what anyone can cause at will. Past a ration for each kind, user and port, entries are only counted,
 * so that a flood neither fills the disk nor buries the interventions.
 */
export function rationed(log: Log): Log {
  const counts = new Map<string, number>();
  return (kind, text, { user, port }) => {
    const key = `${kind} ${user} ${port}`;
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    if (count <= RATION.entries) log(kind, text, { user, port });
    if (count === RATION.entries) log(kind, 'more of these will only be counted for a while', { user, port });
    if (count > 1) return;
    setTimeout(() => {
      const unlisted = (counts.get(key) ?? 0) - RATION.entries;
      counts.delete(key);
      if (unlisted > 0) log(kind, `${counted(unlisted, 'more line')} of this kind went unlisted`, { user, port });
    }, RATION.periodMs).unref();
  };
}
