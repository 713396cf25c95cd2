// HALT WAIT: a stop that is put off until no fill is running or near.
import { type Alarm, alarmAbout } from '../autofill/alarms/alarm.js';
import { dueAtMs, soonestFill } from '../autofill/cycle/schedule.js';
import { isInService } from '../autofill/cycle/state.js';
import { BUSY, has } from '../autofill/cycle/status.js';
import { describePositions } from '../autofill/positions.js';
import { MINUTE_MS, roughSpanText, SECOND_MS } from '../common/units.js';
import { minuteText } from '../common/zone.js';
import type { Autofill } from './autofill.js';

export interface FillOutlook {
  /** Closure delays count too, as they decide whether a fill was good. */
  filling: number[];
  next_fill: string | null;
  /** Not above 0 for a fill that is due, and held back. */
  next_fill_in_s: number | null;
}

export function fillOutlook(autofill: Autofill): FillOutlook {
  const { detectors } = autofill.state;
  const dueMs = Math.min(
    ...detectors
      .filter(isInService)
      .flatMap((each) => soonestFill(each) ?? [])
      .map(dueAtMs),
  );
  const isPlanned = dueMs !== Infinity;
  return {
    filling: detectors.filter((each) => has(each, BUSY)).map(({ config }) => config.position),
    next_fill: isPlanned ? autofill.isoTime(dueMs) : null,
    next_fill_in_s: isPlanned ? Math.ceil((dueMs - autofill.nowMs()) / SECOND_MS) : null,
  };
}

export function outlookText({ filling, next_fill, next_fill_in_s }: FillOutlook): string {
  const running = filling.length > 0 ? `Filling ${describePositions(filling)} now. ` : '';
  if (next_fill === null || next_fill_in_s === null) return `${running}No ${running && 'other '}fill is planned.`;
  return next_fill_in_s > 0
    ? `${running}The next fill is in ${roughSpanText(next_fill_in_s)}, at ${minuteText(next_fill)}.`
    : `${running}A fill has been due since ${minuteText(next_fill)}, and is held back.`;
}

export interface HaltOrder {
  user: string;
  /** No fill may be due within this time. */
  marginMin: number;
  onClear: () => void;
  /** The reason reads on from "HALT WAIT was". */
  onDropped: (reason: string) => void;
}

/** It is not stored, so an engine that starts again after a crash goes on filling. */
export class PendingHalt {
  order: HaltOrder | undefined;

  constructor(private readonly autofill: Autofill) {
    const look = (): void => {
      if (this.order && this.isClear(this.order.marginMin)) this.end()?.onClear();
    };
    autofill.on('change', look).on('reading', look);
  }

  isClear(marginMin: number): boolean {
    if (this.autofill.awaitsTakeover) return true;
    const { filling, next_fill_in_s } = fillOutlook(this.autofill);
    return filling.length === 0 && (next_fill_in_s ?? Infinity) * SECOND_MS > marginMin * MINUTE_MS;
  }

  begin(order: HaltOrder): void {
    this.order = order;
    this.autofill.review(true);
  }

  drop(reason: string): void {
    this.end()?.onDropped(reason);
  }

  alarms(): Alarm[] {
    if (!this.order) return [];
    const { user, marginMin } = this.order;
    const text = `HALT WAIT by ${user}: the engine stops once no fill is running or due within ${marginMin} min`;
    return [
      alarmAbout('HALT', 'pending', 'WARNING', text, [
        'whether the engine should stop. HALT CANCEL, in ADMIN mode, keeps it running',
      ]),
    ];
  }

  private end(): HaltOrder | undefined {
    const { order } = this;
    this.order = undefined;
    if (order) this.autofill.review(true);
    return order;
  }
}
