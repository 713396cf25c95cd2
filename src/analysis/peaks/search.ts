// Goes through a spectrum whose shape is known, group of peaks by group, and then again with the neighbours settled.
import { at } from '../../common/collections.js';
import type { Channels } from './channels.js';
import type { Rules } from './moves.js';
import type { Multiplet } from './multiplet.js';
import { type Feature, spanOf } from './feature.js';
import { resolve } from './resolve.js';
import { type Candidate, scan } from './scan.js';
import { marginOf, type Shape } from './shape.js';
import { type Levels, MIN_THRESHOLD } from './threshold.js';
import { windowOn } from './window.js';

/** A feature with the fit that it came from. */
export interface Finding extends Candidate {
  fit: Multiplet;
}

/** In standard deviations. The first sweep starts with these, and adds only what is twice as clear. */
const FIRST_THRESHOLD = 3.2;
/** The filter is less keen than a fit, so it passes on weaker candidates. */
const SCAN_LENIENCE = 0.4;
const MAX_IN_GROUP = 4;
/** In FWHM. Peaks further apart than this hardly affect each other's errors. */
const GROUP_GAP = 3;
/** In FWHM: how far from a group its residuals are searched. */
const HIDING_REACH = 4;

/** Cuts features that are in order at their widest gaps, until each group stands apart or is small enough to fit. */
function grouped(features: readonly Feature[]): Feature[][] {
  const groups: Feature[][] = [];
  for (const pending = [features.slice()]; pending.length > 0;) {
    const group = pending.pop() ?? [];
    let [cut, widest] = [0, 0];
    for (let index = 1; index < group.length; index++) {
      const [below, above] = [at(group, index - 1), at(group, index)];
      const gap =
        (above.position - below.position) /
        (GROUP_GAP * Math.max(spanOf(below.fwhm, below.twin), spanOf(above.fwhm, above.twin)));
      if (gap > widest) [cut, widest] = [index, gap];
      if (widest > 1) break;
    }
    if (cut > 0 && (widest > 1 || group.length > MAX_IN_GROUP)) pending.push(group.slice(cut), group.slice(0, cut));
    else if (group.length > 0) groups.push(group);
  }
  return groups;
}

function sweep(
  channels: Channels,
  shape: Shape,
  features: readonly Feature[],
  rules: Pick<Rules, 'threshold' | 'thorough' | 'allowance'>,
): Finding[] {
  const marginFor = ({ position, fwhm }: Feature): number => {
    const usual = shape.fwhmAt(position);
    return marginOf({ position, fwhm: spanOf(usual, shape.twin) }) + 1.5 * Math.min(fwhm - usual, 3 * usual);
  };
  const groups = grouped(features.toSorted((a, b) => a.position - b.position));
  const sizes = groups.map((group) => Math.max(...group.map(({ area }) => area)));
  const findings: Finding[] = [];
  for (const index of [...groups.keys()].sort((a, b) => at(sizes, b) - at(sizes, a))) {
    const group = at(groups, index);
    const [lowest, highest] = [at(group, 0), at(group, group.length - 1)];
    const [below, above] = [
      groups.slice(Math.max(0, index - 3), index).flat(),
      groups.slice(index + 1, index + 4).flat(),
    ];
    const [start, end] = [lowest.position - marginFor(lowest), highest.position + marginFor(highest)];
    // What the scan finds beside a large peak may be only its step or its tail, which that peak must first have back.
    const least = rules.thorough ? -Infinity : at(sizes, index) / 100;
    const neighbours = [...below, ...above].filter(({ area }) => Math.abs(area) > least);
    const window = windowOn(channels, shape, start, end, neighbours);
    const fwhm = shape.fwhmAt(lowest.position);
    // Lines that are further off are found by the scan, or belong to the next group.
    const from = Math.max(
      window.first + fwhm,
      lowest.position - HIDING_REACH * lowest.fwhm,
      ...below.map(({ position }) => (position + lowest.position) / 2),
    );
    const to = Math.min(
      window.last - fwhm,
      highest.position + HIDING_REACH * highest.fwhm,
      ...above.map(({ position }) => (position + highest.position) / 2),
    );
    const { fit, significances } = resolve(window, group, { ...rules, from, to });
    groups[index] = fit.features;
    findings.push(...fit.features.map((feature, own) => ({ feature, fit, significance: at(significances, own) })));
  }
  return findings;
}

/** Wider than this many times the resolution, a bump belongs to the continuum. */
const MAX_PEAK_BROADENING = 4.5;

export function search(channels: Channels, shape: Shape, levels: Levels, allowance: Rules['allowance']): Finding[] {
  const isPeak = ({ feature: { kind, position, fwhm }, fit: { window } }: Finding): boolean =>
    kind !== 'edge' &&
    fwhm < MAX_PEAK_BROADENING * shape.fwhmAt(position) &&
    // What is cut off by the end of its window has not been seen to fall again.
    Math.min(position - window.first, window.last - position) > 0.75 * fwhm;
  const candidates = scan(channels, shape, [], FIRST_THRESHOLD).map(({ feature }) => feature);
  const rough = sweep(channels, shape, candidates, { threshold: 2 * FIRST_THRESHOLD, thorough: false, allowance });
  const known = rough.filter(({ feature }) => feature.area !== 0).map(({ feature }) => feature);
  const weak = scan(channels, shape, known, MIN_THRESHOLD - SCAN_LENIENCE);
  const thresholdFor = (found: readonly Candidate[]): number =>
    levels.thresholdFor(found.map((each) => each.significance));
  // The scan misses some weak peaks, so the fits may yet earn a lower threshold than it does.
  const threshold = Math.max(MIN_THRESHOLD, thresholdFor([...rough.filter(isPeak), ...weak]) - SCAN_LENIENCE);
  const worthTrying = weak.filter(({ significance }) => significance > threshold - SCAN_LENIENCE);
  // What is probably a line stays in the fit even if it is not listed, since it would otherwise spoil its neighbours.
  const rules = { threshold: Math.min(threshold, levels.doubtful), thorough: true, allowance };
  const found = sweep(channels, shape, [...known, ...worthTrying.map(({ feature }) => feature)], rules).filter(isPeak);
  const least = thresholdFor(found);
  return found.filter(({ significance }) => significance >= least);
}
