import { readingsOfDate } from '../../../common/dates.js';

/** Each part has its leading zeros. */
export type Moment = Record<'year' | 'month' | 'day' | 'hour' | 'minute' | 'second' | 'zone', string>;

/** Undefined unless the text can mean only one moment, which `03/04/2020 10:00` cannot. */
export function momentOf(measured: string | null): Moment | undefined {
  const [only, other] = readingsOfDate(measured ?? '');
  if (!only?.hasTime || !only.hasCentury || other) return undefined;
  const [year = '', month = '', day = '', hour = '', minute = '', second = ''] = new Date(only.localMs)
    .toISOString()
    .split(/\D/);
  return { year, month, day, hour, minute, second, zone: only.zone };
}
