// Calibrates made spectra whose truth is known, and says what came of each.
import { calibrateFromLines } from '../../src/analysis/calibration/unaided.js';
import { sourcesCalled } from '../../src/analysis/calibration/source-lines.js';
import { UserError } from '../../src/common/errors.js';
import { peaksOf } from '../../src/analysis/calibration/jobs.js';
import { Random } from '../../src/common/random.js';
import { energyAt } from '../../src/spectra/calibration.js';
import { type Detector, madeSpectrum, SOURCES } from './made-detectors.js';

/** In FWHM. A scale is wrong if it misplaces a main line by more than this, between its first point and its last. */
const WRONG = 0.5;

export function outcomeOf({ spectrum, channelOf, fwhmKevAt, mainKev }, peaks, source: string) {
  try {
    const { calibration, points } = calibrateFromLines(spectrum, peaks, sourcesCalled(source.split(',')));
    const [first, last] = [points[0].x[0], points.at(-1).x[0]];
    const trueKev = (channel: number) => {
      let [low, high] = [1, 4000];
      while (high - low > 0.001)
        [low, high] = channelOf((low + high) / 2) < channel ? [(low + high) / 2, high] : [low, (low + high) / 2];
      return low;
    };
    const tested = [
      ...mainKev.filter((kev) => channelOf(kev) > first && channelOf(kev) < last),
      trueKev(first),
      trueKev(last),
    ];
    const miss = Math.max(
      ...tested.map((kev) => Math.abs(energyAt(calibration, channelOf(kev)) - kev) / fwhmKevAt(kev)),
    );
    return { kind: miss > WRONG ? 'wrong' : 'right', miss, reason: '' };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { kind: /^Two scales/.test(error.message) ? 'two scales' : 'refused', miss: 0, reason: error.message };
  }
}

/** For each seed: a spectrum with its own source named, the same with another named, and one whose gain has jumped. */
export function outcomesOver(detector: Detector, firstSeed: number, seeds: number) {
  const outcomes = { own: [], other: [], jumped: [] };
  for (let seed = firstSeed; seed < firstSeed + seeds; seed++) {
    const random = new Random(seed + 9999);
    const source = SOURCES[seed % SOURCES.length];
    const other = SOURCES[(seed + 1 + Math.floor(random.next() * (SOURCES.length - 1))) % SOURCES.length];
    const part = (seed % 3 ? 1 : -1) * 0.003 * (0.2 / 0.003) ** random.next();
    const made = madeSpectrum(detector, source, seed);
    const jumped = madeSpectrum(detector, source, seed, { part, share: random.between(0.15, 0.5) });
    const peaks = peaksOf(made.spectrum);
    outcomes.own.push(outcomeOf(made, peaks, source).kind);
    outcomes.other.push(outcomeOf(made, peaks, other).kind);
    outcomes.jumped.push(outcomeOf(jumped, peaksOf(jumped.spectrum), source).kind);
  }
  return outcomes;
}
