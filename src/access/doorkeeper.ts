import { setTimeout as pause } from 'node:timers/promises';
import { MINUTE_MS, SECOND_MS } from '../common/units.js';
import type { Caller } from './caller.js';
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
  log: (kind: 'login' | 'refused', text: string, by: Pick<Caller, 'user' | 'port'>) => void;
  wait?: (ms: number) => Promise<unknown>;
}

export function callerOn({ name, console }: Port, { name: user, group }: Account): Caller {
  return { user, group, port: name, console };
}

/** Checks passwords, slows down guessing, and knows who is logged in. */
export class Doorkeeper {
  readonly present = new Set<Presence>();
  private readonly doors = new Map<string, Door>();

  constructor(private readonly options: DoorkeeperOptions) {}

  /**
   * Tries at one name from one port take turns, and each wrong one holds up the next for twice as long.
   * So more connections guess no faster, and nobody elsewhere can lock the crew out of the console.
   */
  async check(port: Port, name: string, password: string): Promise<Caller | undefined> {
    const door = this.doorFor(`${port.name} ${name.slice(0, 64)}`);
    if (door.queued >= MOST_QUEUED) return undefined;
    door.queued++;
    const verdict = door.turn.then(() => this.judge(door, port, name, password));
    door.turn = verdict.catch(() => undefined).finally(() => door.queued--);
    return verdict;
  }

  /** Records a login, and returns the function that records its end. */
  admit(caller: Caller): () => void {
    const presence = { ...caller, sinceMs: this.options.nowMs() };
    this.present.add(presence);
    this.options.log('login', 'logged in', caller);
    return () => {
      if (this.present.delete(presence)) this.options.log('login', 'logged out', caller);
    };
  }

  private async judge(door: Door, port: Port, name: string, password: string): Promise<Caller | undefined> {
    const { users, log, wait = (ms: number) => pause(ms, undefined, { ref: false }) } = this.options;
    const account = await users.check(name, password);
    if (account || performance.now() - door.failedAtMs > PENALTY.forgottenMs) door.failures = 0;
    if (account) return callerOn(port, account);
    door.failedAtMs = performance.now();
    // What was typed as a name is often a password, so only a real name is written down.
    log('refused', 'wrong name or password', { user: users.find(name)?.name ?? '(unknown)', port: port.name });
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
