// Whether a match of two spectra's lines can be believed, and is the only one.
import { median, sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { type Bump, strongestOf } from './bumps.js';
import { bestPairing, type LinePair, type Pairing } from './line-pairs.js';

/** Less than `sure` will do only if the paired lines are nearly all that there is. */
const EVIDENCE = { sure: 10, ofFewLines: 3, ofOneOrTwo: -1, ofSecondPeaks: 7 };
const NEARLY_ALL = 0.8;
/** As a part of the gain: how far off second peaks are looked for. */
const MAX_JUMP = 0.4;
/** The least part of a line's significance that counts as its second peak. */
const SECOND_PEAK = 0.2;

const weightOf = (bumps: readonly Bump[]): number => sumOf(bumps.map(({ significance }) => significance ** 2));

export function isConvincing({ pairs, evidence }: Pairing, reference: readonly Bump[], run: readonly Bump[]): boolean {
  if (evidence >= EVIDENCE.sure) return true;
  const shares = [
    weightOf(pairs.map((pair) => pair.reference)) / weightOf(reference),
    weightOf(pairs.map((pair) => pair.run)) / weightOf(run),
  ];
  if (Math.min(...shares) >= NEARLY_ALL) return evidence >= EVIDENCE.ofOneOrTwo;
  return pairs.length > 2 && evidence >= EVIDENCE.ofFewLines && Math.max(...shares) >= NEARLY_ALL;
}

/** The one, two or three lines that are nearly all of a spectrum, if it has such. */
function dominantOf(bumps: readonly Bump[]): Bump[] {
  const leading = [1, 2, 3].map((count) => strongestOf(bumps, count));
  return leading.find((lines) => weightOf(lines) >= NEARLY_ALL * weightOf(bumps)) ?? [];
}

function secondPairing(
  single: readonly Bump[],
  left: readonly Bump[],
  partners: Map<Bump, Bump>,
  span: number,
): Pairing | undefined {
  const ofAll = bestPairing(single, left, span, MAX_JUMP);
  const isFairPart = weightOf(left) > SECOND_PEAK ** 2 * weightOf(single.flatMap((line) => partners.get(line) ?? []));
  if (ofAll && (ofAll.evidence >= EVIDENCE.ofSecondPeaks || (isFairPart && isConvincing(ofAll, single, left))))
    return ofAll;
  // The weak lines of a room may show no second peaks beside those of a source.
  const dominant = dominantOf(single);
  const firsts = dominant.flatMap((line) => partners.get(line) ?? []);
  const least = SECOND_PEAK * Math.min(...firsts.map(({ significance }) => significance));
  const ofDominant = bestPairing(
    dominant,
    left.filter(({ significance }) => significance > least),
    span,
    MAX_JUMP,
  );
  return firsts.length === dominant.length && ofDominant?.pairs.length === dominant.length ? ofDominant : undefined;
}

/**
 * How far apart, as a part of the channel, are the two peaks that `doubled` has for each line of `single`. The lines
 * that a match leaves over in it are then the same lines again, on a second scale. Undefined if they are not.
 */
function doublingOf(
  single: readonly Bump[],
  doubled: readonly Bump[],
  partners: Map<Bump, Bump>,
  span: number,
): number | undefined {
  const left = doubled.filter((bump) => !partners.has(bump));
  const second = secondPairing(single, left, partners, span);
  const gaps = second?.pairs.flatMap(({ reference, y }) => {
    const first = partners.get(reference);
    return first ? Math.abs(y / first.place[0] - 1) : [];
  });
  return median(gaps ?? []) ?? undefined;
}

export function checkNotDoubled(
  pairs: readonly LinePair[],
  known: readonly Bump[],
  seen: readonly Bump[],
  span: number,
): void {
  const partners = new Map(
    pairs.flatMap(({ reference, run }) => [[reference, run] as const, [run, reference] as const]),
  );
  const inRun = doublingOf(known, seen, partners, span);
  const gap = inRun ?? doublingOf(seen, known, partners, span);
  if (gap === undefined) return;
  const whose = inRun === undefined ? "The reference's" : 'Its';
  throw new UserError(
    `${whose} lines are doubled, ${(100 * gap).toPrecision(2)}% apart, as after a jump of gain in the run`,
  );
}
