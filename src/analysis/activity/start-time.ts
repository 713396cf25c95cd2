// When a count began, from the date that its file spells.
import { dateText, readingsOfDate, unixMsOf, type WrittenDate } from '../../common/dates.js';
import { UserError } from '../../common/errors.js';
import type { NamedSpectrum } from './measurement.js';

export interface Start {
  date: WrittenDate;
  unixMs: number;
  /** That of any time which names none. */
  zone: string;
  assumptions: string[];
}

/** ORTEC and Amptek define this layout to have the month first. */
const MONTH_FIRST = /^\d\d\/\d\d\/\d{4} \d\d:\d\d:\d\d$/;

/** Undefined if there is no date. `given` is the user's, which counts for more than the file's. */
export function startOf(
  { name, spectrum }: NamedSpectrum,
  given: WrittenDate | undefined,
  zone: string,
): Start | undefined {
  const written = spectrum.measured?.trim() ?? '';
  const readings = given ? [given] : readingsOfDate(written);
  const isSettled = readings.length < 2 || MONTH_FIRST.test(written) || /^\d+\./.test(written);
  const date =
    readings.length < 2 ? readings[0] : readings.find(({ isMonthFirst }) => isMonthFirst === MONTH_FIRST.test(written));
  if (!date || !isSettled) return undefined;
  const assumptions =
    readings.length > 1
      ? [`The date of ${name}, ${written}, was read as ${dateText(date)}. Give measured= if that is wrong.`]
      : [];
  return { date, zone, assumptions, unixMs: unixMsOf(date, zone) };
}

export function neededStart(named: NamedSpectrum, given: WrittenDate | undefined, zone: string): Start {
  const start = startOf(named, given, zone);
  if (start) return start;
  const {
    name,
    spectrum: { measured },
  } = named;
  const trouble =
    measured === null
      ? `${name} has no date`
      : `the date of ${name}, "${measured}", ${readingsOfDate(measured).length > 1 ? 'could have its day or its month first' : 'is not one that egam can read'}`;
  throw new UserError(
    `Decay must be allowed for, but ${trouble}. Give the start of the count, such as measured=2002-11-26T06:16`,
  );
}

/** A sentence, if some of these dates name their zone and others do not. */
export function zoneAssumptions(dates: readonly WrittenDate[], zone: string): string[] {
  const isMixed = new Set(dates.map((date) => date.zone === '')).size > 1;
  return isMixed ? [`A time that names no zone is taken to be in ${zone}.`] : [];
}
