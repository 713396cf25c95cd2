import { SECOND_MS } from '../../../common/units.js';
import { channelName } from '../../config/array.js';
import type { Point } from './layout.js';

const WRONG_AFTER_MS = SECOND_MS;
const REWRITE_EVERY_MS = 250;
/** A module's read-back can lag its outputs, so a coil has until after its next poll to go off. */
const STUCK_AFTER_MS = 500;
/** An output that would not come on cannot be tried without opening its valve, so only time clears it. */
export const DEAD_OUTPUT_HELD_MS = 30 * SECOND_MS;

/** One output: what the cycle wants, what the module was told, and what it read back. */
export class Coil {
  readonly address: number;
  wanted = false;
  /** Undefined from a start or a reconnection until it has been told to go off. */
  told: boolean | undefined;
  /** Undefined until it has been read since it was last written. */
  seen: boolean | undefined;
  /** Whether it was last known, or told, to be on. */
  mayBeOn = false;
  /** Writes and read-backs that have gone wrong in a row. */
  failures = 0;
  /** When the same value should be written again. */
  rewriteAtMs = Infinity;
  /** Why it does not work. */
  fault: string | undefined;
  private faultHeldUntilMs = 0;
  /** Whether its last write failed. */
  refused = false;
  private wrongSinceMs: number | undefined;
  triedMs = -Infinity;
  /** Set when it is found on without having been told, until that is reported. */
  strayed = false;
  /** Whether it was last read as off, and has not been told to come on since. */
  private knownOff = false;
  /** When it was first told to go off, if it has not been seen off since. */
  private shutTriedMs: number | undefined;
  private stuckFromMs = Infinity;

  constructor(readonly point: Point) {
    this.address = point.address;
  }

  get name(): string {
    return `${this.point.wire.use} (${channelName(this.point.wire)})`;
  }

  /** Whether the self-test has a verdict on it. */
  get judged(): boolean {
    return this.fault !== undefined || (this.seen !== undefined && this.wrongSinceMs === undefined);
  }

  /** Whether it was last read as on after it was told to go off. Silence does not change that. */
  stuckOn(nowMs: number): boolean {
    return nowMs >= this.stuckFromMs;
  }

  /** Drops what was wanted and known, so that its next write is an off. */
  forget(): void {
    [this.wanted, this.told, this.seen] = [false, undefined, undefined];
    [this.failures, this.rewriteAtMs] = [0, Infinity];
  }

  wrote(on: boolean, accepted: boolean, nowMs: number): void {
    if (on !== (this.told ?? false)) [this.failures, this.wrongSinceMs] = [0, undefined];
    [this.told, this.seen, this.refused, this.triedMs, this.rewriteAtMs] = [on, undefined, !accepted, nowMs, Infinity];
    this.mayBeOn ||= on;
    if (on) [this.knownOff, this.shutTriedMs, this.stuckFromMs] = [false, undefined, Infinity];
    else this.shutTriedMs ??= nowMs;
    if (!accepted) this.planRewrite();
  }

  /** Returns whether it has changed by itself, as it does when its module restarts. */
  readBack(on: boolean, nowMs: number): boolean {
    const strayed = on && this.knownOff;
    const dropped = !on && this.told === true && this.seen === true;
    this.strayed ||= strayed;
    [this.mayBeOn, this.knownOff] = [on, !on && !this.told];
    if (!on) this.shutTriedMs = undefined;
    this.stuckFromMs = (this.shutTriedMs ?? Infinity) + STUCK_AFTER_MS;
    this.compare(on, nowMs);
    return strayed || dropped;
  }

  private compare(on: boolean, nowMs: number): void {
    if (this.told !== undefined) this.seen = on;
    else if (!this.refused) return;
    if (on === this.told && !this.refused) {
      [this.failures, this.rewriteAtMs, this.wrongSinceMs] = [0, Infinity, undefined];
      if (on || nowMs >= this.faultHeldUntilMs) [this.fault, this.faultHeldUntilMs] = [undefined, 0];
      return;
    }
    if (this.rewriteAtMs === Infinity) this.planRewrite();
    this.wrongSinceMs ??= nowMs;
    if (nowMs - this.wrongSinceMs < WRONG_AFTER_MS) return;
    if (on && !this.told) this.fault = 'stays on';
    else this.fault ??= this.told && !on ? 'stays off' : 'cannot be written';
    if (this.told) this.faultHeldUntilMs = nowMs + DEAD_OUTPUT_HELD_MS;
  }

  private planRewrite(): void {
    this.failures++;
    this.rewriteAtMs = this.triedMs + (this.failures > 1 ? REWRITE_EVERY_MS : 0);
  }
}
