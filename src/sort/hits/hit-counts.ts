import { counted } from '../../common/words.js';

/** What the event builder made of its hits. */
export interface HitCounts {
  /** Those that were sorted. */
  hits: number;
  /** Further out of order than a TDR program allows for, whether or not they could be placed. */
  late: number;
  /** Came after their events had been built. They are sorted, but can coincide only with each other. */
  unplaced: number;
  /** Further copies of a hit, which were left out. */
  duplicates: number;
  /** Have times far outside their run. */
  strays: number;
  /** Events that were cut for their length. */
  cutEvents: number;
  /** How often the clock started again. */
  restarts: number;
  /** The furthest that a hit came out of order. */
  disorderPs: number;
}

export const NO_HITS: HitCounts = {
  hits: 0,
  late: 0,
  unplaced: 0,
  duplicates: 0,
  strays: 0,
  cutEvents: 0,
  restarts: 0,
  disorderPs: 0,
};

export function addHitCounts(a: HitCounts, b: HitCounts): HitCounts {
  const sums = { ...a };
  for (const name of Object.keys(NO_HITS) as (keyof HitCounts)[]) sums[name] += b[name];
  return { ...sums, disorderPs: Math.max(a.disorderPs, b.disorderPs) };
}

/** A sentence for each thing that has cost coincidences, or that the user would not expect. */
export function warningsAbout({ unplaced, duplicates, strays, cutEvents, restarts }: HitCounts): string[] {
  const be = (count: number, singular: string, plural: string): string => (count === 1 ? singular : plural);
  const warnings: [number, string][] = [
    [
      unplaced,
      `${counted(unplaced, 'hit')} came too far out of order to be placed, and ${be(unplaced, 'has lost its', 'have lost their')} coincidences`,
    ],
    [
      duplicates,
      `${counted(duplicates, 'hit')} had been written twice, and ${be(duplicates, 'was', 'were')} counted once`,
    ],
    [strays, `${counted(strays, 'hit')} ${be(strays, 'has a time', 'have times')} far outside the run`],
    [
      cutEvents,
      `${counted(cutEvents, 'event')} grew too long and ${be(cutEvents, 'was', 'were')} cut: a clock may have stuck, or the window is too wide`,
    ],
    [
      restarts,
      `The clock started again ${be(restarts, 'once', `${restarts} times`)}, and the hits before and after were kept apart`,
    ],
  ];
  return warnings.flatMap(([count, text]) => (count > 0 ? text : []));
}
