export const SECOND_MS = 1000;
export const MINUTE_MS = 60 * SECOND_MS;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

/** A span of time in its handiest unit: `45 s`, `10 min`, `3 h`. */
export function spanText(seconds: number): string {
  if (seconds >= 7200 && seconds % 3600 === 0) return `${seconds / 3600} h`;
  return seconds >= 60 && seconds % 60 === 0 ? `${seconds / 60} min` : `${secondsText(seconds)} s`;
}

/** Tenths matter only on a test bench, where a whole fill takes seconds. */
export function secondsText(seconds: number): string {
  return String(seconds < 10 ? Math.round(seconds * 10) / 10 : Math.round(seconds));
}

export const UNITS_MS: Partial<Record<string, number>> = {
  s: SECOND_MS,
  m: MINUTE_MS,
  min: MINUTE_MS,
  h: HOUR_MS,
  d: DAY_MS,
  w: 7 * DAY_MS,
};
