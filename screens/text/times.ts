// Results give times as ISO text in the site's zone, so their digits are already the local ones.
const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
const WEEKDAYS = ['Sun', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat'];

export const toMinute = (iso: string): string => iso.slice(11, 16);
export const toSecond = (iso: string): string => iso.slice(11, 19);

/** `20 Dec`. */
export function dayOf(iso: string): string {
  return `${Number(iso.slice(8, 10))} ${MONTHS[Number(iso.slice(5, 7)) - 1] ?? ''}`;
}

/** `Sun 20 Dec`. */
export function weekdayOf(iso: string): string {
  return `${WEEKDAYS[new Date(iso.slice(0, 10)).getUTCDay()] ?? ''} ${dayOf(iso)}`;
}

/** ` 5 Dec 08:00:41`, always as wide. */
export function stamp(iso: string): string {
  return `${dayOf(iso).padStart(6)} ${toSecond(iso)}`;
}

/** The time of day for anything within a day of now, and otherwise the date. */
export function nearTime(iso: string | null, now: string, precision = toMinute): string {
  if (iso === null) return '-';
  return Math.abs(Date.parse(iso) - Date.parse(now)) <= 86_400_000 ? precision(iso) : dayOf(iso);
}
