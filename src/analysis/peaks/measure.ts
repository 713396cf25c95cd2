// A found peak's figures and their errors.
import { at, dotProduct } from '../../common/collections.js';
import type { Measured } from '../../common/measured.js';
import { varianceOf } from '../../spectra/calibration.js';
import { skewingOf } from '../fitting/peak-shape.js';
import type { Channels } from './channels.js';
import { addFeature, AREA, FIRST_SHARE, BEYOND_CORE, POSITION, SHARES, TAIL_LENGTHS, WIDTH } from './feature.js';
import { fitMultiplet, type Multiplet } from './multiplet.js';
import { Probe } from './probe.js';
import { unscaled } from './window.js';

/** In channels and counts. */
export interface Figures {
  centroid: Measured;
  /** Of the Gaussian, without the tails. */
  fwhm: Measured;
  /** With the tails, and without the step. */
  area: Measured;
  /** The part of the area that is not far out in the tails, and the error of those counts as a part of them. */
  core: { part: number; error: number };
}

export interface FoundPeak extends Figures {
  /** In standard deviations. */
  significance: number;
  /** Weak enough that it may be noise. */
  doubtful: boolean;
  /** Wider than the detector's resolution, as the 511 keV line is. */
  broad: boolean;
}

/** The part of the usual straying that is left to peaks which show none. */
const TIGHT = 0.1;
/** In standard deviations. A weaker peak's own error hides that of the shape. */
const MIN_STRENGTH = 10;

/**
 * The search lets peaks stray from the learnt shape, lest a flaw pass for a line. If they fit without that, they are
 * measured without it, and their errors are no larger than they need be.
 */
function tightened(fit: Multiplet, channels: Channels): Multiplet {
  const { window, features, continuum, numbers, solution } = fit;
  const strays = numbers.flatMap((own) => own.slice(FIRST_SHARE)).filter((number) => number >= 0).length;
  if (strays === 0 || window.shape.doubt > 1) return fit;
  const tight = fitMultiplet(
    { ...unscaled(window, channels), shape: { ...window.shape, doubt: TIGHT } },
    features,
    continuum,
  );
  const isClose = tight.cost - solution.cost < 2 * strays + 6 + 0.2 * solution.dof;
  return tight.dispersion === 1 && isClose ? tight : fit;
}

/** For each feature, the errors that its area and its core have from that of the learnt tails and step. */
function shapeErrors(fit: Multiplet): [area: number, core: number][] {
  const { window, features, numbers, solution } = fit;
  const strengths = features.map(({ area }, index) => area / at(solution.parameters, at(at(numbers, index), AREA))[1]);
  if (!strengths.some((strength) => strength > MIN_STRENGTH)) return features.map(() => [0, 0]);
  const { points, scales, shape } = window;
  const slopes = new Float64Array(SHARES * points);
  const columns = Array.from({ length: FIRST_SHARE + SHARES }, (_, index) =>
    Math.max(-1, (index - FIRST_SHARE) * points),
  );
  for (const feature of features) {
    if (feature.kind !== 'edge') addFeature(feature, window, new Float64Array(points), slopes, columns);
  }
  const probe = new Probe(fit);
  const shifts = Array.from({ length: SHARES }, (_, share) =>
    probe.shiftsFor(Array.from(scales, (scale, point) => scale * at(slopes, share * points + point))),
  );
  return features.map(({ position, area, shares }, index) => {
    const ofArea = shifts.map((shift) => at(shift, at(at(numbers, index), AREA)));
    const part = 1 - dotProduct(shares, BEYOND_CORE);
    const ofCore = ofArea.map((shift, share) => part * shift + area * at(BEYOND_CORE, share));
    return [shape.errorOfShares(position, ofArea), shape.errorOfShares(position, ofCore)];
  });
}

/** For each feature of a fit. */
export function figuresOf(found: Multiplet, channels: Channels): Figures[] {
  const fit = tightened(found, channels);
  const [{ solution, window, dispersion }, fromShape] = [fit, shapeErrors(fit)];
  return fit.features.map(({ position, area, fwhm, shares }, index) => {
    const numbers = at(fit.numbers, index);
    /** Of a sum of the feature's parameters, given by their places among its numbers. */
    const errorOf = (...terms: (readonly [parameter: number, slope: number])[]): number => {
      const slopes = solution.parameters.map((_, number) => terms.find(([each]) => numbers[each] === number)?.[1] ?? 0);
      return Math.sqrt(dispersion * varianceOf(slopes, solution.covariance));
    };
    const skews = TAIL_LENGTHS.map((length, tail) => [FIRST_SHARE + tail, skewingOf(length) * length * fwhm] as const);
    const shift = skews.reduce((sum, [, length], tail) => sum + length * at(shares, tail), 0);
    const heldSpread = at(numbers, WIDTH) < 0 ? window.shape.widthSpreadAt(position) : 0;
    // On a continuum, a fitted area goes as the square root of the width that is assumed.
    const areaError = Math.hypot(errorOf([AREA, 1]), (area * heldSpread) / 2, at(fromShape, index)[0]);
    const part = 1 - dotProduct(shares, BEYOND_CORE);
    const losses = BEYOND_CORE.map((lost, share) => [FIRST_SHARE + share, -area * lost] as const);
    const coreError = Math.hypot(errorOf([AREA, part], ...losses), (area * heldSpread) / 2, at(fromShape, index)[1]);
    return {
      centroid: [channels.origin + position + shift, errorOf([POSITION, 1], ...skews)],
      fwhm: [fwhm, fwhm * (heldSpread || errorOf([WIDTH, 1]))],
      area: [area, areaError],
      core: { part, error: coreError / (part * area) },
    };
  });
}
