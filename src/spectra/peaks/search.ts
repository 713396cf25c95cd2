// Goes through a spectrum whose shape is known, group of peaks by group, and then again with the neighbours settled.
import { at } from '../../common/collections.js';
import type { Channels } from './channels.js';
import type { Multiplet } from './multiplet.js';
import { type Feature, FWHM_PER_SIGMA } from './profile.js';
import { resolve, type Rules } from './resolve.js';
import { scan } from './scan.js';
import { marginOf, type Shape } from './shape.js';
import { windowOn } from './window.js';

/** A feature with the fit that it came from. */
export interface Finding {
  feature: Feature;
  fit: Multiplet;
  significance: number;
}

/** The share of the peaks found that may be noise, and the chance of finding one where there are none. */
const [FALSE_SHARE, FALSE_ALARM] = [0.03, 0.002];
const LEAST_THRESHOLD = 3;
/** The filter is less keen than a fit, so it passes on weaker candidates. */
const SCAN_LENIENCE = 0.4;
const MOST_IN_GROUP = 6;

/**
 * Benjamini and Hochberg's rule: the more peaks there are, the likelier that a weak bump is one more. Rice's formula
 * gives how often filtered noise rises through a level.
 */
function thresholdFor(findings: readonly Finding[], { first, last }: Channels, shape: Shape): number {
  let trials = 0;
  for (let position = first; position <= last; position += 16) {
    trials += (16 * FWHM_PER_SIGMA) / (2 * Math.PI * Math.SQRT2 * shape.fwhmAt(position));
  }
  const levelFor = (expected: number): number => Math.sqrt(2 * Math.log(Math.max(1, trials / expected)));
  const strongestFirst = findings.map(({ significance }) => significance).sort((a, b) => b - a);
  if (!((strongestFirst[0] ?? 0) > levelFor(FALSE_ALARM))) return Infinity;
  const count = 1 + strongestFirst.findLastIndex((each, rank) => each > levelFor(FALSE_SHARE * (rank + 1)));
  return Math.max(LEAST_THRESHOLD, levelFor(FALSE_SHARE * count));
}

/** Cuts features that are in order at their widest gaps, until each group stands apart or is small enough to fit. */
function grouped(features: readonly Feature[], marginFor: (feature: Feature) => number): Feature[][] {
  const groups: Feature[][] = [];
  for (const pending = [features.slice()]; pending.length > 0; ) {
    const group = pending.pop() ?? [];
    let [cut, widest] = [0, 0];
    for (let index = 1; index < group.length; index++) {
      const [below, above] = [at(group, index - 1), at(group, index)];
      const gap = (above.position - below.position) / Math.max(marginFor(below), marginFor(above));
      if (gap > widest) [cut, widest] = [index, gap];
      if (widest > 1) break;
    }
    if (cut > 0 && (widest > 1 || group.length > MOST_IN_GROUP)) pending.push(group.slice(cut), group.slice(0, cut));
    else if (group.length > 0) groups.push(group);
  }
  return groups;
}

function sweep(
  channels: Channels,
  shape: Shape,
  features: readonly Feature[],
  rules: Pick<Rules, 'threshold' | 'allowance'>,
): Finding[] {
  const marginFor = ({ position, fwhm }: Feature): number => {
    const usual = shape.fwhmAt(position);
    return marginOf({ position, fwhm: usual }) + 1.5 * Math.min(fwhm - usual, 3 * usual);
  };
  const groups = grouped(
    features.toSorted((a, b) => a.position - b.position),
    marginFor,
  );
  const sizes = groups.map((group) => Math.max(...group.map(({ area }) => area)));
  const findings: Finding[] = [];
  for (const index of [...groups.keys()].sort((a, b) => at(sizes, b) - at(sizes, a))) {
    const group = at(groups, index);
    const [lowest, highest] = [at(group, 0), at(group, group.length - 1)];
    const [below, above] = [groups.slice(Math.max(0, index - 3), index).flat(), groups.slice(index + 1, index + 4).flat()];
    const [start, end] = [lowest.position - marginFor(lowest), highest.position + marginFor(highest)];
    const window = windowOn(channels, shape, start, end, [...below, ...above]);
    const fwhm = shape.fwhmAt(lowest.position);
    const from = Math.max(window.first + fwhm, ...below.map(({ position }) => (position + lowest.position) / 2));
    const to = Math.min(
      window.first + window.length - 1 - fwhm,
      ...above.map(({ position }) => (position + highest.position) / 2),
    );
    const { fit, significances } = resolve(window, group, { ...rules, from, to });
    groups[index] = fit.features;
    findings.push(...fit.features.map((feature, own) => ({ feature, fit, significance: at(significances, own) })));
  }
  return findings;
}

/** Wider than this many times the resolution, a bump belongs to the continuum. */
const MOST_PEAK_BROADENING = 3.5;

export function search(channels: Channels, shape: Shape, allowance: Rules['allowance']): Finding[] {
  const isPeak = ({ feature: { kind, position, fwhm }, fit: { window } }: Finding): boolean =>
    kind !== 'edge' &&
    fwhm < MOST_PEAK_BROADENING * shape.fwhmAt(position) &&
    // What is cut off by the end of its window has not been seen to fall again.
    Math.min(position - window.first, window.first + window.length - 1 - position) > 0.75 * fwhm;
  const candidates = scan(channels, shape, [], LEAST_THRESHOLD);
  const rough = sweep(channels, shape, candidates, { threshold: LEAST_THRESHOLD + SCAN_LENIENCE, allowance });
  const threshold = thresholdFor(rough.filter(isPeak), channels, shape);
  if (threshold === Infinity) return [];
  const known = rough.map(({ feature }) => feature);
  const all = [...known, ...scan(channels, shape, known, threshold - SCAN_LENIENCE)];
  return sweep(channels, shape, all, { threshold, allowance }).filter(isPeak);
}
