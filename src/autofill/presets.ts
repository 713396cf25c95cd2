import { UserError } from '../common/errors.js';

/** `08:30` for minute 510 of the day. */
export function clockText(minuteOfDay: number): string {
  return [Math.floor(minuteOfDay / 60), minuteOfDay % 60].map((part) => String(part).padStart(2, '0')).join(':');
}

export function parseClock(text: string): number {
  const [, hour = NaN, minute = NaN] = /^(\d{1,2}):(\d\d)$/.exec(text)?.map(Number) ?? [];
  if (hour <= 23 && minute <= 59) return hour * 60 + minute;
  throw new UserError(`"${text}" is not a time from 00:00 to 23:59`);
}
