import { expect, it } from 'vitest';
import { peaksOf } from '../../../src/analysis/calibration/jobs.js';
import { efficiencyPoints } from '../../../src/analysis/calibration/source-efficiency.js';
import { calibrateFromSource } from '../../../src/analysis/calibration/unaided.js';
import { nuclideNamed } from '../../../src/nuclides/line-table.js';
import { energyAt } from '../../../src/spectra/calibration.js';
import { withAxis } from '../../../src/spectra/edits.js';
import { readForeign } from '../../../src/spectra/read.js';
import { describeWithShared, sharedFile } from '../../support/shared.js';
import { sourceSpectrum, trueEfficiency } from '../../support/sources.js';

const named = (names) => names.map((name) => nuclideNamed(name));

it.each([
  [['Eu-152'], { offset: -25, gain: 0.41 }],
  [['Eu-152'], { offset: 4, gain: 0.22 }],
  [['Co-60'], { offset: 6, gain: 0.7, lines: [[1460.8, 900]] }],
  [['Am-241', 'Cs-137', 'Co-60'], { offset: -3, gain: 0.45 }],
])('calibrates %j with %j', (names, truth) => {
  const spectrum = sourceSpectrum(names, truth);
  const { calibration, points } = calibrateFromSource(spectrum, peaksOf(spectrum), named(names));
  for (const { x } of points) expect(energyAt(calibration, x[0])).toBeCloseTo(truth.offset + truth.gain * x[0], 1);
});

it('does not calibrate by doubtful peaks', () => {
  const spectrum = sourceSpectrum(['Co-60'], { offset: 6, gain: 0.7 });
  const peaks = peaksOf(spectrum);
  expect(peaks).toMatchObject([{ doubtful: false }, { doubtful: false }]);
  const weak = peaks.with(1, { ...peaks[1], doubtful: true });
  expect(() => calibrateFromSource(spectrum, weak, named(['Co-60']))).toThrow('1 peak');
});

it('refuses a source of one line, and a spectrum with no peaks', () => {
  const empty = sourceSpectrum([]);
  expect(() => calibrateFromSource(empty, [], named(['Cs-137']))).toThrow('needs two lines');
  expect(() => calibrateFromSource(empty, [], named(['Co-60']))).toThrow('0 peaks');
});

it('finds the absolute efficiency from an activity that has decayed', () => {
  const spectrum = sourceSpectrum(['Eu-152'], { decays: 3e6 });
  // One half-life on, 60 kBq gives 3 million decays in 100 s.
  const points = efficiencyPoints(spectrum, peaksOf(spectrum), named(['Eu-152']), {
    activitiesBq: [6e4],
    ageDays: 4941,
  });
  expect(points.length).toBeGreaterThan(10);
  for (const { x, y } of points) expect(Math.abs(y[0] - trueEfficiency(x[0]))).toBeLessThan(4 * y[1]);
});

describeWithShared('unaided calibration of real spectra', () => {
  async function bare(file) {
    const { items } = await readForeign(sharedFile('spectra', file), file, (path) => path);
    return items.map((item) => withAxis(item, 0, { calibration: null }));
  }
  const EUROPIUM = [121.782, 244.697, 344.279, 778.905, 964.072, 1112.076, 1408.013];
  const BARIUM = [80.998, 276.399, 302.851, 356.013, 383.849];

  /** The midpoint at half height, which owes nothing to the peak search. */
  function middleOfPeak({ counts }, near) {
    const around = counts.slice(near - 4, near + 5);
    const top = near - 4 + around.indexOf(Math.max(...around));
    const half = (counts[top] + Math.min(...counts.slice(top - 25, top + 25))) / 2;
    const crossing = (step) => {
      let channel = top;
      while (counts[channel + step] > half) channel += step;
      return channel + (step * (counts[channel] - half)) / (counts[channel] - counts[channel + step]);
    };
    return (crossing(-1) + crossing(1)) / 2;
  }

  it.each([
    ['ortec-spe/eu_calib_7cm.Spe', 'Eu-152', EUROPIUM],
    ['radware-spe/eu.spe', 'Eu-152', EUROPIUM],
    ['n42/Daphne_Eu152.n42', 'Eu-152', EUROPIUM],
    ['n42/ba133_source_640s_20100317.n42', 'Ba-133', BARIUM],
    ['canberra-cnf/Daphne_Co60.cnf', 'Co-60', [1173.228, 1332.492]],
  ])(
    'puts the strong lines of %s within 0.2 keV, and refuses other sources',
    async (file, source, strong) => {
      for (const spectrum of await bare(file)) {
        const peaks = peaksOf(spectrum);
        const { calibration, points } = calibrateFromSource(spectrum, peaks, named([source]));
        for (const kev of strong) {
          const [channel] = points.find(({ y }) => Math.abs(y[0] - kev) < 0.2).x;
          expect(Math.abs(energyAt(calibration, channel) - kev)).toBeLessThan(0.2);
          expect(Math.abs(energyAt(calibration, middleOfPeak(spectrum, Math.round(channel))) - kev)).toBeLessThan(0.2);
        }
        for (const wrong of ['Eu-152', 'Ba-133', 'Co-60', 'Co-56', 'Y-88'].filter((name) => name !== source)) {
          expect(() => calibrateFromSource(spectrum, peaks, named([wrong])), wrong).toThrow('No convincing match');
        }
      }
    },
    120_000,
  );

  it("takes a cave's trace of Co-60, as the natural lines confirm its scale, and no source that is not there", async () => {
    const [spectrum] = await bare('ortec-spe/cave_background.spe');
    const peaks = peaksOf(spectrum);
    // The file's own calibration has 0.1828 keV a channel.
    expect(calibrateFromSource(spectrum, peaks, named(['Co-60'])).calibration.coefficients[1]).toBeCloseTo(0.1828, 3);
    for (const source of ['Eu-152', 'Ba-133', 'Co-56', 'Y-88', 'Na-24']) {
      expect(() => calibrateFromSource(spectrum, peaks, named([source])), source).toThrow('No convincing match');
    }
  });

  it.each([
    'n42/background_20100317.n42',
    'n42/Mn56_DetX_Shielded.n42',
    'canberra-cnf/LaBr.CNF',
    'radware-spe/demo.spe',
  ])('refuses %s, which has none of the usual sources', async (file) => {
    const [spectrum] = await bare(file);
    const peaks = peaksOf(spectrum);
    for (const source of ['Eu-152', 'Ba-133', 'Co-60', 'Co-56', 'Y-88', 'Na-24']) {
      expect(() => calibrateFromSource(spectrum, peaks, named([source])), source).toThrow('No convincing match');
    }
  });
});
