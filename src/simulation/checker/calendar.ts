import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../common/units.js';

const QUARTER_MS = 15 * MINUTE_MS;
/** No zone is further ahead of UTC than this. */
const MAX_OFFSET_MS = 15 * HOUR_MS;

/** Preset times in one zone. It shares no code with the controller's arithmetic, and works by search. */
export class Calendar {
  private readonly format: Intl.DateTimeFormat;
  private readonly offsets = new Map<number, number>();

  constructor(timeZone: string) {
    const digits = 'numeric';
    const fields = { year: digits, month: digits, day: digits, hour: digits, minute: digits } as const;
    this.format = new Intl.DateTimeFormat('en-GB', { timeZone, hourCycle: 'h23', ...fields });
  }

  /** The first moment after `afterMs` that belongs to one of these times of day, or null if there are none. */
  next(minutesOfDay: readonly number[], afterMs: number): number | null {
    const localMs = afterMs + this.offsetMs(Math.floor(afterMs / QUARTER_MS));
    let soonestMs = Infinity;
    for (const minute of minutesOfDay) {
      let wantedMs = Math.floor(localMs / DAY_MS) * DAY_MS + minute * MINUTE_MS;
      while (this.firstReached(wantedMs) <= afterMs) wantedMs += DAY_MS;
      soonestMs = Math.min(soonestMs, this.firstReached(wantedMs));
    }
    return soonestMs === Infinity ? null : soonestMs;
  }

  /** When the zone's clocks first show this local time or a later one, which covers both daylight-saving changes. */
  private firstReached(localMs: number): number {
    for (let quarter = Math.floor((localMs - MAX_OFFSET_MS) / QUARTER_MS); ; quarter++) {
      const momentMs = localMs - this.offsetMs(quarter);
      if (momentMs < (quarter + 1) * QUARTER_MS) return Math.max(momentMs, quarter * QUARTER_MS);
    }
  }

  private offsetMs(quarter: number): number {
    let offsetMs = this.offsets.get(quarter);
    if (offsetMs === undefined) {
      const parts = this.format.formatToParts(quarter * QUARTER_MS);
      const part = (name: string): number => Number(parts.find(({ type }) => type === name)?.value);
      const localMs = Date.UTC(part('year'), part('month') - 1, part('day'), part('hour'), part('minute'));
      offsetMs = localMs - quarter * QUARTER_MS;
      this.offsets.set(quarter, offsetMs);
    }
    return offsetMs;
  }
}
