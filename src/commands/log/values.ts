import { UserError } from '../../common/errors.js';
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from '../../common/units.js';
import { listed } from '../../common/words.js';
import { momentOf, offsetMs } from '../../common/zone.js';
import type { LogKind } from '../../engine/store/batch.js';
import { engineOf } from '../core/context.js';
import { newName } from '../database/context.js';
import type { Value } from '../../syntax/params.js';

/** A time as it was typed. A date stands for its whole day, and 08:00 for its whole minute. */
export interface Period {
  typed: string;
  fromMs: number;
  beforeMs: number;
}

const UNITS_MS: Partial<Record<string, number>> = {
  s: SECOND_MS,
  m: MINUTE_MS,
  min: MINUTE_MS,
  h: HOUR_MS,
  d: DAY_MS,
  w: 7 * DAY_MS,
};
const DAYS_BACK = new Map([
  ['today', 0],
  ['yesterday', 1],
]);
const DATE_AND_TIME = /^(\d{4}-\d\d-\d\d)?(?:(?:^|[t ])(\d\d?:\d\d)(:\d\d)?(z|[+-]\d\d:\d\d)?)?$/;

function bounds(text: string, nowMs: number, zone: string): [number, number] | undefined {
  const [, amount, unit = ''] = /^(\d{1,9}(?:\.\d+)?) ?([a-z]+)$/.exec(text) ?? [];
  const agoMs = Number(amount) * Number(UNITS_MS[unit]);
  if (agoMs >= 0) return [nowMs - agoMs, nowMs - agoMs + 1];

  const localNowMs = nowMs + offsetMs(zone, nowMs);
  const local = (fromMs: number, lengthMs: number): [number, number] => [
    momentOf(zone, fromMs),
    momentOf(zone, fromMs + lengthMs),
  ];
  const daysBack = DAYS_BACK.get(text);
  if (daysBack !== undefined) return local((Math.floor(localNowMs / DAY_MS) - daysBack) * DAY_MS, DAY_MS);

  const [whole, date, minute, second, offset] = DATE_AND_TIME.exec(text) ?? [];
  if (!whole || (offset && !date)) return undefined;
  const written = `${date ?? new Date(localNowMs).toISOString().slice(0, 10)}T${(minute ?? '00:00').padStart(5, '0')}${second ?? ':00'}`;
  const localMs = Date.parse(`${written}Z`);
  // Date.parse takes 30 February for 2 March.
  if (Number.isNaN(localMs) || !new Date(localMs).toISOString().startsWith(written)) return undefined;
  const lengthMs = second ? SECOND_MS : minute ? MINUTE_MS : DAY_MS;
  if (!offset) return local(!date && localMs > localNowMs ? localMs - DAY_MS : localMs, lengthMs);
  const exactMs = Date.parse(written + offset.toUpperCase());
  return Number.isNaN(exactMs) ? undefined : [exactMs, exactMs + lengthMs];
}

export const period: Value<Period> = {
  label: 'time',
  complete: () => [...DAYS_BACK.keys()],
  parse(typed, context) {
    const { autofill, site } = engineOf(context);
    const found = bounds(typed.trim().toLowerCase(), autofill.nowMs(), site.settings.timezone);
    if (found) return { typed, fromMs: found[0], beforeMs: found[1] };
    throw new UserError(`"${typed}" is not a time such as 2h, 08:00, yesterday, 2026-01-12 or 2026-01-12T08:00`);
  },
};

/** A list. The start of a name will do, and so will its plural. */
export function kindsOf(known: readonly LogKind[]): Value<LogKind[]> {
  const one = (typed: string): LogKind => {
    const word = typed
      .trim()
      .toLowerCase()
      .replace(/^ext(ernal)?$/, 'exception');
    const [kind, other] = known.filter((each) => `${each}s`.startsWith(word));
    if (kind && !other) return kind;
    throw new UserError(`"${typed}" is not one of the kinds ${listed(known, 'and')}`);
  };
  return { label: 'kinds', complete: () => known, parse: (typed) => typed.split(',').map(one) };
}

export const exportName: Value<string> = {
  ...newName('file'),
  parse(name) {
    if (/\.(csv|txt|log)$/i.test(name)) return name;
    throw new UserError(`Give a name that ends in .csv, .txt or .log, not "${name}"`);
  },
};
