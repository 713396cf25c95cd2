// The comments by which a sorted spectrum says where it came from, and what its channels are.

const RUNS = 'Runs';
const DETECTOR = 'Detector';
const COMPRESSED = 'Compressed by';

export const runsComment = (runs: readonly string[]): string => `${RUNS}: ${runs.join(', ')}`;
export const detectorComment = (detector: number): string => `${DETECTOR}: ${detector}`;
/** Channel c then holds the raw channels from `factor * c` to `factor * c + factor - 1`. */
export const compressionComment = (factor: number): string => `${COMPRESSED}: ${factor}`;
/** For a spectrum of a parameter with `kev_per_channel`, whose channels are no longer those of the ADC. */
export const GAIN_MATCHED_COMMENT = 'Gain-matched';
/** For a spectrum of a parameter with `beta`. */
export const DOPPLER_CORRECTED_COMMENT = 'Doppler-corrected';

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
