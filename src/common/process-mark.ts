// A process puts its mark on files that are only of use while it runs, so that others can tell when it has been killed.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { errorCode, orUndefined } from './errors.js';

/** Linux says when a process began, which tells it from an earlier one with the same number. */
function startOf(pid: number): string | undefined {
  const fields = orUndefined(() => readFileSync(`/proc/${pid}/stat`, 'utf8'))
    ?.replace(/.*\) /s, '')
    .split(' ');
  return fields?.[0] === 'Z' ? 'ended' : fields?.[19];
}

const HOST = createHash('sha256').update(hostname()).digest('hex').slice(0, 8);
export const OWN_MARK = `${HOST}-${process.pid}-${startOf(process.pid) ?? 0}`;

/** Undefined if that cannot be known, as for a process of another machine that shares the disk. */
export function hasEnded(mark: string): boolean | undefined {
  const [, host, pid, start] = /^(\w+)-([1-9]\d*)-(\w+)/.exec(mark) ?? [];
  if (host !== HOST) return undefined;
  try {
    // Signal 0 only asks whether the process exists.
    process.kill(Number(pid), 0);
  } catch (error) {
    if (errorCode(error) === 'ESRCH') return true;
  }
  const found = startOf(Number(pid));
  return found !== undefined && found !== start;
}
