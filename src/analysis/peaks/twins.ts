// A spectrum whose strong lines are all doublets of one spacing and ratio, as after a jump of the baseline. Its weak
// lines are then doublets too, and are fitted as such with no more parameters than a single line has.
import { at, clamp, sumOf } from '../../common/collections.js';
import type { Comparison } from './compare.js';
import { COST_OF_LINE, MAX_MERGED, MIN_SEPARATION, refit } from './moves.js';
import type { Multiplet } from './multiplet.js';
import type { Twin } from './feature.js';
import { lineAt } from './shape.js';

export interface LearntTwin extends Twin {
  offsetError: number;
  shareError: number;
}

/** In chi-squared: what the doublet must gain on all the strong lines, and on those but the one that shows it best. */
const [MIN_GAIN, MIN_GAIN_OF_REST] = [25, 9];
const MIN_LINES = 3;
/** The part that it must gain of what each line gains by a companion of its own choice. */
const MIN_EXPLAINED = 0.9;
/** In chi-squared: what one line must gain by being single, to be excepted. */
const EXCEPTION = 9;
/** For the differences: in FWHM, and in the logarithm of the share. */
const [OFFSET_STEP, SHARE_STEP] = [0.03, 0.06];
/** In those steps. */
const MAX_MOVE = 8;

function guessFrom({ single, double }: Comparison): Twin[] {
  if (!double || single.cost - double.cost < 2 * COST_OF_LINE) return [];
  const pair = [at(double.features, 0), at(double.features, double.features.length - 1)].sort(
    (a, b) => b.area - a.area,
  );
  const [large, small] = [at(pair, 0), at(pair, 1)];
  const twin = { offset: small.position - large.position, share: small.area / (small.area + large.area) };
  return twin.share > 0 ? [twin] : [];
}

function costsWith(comparisons: readonly Comparison[], twin: Twin): number[] {
  return comparisons.map(({ single }) => {
    const recoil = twin.offset * twin.share;
    const features = single.features.map(({ position, area }) => ({
      ...lineAt(single.window.shape, position - recoil, area),
      twin,
    }));
    return refit(single, features).cost;
  });
}

/** One step of Newton's method, whose curvatures give the errors. Undefined if there is no minimum near. */
function refined(comparisons: readonly Comparison[], start: Twin, fwhm: number): LearntTwin | undefined {
  const moved = (x: number, y: number): Twin => ({
    offset: start.offset + x * OFFSET_STEP * fwhm,
    share: start.share * Math.exp(y * SHARE_STEP),
  });
  const costAt = (x: number, y: number): number => sumOf(costsWith(comparisons, moved(x, y)));
  const [middle, right, left, up, down] = [costAt(0, 0), costAt(1, 0), costAt(-1, 0), costAt(0, 1), costAt(0, -1)];
  const [byX, byY] = [(right - left) / 2, (up - down) / 2];
  const [xx, yy, xy] = [right + left - 2 * middle, up + down - 2 * middle, costAt(1, 1) - right - up + middle];
  const determinant = xx * yy - xy * xy;
  if (!(xx > 0 && determinant > 0)) return undefined;
  const limited = (move: number): number => clamp(move / determinant, -MAX_MOVE, MAX_MOVE);
  const twin = moved(limited(xy * byY - yy * byX), limited(xy * byX - xx * byY));
  return {
    ...twin,
    offsetError: OFFSET_STEP * fwhm * Math.sqrt((2 * yy) / determinant),
    shareError: SHARE_STEP * twin.share * Math.sqrt((2 * xx) / determinant),
  };
}

/** Undefined unless one doublet explains all the strong lines about as well as a doublet of its own does each. */
export function commonTwin(comparisons: readonly Comparison[]): LearntTwin | undefined {
  if (comparisons.length < MIN_LINES) return undefined;
  const { window, features } = at(comparisons, 0).single;
  const fwhm = window.shape.fwhmAt(at(features, 0).position);
  const gainsOf = (twin: Twin): number[] =>
    costsWith(comparisons, twin).map((cost, index) => at(comparisons, index).single.cost - cost);
  const [best] = comparisons
    .flatMap(guessFrom)
    .slice(0, MIN_LINES)
    .map((guess) => ({ guess, gain: sumOf(gainsOf(guess)) }))
    .sort((a, b) => b.gain - a.gain);
  const rough = best && best.gain > MIN_GAIN / 2 ? refined(comparisons, best.guess, fwhm) : undefined;
  const isSettled =
    best &&
    rough &&
    Math.abs(rough.offset - best.guess.offset) < OFFSET_STEP * fwhm &&
    Math.abs(Math.log(rough.share / best.guess.share)) < SHARE_STEP;
  const twin = rough && !isSettled ? (refined(comparisons, rough, fwhm) ?? rough) : rough;
  if (!twin || twin.share >= 1) return undefined;
  const separation = Math.abs(twin.offset) / fwhm;
  const gains = gainsOf(twin);
  const free = comparisons.map(({ single, double }) => Math.max(0, single.cost - (double ?? single).cost));
  const isCommon =
    gains.every((gain) => gain > -EXCEPTION) &&
    sumOf(gains) > MIN_EXPLAINED * sumOf(free) - 2 * COST_OF_LINE * gains.length;
  const isClear = sumOf(gains) > MIN_GAIN && sumOf(gains) - Math.max(...gains) > MIN_GAIN_OF_REST;
  return isCommon && isClear && separation > MIN_SEPARATION && separation < MAX_MERGED ? twin : undefined;
}

/** Takes the twin from each line whose own counts speak against it. */
export function withSingles(start: Multiplet): Multiplet {
  let fit = start;
  for (const [index, { kind, twin }] of start.features.entries()) {
    if (!twin || kind !== 'line') continue;
    const line = at(fit.features, index);
    // It cannot gain more than the twin's own counts are worth.
    if ((twin.share * line.area) ** 2 < (EXCEPTION * 2 * line.fwhm * fit.window.noise) / fit.window.bin) continue;
    const position = line.position + twin.offset * twin.share;
    const trial = refit(fit, fit.features.with(index, { ...line, position, twin: undefined }));
    if (fit.cost - trial.cost > EXCEPTION * trial.dispersion) fit = trial;
  }
  return fit;
}
