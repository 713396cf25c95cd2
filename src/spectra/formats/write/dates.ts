export const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];

/** Each part has its leading zeros. */
export type Moment = Record<'year' | 'month' | 'day' | 'hour' | 'minute' | 'second' | 'zone', string>;

const DATE_AND_TIME =
  /^(\d{1,4})[-/.](\d\d?|[a-z]{3})[-/.](\d{1,4})[ T]+(\d\d?):(\d\d)(?::(\d\d))?(?:\.\d+)?(Z|[+-]\d\d:\d\d)?$/i;

/** Undefined unless the text can mean only one moment, which `03/04/2020 10:00` cannot. */
export function momentOf(measured: string | null): Moment | undefined {
  const [, a = '', b = '', c = '', hour = '', minute = '', second = '00', zone = ''] =
    DATE_AND_TIME.exec(measured ?? '') ?? [];
  const named = MONTHS.findIndex((name) => name.toLowerCase() === b.toLowerCase()) + 1;
  let [year, month, day] = [c, named || Number(b), Number(a)];
  if (a.length === 4) [year, day] = [a, Number(c)];
  else if (!named && month > 12) [month, day] = [day, month];
  else if (!named && day <= 12 && day !== month) return undefined;
  if (year.length !== 4 || !(month >= 1 && month <= 12 && day >= 1 && day <= 31)) return undefined;
  const padded = (part: number | string): string => String(part).padStart(2, '0');
  return { year, month: padded(month), day: padded(day), hour: padded(hour), minute, second, zone };
}
