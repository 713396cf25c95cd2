// Whether a reading is to be believed. Any two peaks fit any two lines, so a refusal is the default.
import { at, sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { listed } from '../../common/words.js';
import { type Doubled, doubledLines } from './doubling.js';
import { fitEnergies } from './energy.js';
import { shareExplained } from './explained.js';
import type { PeakList, RankedPeak } from './peak-list.js';
import type { Reading } from './reading.js';
import { agrees, readingsOf, widerReadingsOf } from './readings.js';
import { NATURAL, type Sources } from './source-lines.js';

/**
 * Natural logarithms of the odds against a coincidence. A reading is `convincing` by itself, but short of `beyondDoubt`
 * other sources are tried too. With `least`, the rest of the spectrum has to vouch for it.
 */
const EVIDENCE = { beyondDoubt: 30, convincing: 11, least: 0.5, leastIfConfirmed: -6 };
/** By which the best reading must beat one with another scale. */
const CLEAR_LEAD = 4;
/** A source that was not named starts about 4 behind, and is a rival if it makes up half of that. */
const GUESS_ALLOWANCE = 2;
const MIN_SHARE = { convincing: 0.05, few: 0.7 };
/** Of the highest line's energy, at channel 0, if there are few lines. */
const MAX_OFFSET = 0.03;
/** Of the lines that should show, by their weights. */
const MAX_MISSING = { convincing: 0.2, few: 0.04 };

/** A refusal that would stand however the peaks were looked for. */
export class FirmRefusal extends UserError {}

/** Throws a UserError, with the reason, unless just one scale fits. */
export function believedReading({ names, families }: Sources, peaks: PeakList): Reading {
  const named = listed(names, 'and');
  const refusal = (doubt: string): UserError => new UserError(`No convincing match with ${named}: ${doubt}`);
  const own = readingsOf(families, peaks);
  const [first] = own;
  if (!first) throw refusal('no two peaks fit its lines');
  const isOpen = first.evidence < EVIDENCE.beyondDoubt && first.evidence > EVIDENCE.leastIfConfirmed;
  const wider = isOpen ? widerReadingsOf(families, peaks, own) : [];
  const [widest] = wider;
  const isSettled =
    widest !== undefined && widest.evidence > Math.max(EVIDENCE.convincing, first.evidence) + CLEAR_LEAD;
  const confirmed = own.find(
    (reading) => isSettled && reading.evidence > EVIDENCE.leastIfConfirmed && isPartOf(reading, widest),
  );
  const best = confirmed ?? first;
  const doubled = best.evidence > 0 ? doubledLines(best, peaks) : null;
  if (doubled) throw new FirmRefusal(jumpText(named, doubled));

  const isRival = (other: Reading): boolean =>
    other.evidence > best.evidence - GUESS_ALLOWANCE &&
    (!agrees(best, other) || (isSettled && best.evidence < EVIDENCE.convincing));
  const guesses = confirmed ? [] : (wider.find(isRival)?.sightings ?? []).filter(({ group }) => group.family.isGuess);
  const guess = guesses.sort((a, b) => a.peak.rank - b.peak.rank)[0]?.group.family.source;
  const doubt = doubtAbout(best, peaks, confirmed !== undefined);
  const guessed = guess === NATURAL ? 'the natural lines' : guess;
  if (guessed && isSettled) throw new FirmRefusal(refusal(`the peaks fit ${guessed} better`).message);
  if (guessed && !doubt) throw refusal(`the peaks fit ${guessed} about as well`);
  if (doubt) throw refusal(`at best, ${doubt}`);
  const rival = confirmed
    ? undefined
    : own.find((other) => other !== best && other.evidence > best.evidence - CLEAR_LEAD);
  if (rival) {
    const [one, other] = [best, rival].map(({ sightings }) =>
      scaleText(sightings.map(({ group, peak }) => ({ kev: group.kev, peak }))),
    );
    throw new FirmRefusal(`Two scales fit ${named}: ${one} and ${other}. Name more sources, or give points=`);
  }
  return best;
}

/** Whether the wider reading gives the same lines to most of the same peaks. */
function isPartOf(reading: Reading, wider: Reading): boolean {
  const same = reading.sightings.filter(({ group, peak }) =>
    wider.sightings.some((other) => other.peak === peak && other.group.family === group.family),
  );
  return same.length >= Math.max(2, 0.75 * reading.sightings.length) && agrees(reading, wider);
}

/** The first reason not to believe it, or undefined. */
function doubtAbout(reading: Reading, peaks: PeakList, isConfirmed: boolean): string | undefined {
  const { sightings, missing, evidence, places } = reading;
  const support = isConfirmed || evidence >= EVIDENCE.convincing ? 'convincing' : 'few';
  const absent = missing.map(({ lines }) => at(lines, 0)).sort((a, b) => b.weight - a.weight);
  const absentWeight = sumOf(absent.map(({ weight }) => weight));
  const seenWeight = sumOf(sightings.map(({ group }) => at(group.lines, 0).weight));
  if (absent[0] && absentWeight > MAX_MISSING[support] * (absentWeight + seenWeight)) {
    return `the ${absent[0].energyKev[0].toFixed(1)} keV line of ${absent[0].emitter} would be missing`;
  }
  if (evidence >= EVIDENCE.beyondDoubt) return undefined;
  const share = shareExplained(reading, peaks);
  if (share < MIN_SHARE[support]) return `its lines would explain only ${Math.round(100 * share)}% of the peaks`;
  if (support === 'convincing') return undefined;
  const top = sightings.reduce((a, b) => (b.group.kev > a.group.kev ? b : a));
  const zero = places.at(0).value / top.peak.centroid[0];
  if (Math.abs(zero) > MAX_OFFSET + reading.trial.resolution / 2) {
    return `channel 0 would be at ${((-zero * top.group.kev) / (1 - zero)).toFixed(0)} keV`;
  }
  return evidence < EVIDENCE.least ? `the ${sightings.length} peaks that fit could do so by chance` : undefined;
}

function scaleText(points: readonly { kev: number; peak: RankedPeak }[]): string {
  const exact = points.map(({ kev, peak }) => ({ x: peak.centroid, y: [kev, 0] as [number, number] }));
  const [offset = 0, gain = 0] = fitEnergies(exact, 1).calibration.coefficients;
  return `keV = ${offset.toFixed(1)} + ${gain.toPrecision(5)} x`;
}

function jumpText(named: string, doubled: readonly Doubled[]): string {
  const areaOf = (side: 'first' | 'second'): number => sumOf(doubled.map((pair) => pair[side].area[0]));
  const [one, other] = (['first', 'second'] as const)
    .toSorted((a, b) => areaOf(b) - areaOf(a))
    .map((side) => {
      const percent = Math.round((100 * areaOf(side)) / (areaOf('first') + areaOf('second')));
      return `${scaleText(doubled.map((pair) => ({ kev: pair.kev, peak: pair[side] })))} for ${percent}% of the counts`;
    });
  return `Two scales fit, as after a jump of gain during the count: ${one}, and ${other}. The lines of ${named} are doubled`;
}
