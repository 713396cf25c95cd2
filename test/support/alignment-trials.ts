// One made case for MATCHGAINS or BETA, and how it came out.
import { fitDoppler } from '../../src/analysis/alignment/doppler.js';
import { matchGain } from '../../src/analysis/alignment/match-gain.js';
import { UserError } from '../../src/common/errors.js';
import { Random } from '../../src/common/random.js';
import {
  channelsOfKind,
  dopplerSpectrum,
  fwhmKevOf,
  type Kind,
  type MadeLine,
  randomLines,
  spectrumOfLines,
  TOP_KEV,
  varied,
} from './in-beam.js';

export interface Trial {
  outcome: 'right' | 'refused' | 'wrong';
  pull?: number;
  why?: string;
}

function orRefused(work: () => Trial): Trial {
  try {
    return work();
  } catch (error) {
    if (error instanceof UserError) return { outcome: 'refused', why: error.message };
    throw error;
  }
}

export function tally(trials: Trial[]) {
  const count = (outcome: string) => trials.filter((trial) => trial.outcome === outcome).length;
  const pulls = trials.flatMap(({ outcome, pull }) => (outcome === 'right' ? pull : []));
  const rmsPull = Math.sqrt(pulls.reduce((sum, pull) => sum + pull ** 2, 0) / pulls.length);
  return { right: count('right'), refused: count('refused'), wrong: count('wrong'), rmsPull };
}

/** A match is wrong if it misplaces the strongest line by over half a FWHM. After a jump, any match is. */
export function gainTrial(kind: Kind, what: 'drift' | 'unrelated' | 'jump', seed: number): Trial {
  const random = new Random(seed);
  const some = () =>
    randomLines(
      random,
      Math.round(kind === 'germanium' ? 10 * 30 ** random.next() : 4 * 6 ** random.next()),
      10 ** random.between(4.5, 6),
    );
  const lines = some();
  const [factor, shift] = [random.between(0.95, 1.05), channelsOfKind(kind) * random.between(-0.003, 0.003)];
  const [[kev]] = lines.toSorted((a, b) => b[1] - a[1]);
  const [channel, fwhm] = [kev, fwhmKevOf(kind, kev)].map((each) => (each * channelsOfKind(kind)) / TOP_KEV);
  const [jump, share] = [(random.between(1.5, 5) * fwhm) / channel, what === 'jump' ? random.between(0.25, 0.5) : 0];
  const maps = [
    [factor, shift, 1 - share],
    [factor * (1 - jump), shift, share],
  ];
  const own = varied(random, what === 'unrelated' ? some() : lines, 10 ** random.between(-1.5, 0.3), 0.3);
  const [reference, run] = [spectrumOfLines(random, kind, lines), spectrumOfLines(random, kind, own, maps)];
  return orRefused(() => {
    const match = matchGain({ spectrum: reference, compression: 1 }, { spectrum: run, compression: 1 });
    const miss = match.shift[0] - shift + (match.factor[0] - factor) * channel;
    const [[a, b], [, c]] = match.covariance;
    const pull = miss / Math.sqrt(a + 2 * b * channel + c * channel ** 2);
    const isRight = what !== 'unrelated' && Math.abs(miss) < fwhm / 2;
    return {
      outcome: isRight ? 'right' : 'wrong',
      pull,
      why: JSON.stringify({ n: lines.length, ...match, covariance: 0 }),
    };
  });
}

/** Beta is wrong if it is off by over 2% and five errors. The stopped lines include the one that is asked for. */
export function betaTrial(angles: number[], what: 'slow' | 'fast' | 'absent', seed: number): Trial {
  const random = new Random(seed);
  const beta = what === 'fast' ? random.between(0.1, 0.5) : 0.01 * 8 ** random.next();
  const [kev, area] = [random.between(250, 1400), 10 ** random.between(3.7, 5)];
  const others = randomLines(
    random,
    Math.round(what === 'fast' ? 2 * 6 ** random.next() : 5 * 30 ** random.next()),
    2 * area,
  );
  const moving: MadeLine[] = what === 'absent' ? others : [[kev, area], ...others];
  const stopped: MadeLine[] = [[511, area], [kev, area / 3], ...randomLines(random, 15, area)];
  const spectra = angles.map((thetaDeg) => {
    const spectrum = dopplerSpectrum(random, { moving, stopped, beta, thetaDeg });
    return { spectrum, thetaDeg, calibration: spectrum.axes[0].calibration };
  });
  return orRefused(() => {
    const fit = fitDoppler(spectra, Math.round(kev), undefined, () => undefined);
    const [miss, error] = [fit.beta[0] - beta, fit.beta[1]];
    const isRight = Math.abs(miss) < Math.max(0.02 * beta, 5 * error);
    return {
      outcome: isRight ? 'right' : 'wrong',
      pull: miss / error,
      why: JSON.stringify({ n: others.length, truth: [beta, kev], ...fit, lines: 0 }),
    };
  });
}
