// Learns the peak shape from a spectrum's clean peaks.
import { at } from '../../common/collections.js';
import type { Channels } from './channels.js';
import { fitMultiplet, type Multiplet, NARROWEST_FWHM } from './multiplet.js';
import { Probe } from './probe.js';
import { AREA, type Feature, WIDTH } from './profile.js';
import { COST_OF_LINE, withLine } from './resolve.js';
import { findSeeds, type Seed } from './seeds.js';
import { lineAt, marginOf, NO_SHARES, type Shape } from './shape.js';
import { tailTrend } from './tail-trend.js';
import { type MeasuredWidth, onOneTrend, settledTrend, widthTrend } from './width-trend.js';
import { type Window, windowOn } from './window.js';

export interface Learnt {
  shape: Shape;
  /** The fits that the tails came from, strongest first. The clean peak is the first feature of each. */
  fits: Multiplet[];
}

const [MOST_SEEDS, MOST_FOR_TAILS, MOST_COMPARED, MOST_COMPANIONS] = [28, 10, 8, 4];
/** In standard deviations: what a peak needs to show a width, and to show tails. */
const [LEAST_FOR_WIDTH, LEAST_FOR_TAILS] = [3, 15];
/** The spreads of the shares start this many times too large, and come down as the tails are learnt. */
const DOUBTS = [10, 3, 1];

function errorOf({ solution, numbers, dispersion }: Multiplet, parameter: number): number {
  return at(solution.parameters, at(at(numbers, 0), parameter))[1] * Math.sqrt(dispersion);
}

const strengthOf = (fit: Multiplet): number => at(fit.features, 0).area / errorOf(fit, AREA);

/** Unlike `strengthOf`, this does not hold a poor fit against a peak, since before the tails are known the best fit worst. */
const sizeOf = (fit: Multiplet): number => strengthOf(fit) * Math.sqrt(fit.dispersion);

function isCrowded({ features: [peak, ...others] }: Multiplet): boolean {
  return others.some(({ position, area }) => peak && area > peak.area / 20 && Math.abs(position - peak.position) < 4 * peak.fwhm);
}

function widthOf(fit: Multiplet): MeasuredWidth & { fit: Multiplet } {
  const { position, fwhm } = at(fit.features, 0);
  return { position, fwhm, error: errorOf(fit, WIDTH), fit };
}

/** A peak of free width, on a parabola, with the other seeds near it. */
function fitAlone(channels: Channels, shape: Shape, peak: Feature, others: readonly Seed[], widths: number): Multiplet {
  const margin = marginOf(peak, widths);
  const window = windowOn(channels, shape, peak.position - margin, peak.position + margin);
  const companions = others
    .filter(({ position, fwhm }) => {
      const distance = Math.abs(position - peak.position);
      const isLive = position > channels.first && position < channels.last;
      return isLive && distance > 0.8 * peak.fwhm && distance < margin + peak.fwhm && fwhm < 3 * peak.fwhm;
    })
    .slice(0, MOST_COMPANIONS)
    .map(({ position, area }) => lineAt(shape, position, area));
  return fitMultiplet(window, [peak, ...companions], [window.level, 0, 0], true);
}

function firstLook(channels: Channels, seed: Seed, seeds: readonly Seed[]): Multiplet {
  const shape: Shape = { fwhmAt: () => seed.fwhm, widthSpreadAt: () => 0.2, sharesAt: () => [...NO_SHARES], doubt: 0 };
  return fitAlone(channels, shape, { ...lineAt(shape, seed.position, seed.area), kind: 'broad' }, seeds, 3.5);
}

/** Undefined if the spectrum has no peak to learn from. */
export function learnShape(channels: Channels): Learnt | undefined {
  const seeds = findSeeds(channels);
  const measured = seeds
    .filter(({ standsOut }) => standsOut)
    .slice(0, MOST_SEEDS)
    .map((seed) => firstLook(channels, seed, seeds))
    .filter((fit) => !at(fit.solution.atBound, at(at(fit.numbers, 0), WIDTH)) && strengthOf(fit) > LEAST_FOR_WIDTH)
    .map(widthOf)
    // A spike in one channel is a fault of the electronics.
    .filter(({ fwhm }) => fwhm > 1.1 * NARROWEST_FWHM);
  if (measured.length === 0) return undefined;
  const clean = onOneTrend(measured, channels.first);
  let shape: Shape = { ...widthTrend(clean, channels.first), sharesAt: () => [...NO_SHARES], doubt: 1 };
  let fits = clean.map(({ fit }) => fit).sort((a, b) => sizeOf(b) - sizeOf(a));
  const isApart = (fit: Multiplet): boolean => sizeOf(fit) > LEAST_FOR_TAILS && !isCrowded(fit);
  fits = [...fits.filter(isApart), ...fits.filter((fit) => !isApart(fit))];
  const again = (fit: Multiplet, doubt: number): Multiplet => {
    const peak = at(fit.features, 0);
    return fitAlone(channels, { ...shape, doubt }, { ...peak, shares: shape.sharesAt(peak.position) }, seeds, doubt > 0 ? 14 : 6);
  };
  let strong = fits.filter(fits.some(isApart) ? isApart : (fit) => sizeOf(fit) > LEAST_FOR_TAILS).slice(0, MOST_FOR_TAILS);
  for (const doubt of strong.length > 0 ? DOUBTS : []) {
    strong = strong.map((fit) => again(fit, doubt));
    shape = { ...shape, sharesAt: tailTrend(strong, doubt === 1) };
  }
  // The widths are those that go with the learnt tails, so here the tails are held.
  fits = fits.map((fit, index) => again(strong[index] ?? fit, 0));
  const widths = fits.map(widthOf).filter(({ error }) => error < 1);
  const settled = widths.length > 0 && settledTrend(widths, channels.first);
  return { shape: { ...shape, ...settled }, fits: strong };
}

/**
 * Whether a spectrum's strong peaks are better explained as single lines of its own shape than as single or double
 * lines of another's. They are if it has pile-up or a worse resolution, and are not if its peaks are doublets.
 */
export function hasOwnShape(own: Learnt, other: Shape): boolean {
  let advantage = 0;
  for (const { window, features, continuum } of own.fits.slice(0, MOST_COMPARED)) {
    const { position, fwhm } = at(features, 0);
    const apart = features.filter((each, index) => index === 0 || Math.abs(each.position - position) > 2.5 * fwhm);
    const fitWith = (shape: Shape): Multiplet => {
      const shaped: Window = { ...window, shape };
      return fitMultiplet(shaped, apart.map((each) => lineAt(shape, each.position, each.area)), continuum);
    };
    const single = fitWith(other);
    const second = new Probe(single).best('line', position - 2.5 * fwhm, position + 2.5 * fwhm);
    const double = second ? withLine(single, second.feature).cost + COST_OF_LINE : Infinity;
    advantage += Math.min(single.cost, double) - fitWith(own.shape).cost;
  }
  return advantage > COST_OF_LINE;
}
