// Dates as instruments and people write them.
import { MINUTE_MS, SECOND_MS } from './units.js';
import { momentOf } from './zone.js';

export const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];

export interface WrittenDate {
  /** What a clock showed, as if that were UTC. */
  localMs: number;
  /** `Z`, `+01:00`, or nothing. */
  zone: string;
  hasTime: boolean;
  hasCentury: boolean;
  isMonthFirst: boolean;
}

const DATE = String.raw`(\d{1,4}|[a-z]{3,9})[-/. ]+(\d\d?|[a-z]{3,9})[-/., ]+(\d{1,4})`;
const TIME = String.raw`(\d\d?):(\d\d)(?::(\d\d))?(?:\.\d+)? ?([ap]m)?`;
const ZONE = String.raw`(z|utc|gmt|[+-]\d\d(?::?\d\d)?)`;
const DATE_AND_TIME = new RegExp(
  `^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?${DATE}(?:[ ,t]+${TIME} ?${ZONE}?)?$`,
  'i',
);

function monthIn(word: string): number {
  return Number(word) || MONTHS.findIndex((name) => word.toLowerCase().startsWith(name.toLowerCase())) + 1;
}

/** Every date that the text could mean: two for `03/04/2020`, with the day first in the first, and none if it is no date. */
export function readingsOfDate(text: string): WrittenDate[] {
  const [, a = '', b = '', c = '', hours, minutes = 0, seconds = 0, half = '', zone = ''] =
    DATE_AND_TIME.exec(text.trim()) ?? [];
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours ?? 0);
  if (hour > 23 || Number(minutes) > 59 || Number(seconds) > 59) return [];
  const orders = /^\d{4}$/.test(a) ? [[a, b, c]] : [[c, b, a], ...(a === b ? [] : [[c, a, b]])];
  const offset = /^[+-]/.test(zone) ? `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : '00'}` : zone && 'Z';
  const readings = orders.flatMap(([year = '', month = '', day = ''], order) => {
    const fullYear = year.length === 2 ? Number(year) + (Number(year) < 70 ? 2000 : 1900) : Number(year);
    const date = new Date(Date.UTC(fullYear, monthIn(month) - 1, Number(day), hour, Number(minutes), Number(seconds)));
    if (![2, 4].includes(year.length) || date.getUTCMonth() !== monthIn(month) - 1 || date.getUTCDate() !== Number(day))
      return [];
    return {
      localMs: date.getTime(),
      zone: offset,
      hasTime: hours !== undefined,
      hasCentury: year.length === 4,
      isMonthFirst: order > 0,
    };
  });
  return readings.filter(({ localMs }, index) => index === 0 || localMs !== readings[0]?.localMs);
}

/** In Unix milliseconds. A date that names no zone is in `localZone`. */
export function unixMsOf({ localMs, zone }: WrittenDate, localZone: string): number {
  if (zone === '') return momentOf(localZone, localMs);
  const minutes = zone === 'Z' ? 0 : 60 * Number(zone.slice(1, 3)) + Number(zone.slice(4));
  return localMs - (zone.startsWith('-') ? -1 : 1) * minutes * MINUTE_MS;
}

/** `2002-11-01 17:00:00`, and its zone if it has one. */
export function dateText({ localMs, zone }: Pick<WrittenDate, 'localMs' | 'zone'>): string {
  const written = new Date(Math.round(localMs / SECOND_MS) * SECOND_MS).toISOString().slice(0, 19).replace('T', ' ');
  return zone === '' ? written : `${written} ${zone === 'Z' ? 'UTC' : zone}`;
}
