// All the ways in which a spectrum's peaks can be read as a source's lines.
import { groupsOf, type LineGroup } from './line-groups.js';
import type { PeakList } from './peak-list.js';
import { type Reading, readingOf } from './reading.js';
import { type Family, usualFamiliesBeside } from './source-lines.js';
import { type Trial, trialsBySource, trialsOf } from './trials.js';

const TRIALS = 120;
const OWN_TRIALS = 8;
const LEADING_LINES = 4;
/** Once a reading has this much evidence, trials whose peaks it has matched in the same way add nothing. */
const SETTLED = { evidence: 30, repeats: 4 };
/** Gains within about this part of each other blend the same lines. */
const GAIN_STEP = 0.15;

/** The best first. No two have the same scale. */
export function readingsOf(families: readonly Family[], peaks: PeakList): Reading[] {
  return readingsFrom(trialsOf(families, peaks, TRIALS), families, peaks);
}

/** The same, if the usual sources may be there as well. `own` are the readings without them. */
export function widerReadingsOf(families: readonly Family[], peaks: PeakList, own: readonly Reading[]): Reading[] {
  const guesses = usualFamiliesBeside(families);
  const trials = [...own.slice(0, OWN_TRIALS).map(({ trial }) => trial), ...trialsBySource(guesses, peaks)];
  return readingsFrom(trials, [...families, ...guesses], peaks);
}

function readingsFrom(trials: readonly Trial[], families: readonly Family[], peaks: PeakList): Reading[] {
  const grouped = new Map<number, LineGroup[]>();
  const groupsFor = (trial: Trial): LineGroup[] => {
    const step = Math.round(Math.log(trial.gain) / GAIN_STEP);
    const gain = Math.exp(step * GAIN_STEP);
    const groups =
      grouped.get(step) ??
      families
        .flatMap((family) => groupsOf(family, (kev) => gain * peaks.fwhmAt(kev / gain)))
        .sort((a, b) => b.strength - a.strength);
    grouped.set(step, groups);
    return groups;
  };
  const readings: Reading[] = [];
  for (const trial of trials) {
    const alike = readings.filter((reading) => reading.evidence > SETTLED.evidence && includes(reading, trial));
    if (alike.length >= SETTLED.repeats) continue;
    for (const isShielded of [false, true]) {
      const reading = readingOf(trial, groupsFor(trial), peaks, isShielded);
      if (reading) readings.push(reading);
    }
  }
  const distinct: Reading[] = [];
  for (const reading of readings.sort((a, b) => b.evidence - a.evidence).slice(0, TRIALS)) {
    if (!distinct.some((other) => agrees(reading, other))) distinct.push(reading);
  }
  return distinct;
}

const includes = ({ sightings }: Reading, { anchors }: Trial): boolean =>
  anchors.every(({ line, peak }) => sightings.some((each) => each.peak === peak && each.group.lines.includes(line)));

/** Whether the other's scale puts this one's leading lines on the same peaks. */
export function agrees({ sightings }: Reading, other: Reading): boolean {
  const leading = sightings.toSorted((a, b) => a.peak.rank - b.peak.rank).slice(0, LEADING_LINES);
  return leading.every(({ group, peak: { centroid, fwhm } }) => {
    const { value, variance } = other.places.at(group.kev);
    return Math.abs(value - centroid[0]) < 0.5 * fwhm[0] + Math.min(2 * Math.sqrt(variance), fwhm[0]);
  });
}
