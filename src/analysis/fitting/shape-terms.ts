// What shape=auto can add to a Gaussian.
import type { Measured } from '../../common/measured.js';
import type { TailName } from './peak-parameters.js';

export type TermName = TailName | 'step';

export interface Term {
  /** Where its share starts, in percent of the height. */
  share: number;
  /** Where a tail's length starts, in FWHM. */
  length: number;
  /**
   * What the spectrum's strong lines say: a tail's part of the area, or the step's part of the height. The length is then
   * theirs too.
   */
  learnt?: Measured | undefined;
}

export type Terms = Partial<Record<TermName, Term>>;

interface TermRule {
  words: string;
  /** The fall in chi-squared that earns it a place. Chance gives one fit in a few hundred so much. */
  needs: number;
  /** In FWHM: the lengths that the test tries, and the bounds. A shorter tail is only a shifted Gaussian. */
  trials: readonly number[];
  bounds: readonly [low: number, high: number];
  /** The usual length and the spread of its logarithm, which hold a length that the data hardly show. */
  usual: readonly [length: number, spread: number];
  /** Its share's upper bound, in percent of the height. */
  most: number;
}

export const TERM_RULES: Record<TermName, TermRule> = {
  skew: { words: 'low tail', needs: 8, trials: [0.25, 0.7], bounds: [0.1, 2], usual: [0.45, 0.9], most: 100 },
  highSkew: { words: 'high tail', needs: 8, trials: [0.25, 0.7], bounds: [0.1, 2.5], usual: [0.55, 0.9], most: 100 },
  step: { words: 'step', needs: 7, trials: [1], bounds: [1, 1], usual: [1, 1], most: 10 },
  longSkew: { words: 'long low tail', needs: 12, trials: [2.2], bounds: [1, 6], usual: [2.2, 0.6], most: 15 },
  shelf: { words: 'shelf', needs: 11, trials: [2.5, 8], bounds: [1.5, 20], usual: [5, 0.7], most: 10 },
};
export const TERM_NAMES = Object.keys(TERM_RULES) as TermName[];

/** Of the logarithm of a length that was learnt. */
export const LEARNT_LENGTH_SPREAD = 0.3;
