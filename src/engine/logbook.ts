import type { Caller } from '../access/caller.js';
import { type Alarm, alarmIds, isFault } from '../autofill/alarms/alarm.js';
import { MINUTE_MS } from '../common/units.js';
import { printable } from '../common/words.js';
import { type AlarmChange, alarmLine } from './alarm-board.js';
import type { LogEntry, LogKind } from './store/batch.js';
import type { Keeper } from './store/keeper.js';

/** A sensor that flickers in and out of range is logged once in this time. */
const REPEAT_WARNING_MS = 10 * MINUTE_MS;

export class Logbook {
  /** The switch enableLog. What people do is recorded even when it is off. */
  messagesEnabled = true;
  /** Once the engine has let go of its directory, a late entry must not open the store again. */
  closed = false;
  private readonly loggedAtMs = new Map<string, number>();

  constructor(
    private readonly keeper: Keeper,
    private readonly nowMs: () => number,
  ) {}

  add(kind: LogKind, text: string, by?: Pick<Caller, 'user' | 'port'>): void {
    if (this.closed || (!by && !this.messagesEnabled)) return;
    const entry = {
      atMs: this.nowMs(),
      kind,
      user: printable(by?.user ?? ''),
      port: by?.port ?? '',
      text: printable(text),
    };
    this.keeper.write({ log: [entry] });
  }

  addAlarms({ raised, cleared }: AlarmChange): void {
    for (const alarm of cleared) this.addAlarm('cleared', alarm);
    for (const alarm of raised) this.addAlarm(isFault(alarm) ? 'alarm' : 'warning', alarm);
  }

  /** Newest first. */
  latest(count: number): LogEntry[] {
    return this.keeper.log(count);
  }

  private addAlarm(kind: LogKind, alarm: Alarm): void {
    const nowMs = this.nowMs();
    const keys = alarmIds(alarm).map((id) => `${kind} ${id}`);
    const repeated = keys.every((key) => Math.abs(nowMs - (this.loggedAtMs.get(key) ?? Infinity)) < REPEAT_WARNING_MS);
    if (repeated && alarm.state === 'WARNING') return;
    for (const key of keys) this.loggedAtMs.set(key, nowMs);
    this.add(kind, alarmLine(alarm));
  }
}
