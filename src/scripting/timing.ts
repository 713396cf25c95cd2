// When AT and EVERY are due.
import { UserError } from '../common/errors.js';
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from '../common/units.js';
import { isoIn, machineZone, momentOf, offsetMs } from '../common/zone.js';
import { timersOf } from '../engine/call-context.js';
import type { StoredTimer } from '../engine/stored-timers.js';
import type { Value } from '../syntax/params.js';
import { checkCalendar, durationMs } from '../syntax/period.js';
import type { ScriptContext } from './context.js';

export interface Timing {
  /** `every 10m`, `at 2026-01-12 08:00:00`. */
  text: string;
  leftMs: () => number;
  /** Moves on to the next time, and says whether there is one. */
  advance: () => boolean;
  periodMs?: number;
  /** Whether the clock has been stepped well past the time, so that the command must not run. */
  isMissed?: () => boolean;
}

const MAX_LATE_MS = MINUTE_MS;

function clockOf({ engine }: ScriptContext): { zone: string; nowMs: () => number } {
  return { zone: engine?.site.settings.timezone ?? machineZone(), nowMs: () => engine?.autofill.nowMs() ?? Date.now() };
}

function atText(zone: string, atMs: number): string {
  return `at ${isoIn(zone, atMs).slice(0, 19).replace('T', ' ')}`;
}

function nextTimeOfDay(typed: string, context: ScriptContext): Timing {
  checkCalendar(typed);
  const [, hour, minute, second = '0'] = /^([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?$/.exec(typed) ?? [];
  if (hour === undefined)
    throw new UserError(`"${typed}" is neither a time of day such as 08:00 nor a delay such as +10m`);
  const { zone, nowMs } = clockOf(context);
  const midnightMs = Math.floor((nowMs() + offsetMs(zone, nowMs())) / DAY_MS) * DAY_MS;
  const localMs = midnightMs + Number(hour) * HOUR_MS + Number(minute) * MINUTE_MS + Number(second) * SECOND_MS;
  const dueMs = momentOf(zone, momentOf(zone, localMs) > nowMs() ? localMs : localMs + DAY_MS);
  return { text: atText(zone, dueMs), leftMs: () => dueMs - nowMs(), advance: () => false };
}

/** Each gives a function, as the time starts when the command runs and not while its question stands. */
export const moment: Value<() => Timing, ScriptContext> = {
  label: 'HH:MM|+delay',
  parse(typed, context) {
    if (!typed.startsWith('+')) {
      const timing = nextTimeOfDay(typed, context);
      return () => timing;
    }
    const [delayMs, timers, { zone, nowMs }] = [durationMs(typed.slice(1)), timersOf(context), clockOf(context)];
    return () => {
      const dueMs = timers.nowMs() + delayMs;
      return { text: atText(zone, nowMs() + delayMs), leftMs: () => dueMs - timers.nowMs(), advance: () => false };
    };
  },
};

export const period: Value<() => Timing, ScriptContext> = {
  label: 'period',
  parse(typed, context) {
    const periodMs = durationMs(typed);
    return () =>
      repeating(`every ${/\d$/.test(typed) ? `${typed}s` : typed.toLowerCase()}`, periodMs, periodMs, context);
  },
};

function repeating(text: string, periodMs: number, firstInMs: number, context: ScriptContext): Timing {
  const timers = timersOf(context);
  let dueMs = timers.nowMs() + firstInMs;
  return {
    text,
    periodMs,
    leftMs: () => dueMs - timers.nowMs(),
    advance() {
      dueMs += periodMs * (1 + Math.floor((timers.nowMs() - dueMs) / periodMs));
      return true;
    },
  };
}

/** An EVERY keeps in step with its earlier runs. An AT keeps its time, and allows for a clock that is wrong at the start. */
export function resumedTiming({ when: text, dueMs, periodMs }: StoredTimer, context: ScriptContext): Timing {
  const { nowMs } = clockOf(context);
  const leftMs = (): number => dueMs - nowMs();
  if (periodMs !== null) {
    const firstInMs = leftMs() > 0 ? Math.min(leftMs(), periodMs) : periodMs + (leftMs() % periodMs);
    return repeating(text, periodMs, firstInMs, context);
  }
  const isMissed = (): boolean => -leftMs() > MAX_LATE_MS * (context.engine?.autofill.simulation?.speed ?? 1);
  return { text, leftMs, isMissed, advance: () => false };
}
