// Learns the peak shape from a spectrum's clean peaks.
import { at, clamp, median } from '../../common/collections.js';
import { CURVE_THRESHOLD } from './additions.js';
import type { Channels } from './channels.js';
import { elevated } from './continuum.js';
import { fitMultiplet, MIN_FWHM, type Multiplet } from './multiplet.js';
import { AREA, type Feature, WIDTH } from './feature.js';
import { Probe } from './probe.js';
import { findSeeds, type Seed } from './seeds.js';
import { lineAt, marginOf, NO_SHARES, type Shape } from './shape.js';
import { tailTrend } from './tail-trend.js';
import { type MeasuredWidth, onOneTrend, settledTrend, widthTrend } from './width-trend.js';
import { windowOn } from './window.js';

export interface Learnt {
  shape: Shape;
  /** The fits that the tails came from, strongest first. The clean peak is the first feature of each. */
  fits: Multiplet[];
}

const [MAX_SEEDS, MAX_FOR_TAILS, MAX_COMPANIONS] = [28, 10, 4];
/** In standard deviations: what a peak needs to show a width, and to show tails. */
const [MIN_FOR_WIDTH, MIN_FOR_TAILS] = [3, 15];
/** The spreads of the shares start this many times too large, and come down as the tails are learnt. */
const DOUBTS = [10, 4, 2, 1];
/** In FWHM on each side of a peak. */
const [FIRST_MARGIN, WIDTH_MARGIN, TAIL_MARGIN] = [3.5, 6, 14];
const [WIDE_MARGINS, MAX_WIDENED, MAX_WIDE_DISPERSION] = [[24, 10], 5, 1.1];
const UNTAILED = { sharesAt: (): number[] => [...NO_SHARES], errorOfShares: (): number => 0, roughness: 0.003 };

function errorOf({ solution, numbers, dispersion }: Multiplet, parameter: number): number {
  return at(solution.parameters, at(at(numbers, 0), parameter))[1] * Math.sqrt(dispersion);
}

const strengthOf = (fit: Multiplet): number => at(fit.features, 0).area / errorOf(fit, AREA);

/** Unlike `strengthOf`, this does not hold a poor fit against a peak, since before the tails are known the best fit worst. */
const sizeOf = (fit: Multiplet): number => strengthOf(fit) * Math.sqrt(fit.dispersion);

function isCrowded({ features: [peak, ...others] }: Multiplet): boolean {
  return others.some(
    ({ position, area }) => peak && area > peak.area / 20 && Math.abs(position - peak.position) < 4 * peak.fwhm,
  );
}

function widthOf(fit: Multiplet): MeasuredWidth & { fit: Multiplet } {
  const { position, fwhm } = at(fit.features, 0);
  return { position, fwhm, error: errorOf(fit, WIDTH), fit };
}

/** A peak of free width, on a parabola, with the other seeds near it. */
function fitAlone(channels: Channels, shape: Shape, peak: Feature, others: readonly Seed[], margin: number): Multiplet {
  const distanceOf = ({ position }: Seed): number => Math.abs(position - peak.position);
  const within = (reach: number): Seed[] =>
    others.filter((seed) => {
      const isLive = seed.position > channels.first && seed.position < channels.last;
      return (
        isLive &&
        distanceOf(seed) > 0.8 * peak.fwhm &&
        distanceOf(seed) < reach + peak.fwhm &&
        seed.fwhm < 3 * peak.fwhm
      );
    });
  // A strong line that the fit has no room for would pass for tails, so the window stops short of it.
  const tooMany = within(margin)
    .filter(({ area }) => area > peak.area / 20)
    .map(distanceOf)
    .sort((a, b) => a - b)[MAX_COMPANIONS];
  const reach =
    tooMany === undefined ? margin : Math.min(margin, Math.max(tooMany - 2 * peak.fwhm, FIRST_MARGIN * peak.fwhm));
  const companions = within(reach)
    .slice(0, MAX_COMPANIONS)
    .map(({ position, area }) => lineAt(shape, position, area));
  // A companion cannot be fitted unless its top is inside.
  const ends = [-reach, reach]
    .map((side) => peak.position + side)
    .concat(companions.flatMap(({ position, fwhm }) => [position - fwhm, position + fwhm]));
  const window = windowOn(channels, shape, Math.min(...ends), Math.max(...ends));
  return fitMultiplet(window, [peak, ...companions], elevated([window.level], 2), true);
}

/** With one more term of the continuum, if that is significant. */
function withBend(fit: Multiplet): Multiplet {
  const { window, features, continuum } = fit;
  const isBent = Math.abs(new Probe(fit).power(continuum.length).significance) > CURVE_THRESHOLD;
  return isBent ? fitMultiplet(window, features, elevated(continuum, 1), true) : fit;
}

function firstLook(channels: Channels, seed: Seed, seeds: readonly Seed[]): Multiplet {
  const shape: Shape = { fwhmAt: () => seed.fwhm, widthSpreadAt: () => 0.2, ...UNTAILED, doubt: 0 };
  return fitAlone(
    channels,
    shape,
    { ...lineAt(shape, seed.position, seed.area), kind: 'broad' },
    seeds,
    marginOf(seed, FIRST_MARGIN),
  );
}

/** Undefined if the spectrum has no peak to learn from. */
export function learnShape(channels: Channels): Learnt | undefined {
  const seeds = findSeeds(channels);
  const measured = seeds
    .filter(({ standsOut }) => standsOut)
    .slice(0, MAX_SEEDS)
    .map((seed) => firstLook(channels, seed, seeds))
    .filter((fit) => !at(fit.solution.atBound, at(at(fit.numbers, 0), WIDTH)) && strengthOf(fit) > MIN_FOR_WIDTH)
    .map(widthOf)
    // A spike in one channel is a fault of the electronics, and a hump that rises from the threshold is continuum.
    .filter(({ position, fwhm }) => fwhm > 1.1 * MIN_FWHM && position - 1.5 * fwhm > channels.first);
  if (measured.length === 0) return undefined;
  const clean = onOneTrend(measured, channels.first);
  let shape: Shape = { ...widthTrend(clean, channels.first), ...UNTAILED, doubt: 1 };
  const again = (fit: Multiplet, doubt: number, margin?: number): Multiplet => {
    const peak = at(fit.features, 0);
    const guess = { ...peak, shares: shape.sharesAt(peak.position) };
    return fitAlone(
      channels,
      { ...shape, doubt },
      guess,
      seeds,
      margin ?? marginOf(peak, doubt > 0 ? TAIL_MARGIN : WIDTH_MARGIN),
    );
  };
  /** Only a long stretch of smooth continuum can tell how far a shelf reaches. */
  const widened = (fit: Multiplet, doubt: number): Multiplet => {
    const { fwhm } = at(fit.features, 0);
    for (const margin of WIDE_MARGINS.map((widths) => widths * fwhm)) {
      if (2 * margin < 1.3 * (fit.window.last - fit.window.first)) break;
      const wide = withBend(again(fit, doubt, margin));
      if (wide.dispersion < MAX_WIDE_DISPERSION) return wide;
    }
    return fit;
  };
  const fits = clean.map(({ fit }) => fit).sort((a, b) => sizeOf(b) - sizeOf(a));
  const large = fits.filter((fit) => sizeOf(fit) > MIN_FOR_TAILS);
  const chosen = large.filter((fit) => !isCrowded(fit) || large.every(isCrowded)).slice(0, MAX_FOR_TAILS);
  let strong = chosen;
  for (const doubt of chosen.length > 0 ? DOUBTS : []) {
    strong = strong.map((fit) => again(fit, doubt));
    const shown = strong.map((fit, rank) => (doubt <= 2 && rank < MAX_WIDENED ? widened(fit, 2 * doubt) : fit));
    const { sharesAt, errorOfShares } = tailTrend(shown, doubt === 1);
    // Tails take their part of the width from the Gaussian, which matters to the neighbours in these fits.
    shape = { ...shape, sharesAt, errorOfShares, ...widthTrend(strong.map(widthOf), channels.first) };
  }
  // The widths are those that go with the learnt tails, so here the tails are held.
  const widths = fits
    .map((fit) => widthOf(again(strong[chosen.indexOf(fit)] ?? fit, 0)))
    .filter(({ error }) => error < 1);
  shape = { ...shape, ...(widths.length > 0 && settledTrend(widths, channels.first)) };
  // If most of the strongest peaks still fit badly, the profile cannot quite follow this detector.
  const misfit = Math.sqrt(median(strong.slice(0, 5).map(({ dispersion }) => dispersion)) ?? 1);
  const excess = clamp(misfit - 0.3, 1, 4);
  return {
    shape: { ...shape, doubt: excess, roughness: shape.roughness * excess ** 2 },
    fits: strong,
  };
}
