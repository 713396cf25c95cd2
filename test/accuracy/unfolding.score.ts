// The measured accuracy of UNFOLD in docs/operations.md.
import { it } from 'vitest';
import { unfold } from '../../src/analysis/unfolding/unfold.js';
import { newSpectrum } from '../../src/spectra/spectrum.js';
import { calibrated, type Detector, folded, responseMatrix } from '../support/detector-response.js';
import { counted } from '../support/synthetic.js';
import { pullOf, reportPulls, seedsTo } from './pulls.js';

const NARROW: Detector = { channels: 1500, gain: 2, fwhmAt: (kev) => 4 + kev / 500 };
const SCINTILLATOR: Detector = { channels: 400, gain: 8, fwhmAt: (kev) => 1.8 * Math.sqrt(kev + 10) };
const LINES: [number, number][] = [
  [344, 2e5],
  [779, 2e4],
  [1173, 5e5],
  [1836, 5e4],
  [2614, 1e6],
];

const matrixOf = (detector: Detector) => ({ matrix: { name: 'response', spectrum: responseMatrix(detector) } });
const sixLinesOf = (detector: Detector) => ({
  lines: [122, 320, 662, 1115, 1779, 2754].map((kev) => ({
    name: String(kev),
    spectrum: calibrated(counted(folded([[kev, 1e7]], detector), kev), detector),
  })),
});

/** The area of each line is taken out to 1.5 widths on each side. */
function unfolded(spectrum, detector: Detector, source) {
  const ranges = LINES.map(([kev]) => {
    const [centre, reach] = [kev / detector.gain, (1.5 * detector.fwhmAt(kev)) / detector.gain];
    return { first: Math.floor(centre - reach), last: Math.ceil(centre + reach) };
  });
  return unfold({ name: 'data', spectrum: calibrated(spectrum, detector) }, source, ranges).facts;
}

it.each([
  ['Narrow peaks with their matrix', NARROW, matrixOf],
  ['Narrow peaks with six lines', NARROW, sixLinesOf],
  ['A scintillator with six lines', SCINTILLATOR, sixLinesOf],
])('gives the bias and the pulls of the areas: %s', (name, detector, responseOf) => {
  const [means, source] = [folded(LINES, detector), responseOf(detector)];
  const { areas } = unfolded(newSpectrum(means), detector, source);
  const biases = LINES.map(
    ([kev, gammas], line) => `${kev} keV ${(100 * (areas[line].area[0] / gammas - 1)).toFixed(2)}%`,
  );
  const trials = seedsTo(20).map((seed) => unfolded(counted(means, seed), detector, source));
  const misfits = trials.filter((trial) => !trial.describes_data);
  console.log(`${name}: ${biases.join(', ')}; ${misfits.length} of ${trials.length} trials report a misfit`);
  const pulls = trials.flatMap((trial) => trial.areas.map(({ area }, line) => pullOf(area, LINES[line][1])));
  reportPulls(name, pulls, 1.5);
});
