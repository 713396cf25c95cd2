import { type Alarm, alarmIds } from '../autofill/alarms/alarm.js';
import type { Keeper } from './store/keeper.js';

const NOTICES = 'notices';
/** Past this the oldest go, so that a repeated error cannot bury the board. */
const MOST_NOTICES = 20;

/** Alarms about something that has happened, rather than a condition that lasts. They are stored, and stand until ACK. */
export class Notices {
  constructor(private readonly keeper: Keeper) {}

  alarms(): Alarm[] {
    return (this.keeper.records.get(NOTICES) as Alarm[] | undefined) ?? [];
  }

  /** A notice takes the place of an earlier one of the same kind and subject. */
  add(notice: Alarm): void {
    const [id] = alarmIds(notice);
    const earlier = this.alarms().find((other) => alarmIds(other)[0] === id);
    if (earlier?.text === notice.text) return;
    this.store([...this.alarms().filter((other) => other !== earlier), notice].slice(-MOST_NOTICES));
  }

  dismiss(): void {
    if (this.alarms().length > 0) this.store(undefined);
  }

  private store(notices: Alarm[] | undefined): void {
    this.keeper.write({ records: new Map([[NOTICES, notices]]) });
  }
}
