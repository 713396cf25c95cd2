import type { Who } from '../../access/rate-limited-log.js';
import { type Alarm, alarmIds, isAboutData, isFault } from '../../autofill/alarms/alarm.js';
import type { FillRecord } from '../../autofill/cycle/state.js';
import type { Cancel, Timers } from '../../common/timers.js';
import { type Rate, TokenBucket } from '../../common/token-bucket.js';
import { MINUTE_MS, secondsText } from '../../common/units.js';
import { counted, printable } from '../../common/words.js';
import { type AlarmChange, alarmLine } from '../alarm-board.js';
import { BATCH_FIELDS, type LogEntry, type LogKind, type Stream } from '../store/batch.js';
import type { BufferedStore } from '../store/buffered-store.js';

/** A sensor that flickers in and out of range is logged once in this time. */
const REPEAT_WARNING_MS = 10 * MINUTE_MS;
const COUNT_UNLISTED_MS = 10 * MINUTE_MS;
export const MAX_ENTRY_LENGTH = 20_000;

/** For each user and kind of entry. An entry costs one for every `CHARACTERS_EACH`, or part of that. */
export const RATES: Readonly<Record<Stream, Rate>> = {
  logbook: { burst: 300, perHour: 120 },
  journal: { burst: 5000, perHour: 600 },
};
const CHARACTERS_EACH = 200;

export interface Offer {
  stream: Stream;
  kind: LogKind;
  lines: readonly string[];
  by: Who;
  /** A script has a rate limit of its own, so that an endless one leaves its user able to write. */
  scripted: boolean;
}

export function fillEntry(
  { position, kind, status, durationS, reason }: FillRecord,
  atMs: number,
  simulated: boolean,
): LogEntry {
  const text = `${position}: ${kind} fill ${status}, ${secondsText(durationS)} s${reason && ` (${reason})`}`;
  return { atMs, kind: 'fill', user: '', port: '', text: simulated ? `${text} [simulated]` : text };
}

export function entryText(lines: readonly string[]): string {
  const text = lines.map((line) => printable(line).trimEnd()).join('\n');
  return text.length > MAX_ENTRY_LENGTH ? `${text.slice(0, MAX_ENTRY_LENGTH)}\n(the rest is left out)` : text;
}

/** Writes the logbook and the journal. */
export class Logbook {
  /** The switch enableLog. What people do is recorded even when it is off. */
  messagesEnabled = true;
  /** Once the engine has let go of its directory, a late entry must not open the store again. */
  closed = false;
  private readonly loggedAtMs = new Map<string, number>();
  private readonly buckets: Record<Stream, TokenBucket>;
  private readonly unlisted = new Map<string, { offer: Offer; count: number }>();
  private cancelCount: Cancel | undefined;

  constructor(
    private readonly store: BufferedStore,
    private readonly nowMs: () => number,
    private readonly timers: Timers,
  ) {
    this.buckets = {
      logbook: new TokenBucket(RATES.logbook, timers),
      journal: new TokenBucket(RATES.journal, timers),
    };
  }

  add(kind: LogKind, text: string, by?: Who): void {
    if (by || this.messagesEnabled) this.write('logbook', kind, printable(text), by);
  }

  /** For what a user can cause without end. Writes the entry if their rate limit allows, and returns whether it did. */
  offer(offer: Offer): boolean {
    const text = entryText(offer.lines);
    const allowed = this.buckets[offer.stream].take(bucketKeyOf(offer), Math.ceil(text.length / CHARACTERS_EACH) || 1);
    if (allowed) this.write(offer.stream, offer.kind, text, offer.by);
    return allowed;
  }

  /** Like `offer`, where there is nobody to refuse: what is left out is counted, and the count is entered. */
  addRateLimited(offer: Offer): void {
    if (this.closed || this.offer(offer)) return;
    const count = this.unlisted.get(bucketKeyOf(offer))?.count ?? 0;
    if (count === 0) this.write(offer.stream, offer.kind, 'More of these will only be counted for a while', offer.by);
    this.unlisted.set(bucketKeyOf(offer), { offer, count: count + 1 });
    this.cancelCount ??= this.timers.after(COUNT_UNLISTED_MS, () => this.countUnlisted());
  }

  countUnlisted(): void {
    this.cancelCount?.();
    this.cancelCount = undefined;
    for (const { offer, count } of this.unlisted.values()) {
      this.write(
        offer.stream,
        offer.kind,
        `${counted(count, 'entry', 'entries')} of this kind went unlisted`,
        offer.by,
      );
    }
    this.unlisted.clear();
  }

  /** A script can write while the engine stops, and the timer for its count would keep the process alive. */
  close(): void {
    this.countUnlisted();
    this.closed = true;
  }

  addAlarms({ raised, cleared }: AlarmChange): void {
    for (const alarm of cleared) this.addAlarm('cleared', alarm);
    for (const alarm of raised) this.addAlarm(isFault(alarm) ? 'alarm' : 'warning', alarm);
  }

  /** Newest first. */
  latest(limit: number, stream: Stream = 'logbook'): LogEntry[] {
    const waiting = this.store.unstored(stream).slice(-limit).reverse();
    return [...waiting, ...this.store.stored(stream, { limit })].slice(0, limit);
  }

  private write(stream: Stream, kind: LogKind, text: string, by: Who | undefined): void {
    if (this.closed) return;
    const entry: LogEntry = { atMs: this.nowMs(), kind, user: printable(by?.user ?? ''), port: by?.port ?? '', text };
    this.store.write({ [BATCH_FIELDS[stream]]: [entry] });
  }

  private addAlarm(kind: LogKind, alarm: Alarm): void {
    const nowMs = this.nowMs();
    const keys = alarmIds(alarm).map((id) => `${kind} ${id}`);
    const repeated = keys.every((key) => Math.abs(nowMs - (this.loggedAtMs.get(key) ?? Infinity)) < REPEAT_WARNING_MS);
    // Each loss of beam counts, and alarms about the data are slow to come and go.
    if (repeated && alarm.state === 'WARNING' && !isAboutData(alarm)) return;
    for (const key of keys) this.loggedAtMs.set(key, nowMs);
    this.add(kind, alarmLine(alarm));
  }
}

function bucketKeyOf({ stream, kind, by, scripted }: Offer): string {
  return [stream, kind, by.user, scripted].join('\n');
}
