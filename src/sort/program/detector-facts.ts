// What a family's tables, or its own settings, say about each of its detectors.
import { at, groupBy } from '../../common/collections.js';
import { sumAt } from '../../spectra/calibration.js';
import { Vector } from '../../vectors/vector.js';
import type { DetectorRow, Direction } from '../detectors.js';
import { refuse, refuseSettings } from './place.js';
import type { Match } from './program.js';
import type { ParameterEntry } from './schema.js';

/** For each member. One that has been left out needs nothing. */
export interface DetectorFacts {
  directions: (Direction | null)[];
  /** Those for any run that has none of its own. */
  terms: (number[] | null)[];
  byRun: { run: string; terms: (number[] | null)[] }[];
}

export function noFacts(detectors: readonly number[]): DetectorFacts {
  return { directions: detectors.map(() => null), terms: detectors.map(() => null), byRun: [] };
}

export function factsFor(
  entry: ParameterEntry,
  { detectors, members }: { detectors: readonly number[]; members: readonly number[] },
  readTable: (file: string) => DetectorRow[],
): DetectorFacts {
  const { table, gain, offset = [0] } = entry;
  if (table === undefined) {
    if (!gain) return entry.offset ? refuse('offset needs gain') : noFacts(detectors);
    if (gain.some((each) => each <= 0)) refuse('a gain must be above 0');
    if (![gain, offset].every(({ length }) => length === 1 || length === detectors.length))
      refuse(`give one gain and one offset, or ${detectors.length} of each`);
    const terms = detectors.map((_, member) => [at(offset, member % offset.length), at(gain, member % gain.length)]);
    return { ...noFacts(detectors), terms };
  }
  refuseSettings(entry, ['gain', 'offset'], 'table');
  const rows = table.flatMap(readTable);
  const byDetector = groupBy(rows, ({ detector }) => detector);
  const lacks = (detector: number, what = ''): never =>
    refuse(`${table.join(' with ')} lacks detector ${detector}${what}: add it, or leave it out with omit`);
  const termsIn = (run: string | null): (number[] | null)[] =>
    detectors.map(
      (detector) => byDetector.get(detector)?.findLast((row) => row.terms && row.run === run)?.terms ?? null,
    );
  const terms = termsIn(null);
  const byRun = [...new Set(rows.flatMap(({ run, terms: own }) => (own && run) ?? []))].map((run) => ({
    run,
    terms: termsIn(run).map((own, member) => own ?? terms[member] ?? null),
  }));
  for (const member of members) {
    const detector = at(detectors, member);
    if (!byDetector.has(detector)) lacks(detector);
    if (byRun.length === 0 && !terms[member] && terms.some((each) => each)) lacks(detector, "'s gain");
    for (const each of byRun) if (!each.terms[member]) lacks(detector, ` in the run ${each.run}`);
  }
  const directions = detectors.map(
    (detector) => byDetector.get(detector)?.findLast((row) => row.direction)?.direction ?? null,
  );
  return { directions, terms, byRun };
}

/** Takes an energy seen by a detector to that in the frame of the source. One number is a speed along the beam. */
export function dopplerFactor(beta: NonNullable<ParameterEntry['beta']>, { theta, phi }: Direction): number {
  const velocity = typeof beta === 'number' ? new Vector(0, 0, beta) : new Vector(...beta);
  if (velocity.r2 >= 1) refuse('beta must be below 1');
  return (1 - velocity.dot(new Vector().setRtpd(1, theta, phi))) / Math.sqrt(1 - velocity.r2);
}

export function matchOf(termsKev: readonly number[], kevPerChannel: number, doppler: number): Match {
  const terms = termsKev.map((term) => term / kevPerChannel);
  const slopes = terms.slice(1).map((term, power) => (power + 1) * term);
  const [c = 0, b = 0, a = 0] = slopes;
  const root = Math.sqrt(b * b - 4 * a * c);
  const turns = (a === 0 ? [-c / b] : [(-b - root) / (2 * a), (-b + root) / (2 * a)]).filter(
    (channel) => channel > 0 && Number.isFinite(channel) && sumAt(slopes, channel * 1.000001) < 0,
  );
  return { terms, doppler, lastChannel: turns.length > 0 ? Math.min(...turns) : null };
}
