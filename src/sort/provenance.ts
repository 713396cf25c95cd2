// The comments by which a sorted spectrum says where it came from, and what its channels are.
import { at, groupBy, sortedDistinct } from '../common/collections.js';

const RUNS = 'Runs';
const DETECTOR = 'Detector';
const COMPRESSED = 'Compressed by';
const [DETECTORS, ANGLES, BETA] = ['Detectors', 'Angles', 'Beta'];

export const runsComment = (runs: readonly string[]): string => `${RUNS}: ${runs.join(', ')}`;
export const detectorComment = (detector: number): string => `${DETECTOR}: ${detector}`;
/** Channel c then holds the raw channels from `factor * c` to `factor * c + factor - 1`. */
export const compressionComment = (factor: number): string => `${COMPRESSED}: ${factor}`;
/** For a spectrum of a parameter with `kev_per_channel`, whose channels are no longer those of the ADC. */
export const GAIN_MATCHED_COMMENT = 'Gain-matched';
/** For a spectrum of a parameter with `beta`. */
export const DOPPLER_CORRECTED_COMMENT = 'Doppler-corrected';

/** The speed along the beam that it was corrected for. */
export const betaComment = (beta: number): string => `${BETA}: ${beta}`;

/** For a part of an array. They read `Detectors: 1-5, 50-54` and, if those are known, `Angles: 5 at 22.4, 5 at 157.6`. */
export function ringComments(detectors: readonly number[], thetas: readonly number[]): string[] {
  const sorted = sortedDistinct(detectors);
  const firsts = sorted.filter((each, index) => sorted[index - 1] !== each - 1);
  const lasts = sorted.filter((each, index) => sorted[index + 1] !== each + 1);
  const ranges = firsts.map((first, index) => (lasts[index] === first ? `${first}` : `${first}-${at(lasts, index)}`));
  const angles = [...groupBy(thetas, (theta) => Number(theta.toFixed(1)))].map(
    ([theta, all]) => `${all.length} at ${theta}`,
  );
  return [
    `${DETECTORS}: ${ranges.join(', ')}`,
    ...(thetas.length === detectors.length ? [`${ANGLES}: ${angles.join(', ')}`] : []),
  ];
}

export const withoutRing = (comments: readonly string[]): string[] =>
  comments.filter((comment) => ![DETECTORS, ANGLES].some((key) => comment.startsWith(`${key}: `)));

/** For a matrix, of the parameter on one of its axes: `Detectors on x: 1-5`. */
export const ringOnAxis = (comments: readonly string[], axis: 'x' | 'y'): string[] =>
  [DETECTORS, ANGLES].flatMap((key) => {
    const value = valueIn(comments, key, /./);
    return value === undefined ? [] : `${key} on ${axis}: ${value}`;
  });

/** The last such comment holds, so that one which is added by hand corrects an earlier one. */
function valueIn(comments: readonly string[], key: string, form: RegExp): string | undefined {
  return comments
    .filter((comment) => comment.startsWith(`${key}: `))
    .map((comment) => comment.slice(key.length + 2).trim())
    .findLast((value) => form.test(value));
}

/** Empty if the comments name none. */
export const runsIn = (comments: readonly string[]): string[] => valueIn(comments, RUNS, /./)?.split(', ') ?? [];

export function detectorIn(comments: readonly string[]): number | undefined {
  const digits = valueIn(comments, DETECTOR, /^\d{1,9}$/);
  return digits === undefined ? undefined : Number(digits);
}

/** 1 for a spectrum that is not compressed. */
export const compressionIn = (comments: readonly string[]): number =>
  Number(valueIn(comments, COMPRESSED, /^[1-9]\d{0,8}$/) ?? 1);

export function betaIn(comments: readonly string[]): number | undefined {
  const digits = valueIn(comments, BETA, /^-?0(\.\d+)?$/);
  return digits === undefined ? undefined : Number(digits);
}

/** Those of a ring, of one axis of a matrix, or the one of a single detector. */
export function detectorsIn(comments: readonly string[], axis?: 'x' | 'y'): number[] | undefined {
  const single = detectorIn(comments);
  if (single !== undefined) return [single];
  return valueIn(comments, axis ? `${DETECTORS} on ${axis}` : DETECTORS, /^\d{1,5}(-\d{1,5})?(, ?\d{1,5}(-\d{1,5})?)*$/)
    ?.split(',')
    .flatMap((range) => {
      const [first = 0, last = first] = range.split('-').map(Number);
      return Array.from({ length: Math.abs(last - first) + 1 }, (_, step) => Math.min(first, last) + step);
    });
}

/** In degrees, one for each detector of a ring. */
export function anglesIn(comments: readonly string[]): number[] | undefined {
  return valueIn(comments, ANGLES, /^[1-9]\d{0,3} at \d+(\.\d+)?(, ?[1-9]\d{0,3} at \d+(\.\d+)?)*$/)
    ?.split(',')
    .flatMap((part) => {
      const [count = 0, theta = 0] = part.split(' at ').map(Number);
      return Array.from({ length: count }, () => theta);
    });
}
