// What a certificate says, as the decays of each nuclide during one count.
import { groupBy, sumOf } from '../../common/collections.js';
import { dateText, unixMsOf } from '../../common/dates.js';
import { causeOf, UserError } from '../../common/errors.js';
import { listed } from '../../common/words.js';
import type { CertificateRow } from '../../nuclides/certificate.js';
import { nuclideNamed } from '../../nuclides/line-table.js';
import { lineLike, type LineTable, type Nuclide } from '../../nuclides/lines.js';
import { damageAt } from '../../spectra/formats/format.js';
import { decayFactor } from './decay.js';
import type { Emitter } from './emissions.js';
import { supportOf, withProgeny } from './emitters.js';
import { liveTimeOf, type NamedSpectrum } from './measurement.js';
import type { Certified } from './standard-points.js';
import type { Start } from './start-time.js';

export interface Stated {
  nuclide: Nuclide;
  emitter: Emitter;
  activityBq: number;
  /** As a part of the activity. */
  error: number;
  /** From the time of that activity to the start of the count. */
  ageMs: number;
}

/** Nuclides that were mixed and weighed together share most of their error, and certificates do not say how much. */
const SHARED_PART = 0.85;
const UNSTATED_ERROR = 0.03;

/** A rate fixes its own line, whatever the library has for that line's intensity. */
function fromRates(rows: readonly CertificateRow[], emitter: Emitter): Pick<Stated, 'emitter' | 'activityBq'> {
  const rated = rows.map((row) => {
    const line = lineLike({ energyKev: [row.energyKev ?? 0, 0], intensity: [1, 0] }, emitter.lines);
    if (line) return { line, rate: row.amount };
    throw damageAt(row, `${emitter.name} has no line within 1 keV of ${row.energyKev ?? 0} keV`);
  });
  const activityBq = sumOf(rated.map(({ rate }) => rate)) / sumOf(rated.map(({ line }) => line.intensity[0]));
  const lines = emitter.lines.map((line): typeof line => {
    const rate = rated.find((each) => each.line === line)?.rate;
    return rate === undefined ? line : { ...line, intensity: [rate / activityBq, 1e-4 * line.intensity[0]] };
  });
  return { activityBq, emitter: { ...emitter, lines } };
}

export function statedIn(
  rows: readonly CertificateRow[],
  table: LineTable,
  start: Start,
): { stated: Stated[]; assumptions: string[] } {
  const groups = groupBy(rows, (row) => {
    try {
      return nuclideNamed(row.nuclide, table);
    } catch (error) {
      throw error instanceof UserError ? damageAt(row, causeOf(error)) : error;
    }
  });
  const stated = [...groups].map(([nuclide, own]): Stated => {
    const [first] = own as [CertificateRow];
    const other = own.find(
      ({ amount, energyKev, reference }, index) =>
        reference.localMs !== first.reference.localMs ||
        (energyKev === undefined
          ? amount !== first.amount
          : own.findIndex((each) => each.energyKev === energyKev) < index),
    );
    if (other)
      throw damageAt(
        other,
        `${nuclide.name} is also on line ${first.line}, with another activity or date, or the same energy: list it once, or once for each gamma ray`,
      );
    const emitter = withProgeny(nuclide, table, [...groups.keys()]);
    return {
      nuclide,
      ...(first.energyKev === undefined ? { emitter, activityBq: first.amount } : fromRates(own, emitter)),
      error: sumOf(own.map(({ error }) => error ?? UNSTATED_ERROR)) / own.length,
      ageMs: start.unixMs - unixMsOf(first.reference, start.zone),
    };
  });
  const dates = [...new Set(rows.map(({ reference }) => dateText(reference)))];
  const names = stated.map(({ nuclide }) => nuclide.name);
  return {
    stated,
    assumptions: [
      `The standard's certificate, ${rows[0]?.file ?? ''}, gives ${listed(names, 'and')} at ${listed(dates, 'and')}.`,
      ...(rows.some(({ error }) => error === undefined)
        ? [`Where the certificate gives no error, it is taken as ${100 * UNSTATED_ERROR}%.`]
        : []),
    ],
  };
}

/** `sharedError` is the error that the user says all the activities share. */
export function certifiedSources(
  stated: readonly Stated[],
  table: LineTable,
  standard: NamedSpectrum,
  sharedError = SHARED_PART * Math.min(...stated.map(({ error }) => error)),
): { sources: Certified[]; scaleError: number } {
  const all = stated.map(({ nuclide }) => nuclide);
  const sources = stated.map(({ nuclide, emitter, activityBq, error, ageMs }): Certified => {
    const { halfLifeDays, halfLifeErrorDays = 0 } = supportOf(nuclide, all, table);
    if (!halfLifeDays && ageMs !== 0) throw new UserError(`The line table has no half-life for ${nuclide.name}`);
    const factor = decayFactor(halfLifeDays, ageMs, standard.spectrum);
    const fromHalfLife = halfLifeDays && factor > 0 ? (Math.log(factor) * halfLifeErrorDays) / halfLifeDays : 0;
    const ownError = Math.sqrt(Math.max(0, error ** 2 - sharedError ** 2) + fromHalfLife ** 2);
    return { emitter, decays: activityBq * factor * liveTimeOf(standard), ownError };
  });
  const living = sources.filter(({ decays }) => decays >= 1 && decays < Infinity);
  if (living.length === 0)
    throw new UserError(
      `With that activity and age, ${listed(
        all.map(({ name }) => name),
        'and',
      )} would give no decays to count`,
    );
  return { sources: living, scaleError: sharedError };
}
