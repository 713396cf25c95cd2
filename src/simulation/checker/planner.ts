import type { DetectorConfig } from '../../autofill/config/array.js';
import type { Action } from '../../autofill/cycle/requests.js';
import type { Detector, PlannedFill } from '../../autofill/cycle/state.js';
import { HOUR_MS, MINUTE_MS, SECOND_MS } from '../../common/units.js';
import { Calendar } from './calendar.js';
import { avoid, type Docket, dueMs, type Owed, soonest } from './expected-fills.js';
import type { Sight } from './observation.js';

const UNNOTICED_STEP_MS = 2 * SECOND_MS;
const SMALL_STEP_MS = HOUR_MS;
const LONGEST_WAIT_MS = 26 * HOUR_MS;

type Now = Pick<Sight, 'wallMs' | 'trueMs'>;

/** Works out what is owed to a detector from its presets, the orders given, and what has happened to the clock. */
export class Planner {
  private readonly calendar: Calendar;
  private readonly refillDelayMs: number;

  constructor(timezone: string, refillDelayMin: number) {
    this.calendar = new Calendar(timezone);
    this.refillDelayMs = refillDelayMin * MINUTE_MS;
  }

  /** Takes in an order that the controller has acknowledged. CANCEL is settled by the record that it must leave. */
  obey(docket: Docket, action: Action, now: Now): void {
    const { config } = docket;
    const { wallMs } = now;
    switch (action.kind) {
      case 'fill': {
        const named =
          action.minuteOfDay === undefined ? null : this.calendar.next([action.minuteOfDay], wallMs - MINUTE_MS);
        this.plan(docket, now);
        docket.next = { kind: 'manual', slotMs: Math.max(named ?? wallMs, wallMs), delayMin: 0 };
        docket.retry = null;
        break;
      }
      case 'delay': {
        const which = soonest(docket);
        const owed = docket[which];
        const slotMs = (owed?.slotMs ?? 0) + Math.max(0, wallMs - dueMs(owed));
        docket[which] = owed && { ...owed, slotMs, delayMin: owed.delayMin + action.minutes };
        break;
      }
      case 'preset': {
        const presets = new Set([...(action.add ? config.presets : []), ...action.times]);
        docket.config = { ...config, presets: [...presets].sort((a, b) => a - b) };
        if (!docket.avoided) this.plan(docket, now);
        break;
      }
      case 'unavoid':
        if (docket.avoided) this.plan(docket, now);
        docket.avoided = false;
        break;
      case 'avoid':
        avoid(docket, true);
        break;
      case 'clear':
        docket.alarmOwed = false;
        break;
      case 'timeout':
        docket.config = { ...config, maxFillS: action.seconds };
        break;
      case 'threshold':
        docket.config = { ...config, referenceMv: action.mv };
        break;
      case 'insert':
      case 'remove':
        docket.config = { ...config, present: action.kind === 'insert' };
        docket.avoidedByPerson = docket.alarmOwed = false;
        break;
      case 'cancel':
    }
  }

  /** Takes in a DGEN. A setting stays as it is unless the source changed it, and only rewiring ends the service. */
  followSource(docket: Docket, before: DetectorConfig, after: DetectorConfig, now: Now): void {
    const was = docket.config;
    const edits = Object.entries(after).filter(
      ([name, value]) => JSON.stringify(value) !== JSON.stringify(before[name as keyof DetectorConfig]),
    );
    docket.config = { ...was, ...Object.fromEntries(edits) };
    if (docket.avoided) return;
    const { next } = docket;
    const presetToCome = !next || (next.kind === 'scheduled' && next.slotMs > now.wallMs);
    if (after.exhaust !== before.exhaust) avoid(docket, false);
    else if (presetToCome && docket.config.presets.join() !== was.presets.join()) this.plan(docket, now);
  }

  /** The planned fill has begun or been missed. It stands for every preset up to now. */
  spend(docket: Docket, now: Now): void {
    this.plan(docket, now, Math.max(now.wallMs, docket.next?.presetMs ?? -Infinity));
  }

  cancel(docket: Docket, now: Now): void {
    if (soonest(docket) === 'retry') docket.retry = null;
    else if (docket.next?.kind === 'scheduled') this.plan(docket, now, Math.max(now.wallMs, docket.next.slotMs));
    else this.plan(docket, now);
  }

  oweRetry(docket: Docket, { wallMs }: Now): void {
    if (this.refillDelayMs > 0 && !docket.avoided)
      docket.retry = { kind: 'retry', slotMs: wallMs + this.refillDelayMs, delayMin: 0 };
  }

  followStep(docket: Docket, jumpMs: number, shown: Detector, now: Sight): void {
    const { next, retry, planning } = docket;
    const { wallMs, trueMs } = now;
    const small = Math.abs(jumpMs) <= SMALL_STEP_MS;
    docket.planning = { ...planning, stepped: true, nudged: planning.nudged || small };
    docket.beganClockErrorMs = null;
    if (Math.abs(jumpMs) < UNNOTICED_STEP_MS) return;
    docket.retry = retry && { ...retry, slotMs: retry.slotMs + jumpMs };
    if (!next) return;
    const [unmovedMs, movedMs] = [next.slotMs, next.slotMs + jumpMs];
    let slots = [unmovedMs];
    if (next.slotMs <= wallMs - jumpMs) {
      slots = small ? [movedMs, unmovedMs] : [movedMs];
    } else if (next.kind === 'manual') {
      if (unmovedMs - wallMs > LONGEST_WAIT_MS) slots = [movedMs];
    } else if (!small) {
      // After a restart nobody can tell which of two clocks was right, unless the new one is the one of the plan.
      const servedMs = planning.servedTrueMs + wallMs - trueMs;
      const corrected = !planning.stepped && planning.clockErrorMs === wallMs - trueMs;
      slots =
        (corrected || !planning.restarted) && !planning.nudged
          ? [Math.max(wallMs, this.preset(docket, servedMs))]
          : [wallMs, this.preset(docket, wallMs)];
    }
    // A fill that was taken up in this very step shows the preset after it.
    const acted = shown.fill !== null || now.records.some(({ position }) => position === docket.config.position);
    const takenUp = acted && !docket.inHand && shown.plannedAtMs === wallMs;
    docket.next = chosen(small ? next : { ...next, presetMs: undefined }, slots, takenUp ? null : shown.next);
  }

  followRestart(docket: Docket, shown: Detector, { wallMs, trueMs }: Now): void {
    const { next, retry, planning } = docket;
    const otherClock = planning.stepped || planning.clockErrorMs !== wallMs - trueMs;
    docket.planning = { ...planning, restarted: true };
    if (otherClock || docket.beganClockErrorMs !== wallMs - trueMs) docket.beganTrueMs = -Infinity;
    if (retry && retry.slotMs - wallMs > this.refillDelayMs) docket.retry = { ...retry, slotMs: wallMs };
    if (!next || dueMs(next) <= wallMs) return;
    const withinReach = next.slotMs - wallMs <= LONGEST_WAIT_MS * (next.followsCancel ? 2 : 1);
    if (withinReach && !otherClock) return;
    const unmoved = withinReach ? [next.slotMs] : [];
    const slots = [...unmoved, next.kind === 'manual' ? wallMs : this.preset(docket, wallMs)];
    const taken = chosen(next, slots, shown.next);
    if (taken.slotMs !== next.slotMs) docket.next = { ...taken, presetMs: undefined };
  }

  private preset({ config }: Docket, afterMs: number): number {
    return this.calendar.next(config.presets, afterMs) ?? Infinity;
  }

  private plan(docket: Docket, { wallMs, trueMs }: Now, afterMs = wallMs): void {
    const slotMs = this.preset(docket, afterMs);
    const clockErrorMs = wallMs - trueMs;
    const owed: Owed = { kind: 'scheduled', slotMs, delayMin: 0, presetMs: slotMs, followsCancel: afterMs > wallMs };
    docket.next = slotMs === Infinity ? null : owed;
    docket.planning = { servedTrueMs: trueMs, clockErrorMs, restarted: false, stepped: false, nudged: false };
  }
}

/** Where more than one time is right, the controller is held to the one that it shows, or else to the earliest. */
function chosen(owed: Owed, slots: readonly number[], shown: PlannedFill | null): Owed {
  const slotMs = slots.find((slot) => shown?.kind === owed.kind && slot === shown.slotAtMs) ?? Math.min(...slots);
  return { ...owed, slotMs };
}
