import { setTimeout as pause } from 'node:timers/promises';
import { MINUTE_MS, SECOND_MS } from '../common/units.js';
import type { Caller } from './caller.js';
import { type Log, rateLimited } from './rate-limited-log.js';
import type { Port } from './terminal.js';
import type { Account, Users } from './users.js';

const PENALTY = { firstMs: SECOND_MS, longestMs: 30 * SECOND_MS, forgottenMs: 15 * MINUTE_MS };
const MOST_REMEMBERED = 10_000;
const MOST_QUEUED = 64;

interface Door {
  failures: number;
  failedAtMs: number;
  queued: number;
  turn: Promise<unknown>;
}

export interface Presence extends Caller {
  sinceMs: number;
}

export interface DoorkeeperOptions {
  users: Users;
  nowMs: () => number;
  log: Log;
  wait?: (ms: number) => Promise<unknown>;
}

export function callerOn({ name, console }: Port, { name: user, group }: Account): Caller {
  return { user, group, port: name, console };
}

async function inTurnAt<T>(door: Door, work: () => Promise<T>): Promise<T | undefined> {
  if (door.queued >= MOST_QUEUED) return undefined;
  door.queued++;
  const result = door.turn.then(work);
  door.turn = result.catch(() => undefined).finally(() => door.queued--);
  return result;
}

/** Checks passwords, slows down guessing, and knows who is logged in. */
export class Doorkeeper {
  readonly present = new Set<Presence>();
  private readonly doors = new Map<string, Door>();

  /** For logins and refusals, which anyone can cause without end. */
  readonly log: Log;

  constructor(private readonly options: DoorkeeperOptions) {
    this.log = rateLimited(options.log);
  }

  /**
   * Tries at one name from one port take turns, and each wrong one holds up the next for twice as long.
   * So more connections guess no faster, and nobody elsewhere can lock the crew out of the console.
   * A try whose terminal has `gone` before its turn is not judged, so it holds up nobody.
   */
  check(port: Port, name: string, password: string, gone = (): boolean => false): Promise<Caller | undefined> {
    const door = this.doorFor(`${port.name}\n${name.slice(0, 64)}`);
    return inTurnAt(door, async () => (gone() ? undefined : this.judge(door, port, name, password)));
  }

  /** Records a login, and returns the function that records its end. */
  admit(caller: Caller): () => void {
    const presence = { ...caller, sinceMs: this.options.nowMs() };
    this.present.add(presence);
    this.log('login', 'logged in', caller);
    return () => {
      if (this.present.delete(presence)) this.log('login', 'logged out', caller);
    };
  }

  private async judge(door: Door, port: Port, name: string, password: string): Promise<Caller | undefined> {
    const { users, wait = (ms: number) => pause(ms, undefined, { ref: false }) } = this.options;
    // One hash at a time for each port, so that guesses at many names cannot keep the console's login waiting.
    const account = await inTurnAt(this.doorFor(port.name), () => users.check(name, password));
    if (account || performance.now() - door.failedAtMs > PENALTY.forgottenMs) door.failures = 0;
    if (account) return callerOn(port, account);
    door.failedAtMs = performance.now();
    // What was typed as a name is often a password, so only a real name is written down.
    this.log('refused', 'wrong name or password', { user: users.find(name)?.name ?? '(unknown)', port: port.name });
    await wait(Math.min(PENALTY.longestMs, PENALTY.firstMs * 2 ** door.failures++));
    return undefined;
  }

  private doorFor(key: string): Door {
    const door = this.doors.get(key) ?? { failures: 0, failedAtMs: 0, queued: 0, turn: Promise.resolve() };
    // A map keeps its order of insertion, so the door that has been unused longest is the first.
    this.doors.delete(key);
    this.doors.set(key, door);
    if (this.doors.size > MOST_REMEMBERED) this.doors.delete(this.doors.keys().next().value ?? '');
    return door;
  }
}
