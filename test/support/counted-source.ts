// Spectra of sources close to a detector, drawn decay by decay with none of the code that corrects for summing.
import { Random } from '../../src/common/random.js';
import { detectDecays } from '../../src/simulation/samples/decays.js';
import { newSpectrum } from '../../src/spectra/spectrum.js';
import { poisson } from './synthetic.js';

export { fwhmKev, totalOf } from '../../src/simulation/samples/decays.js';

export const DETECTORS = {
  /** A thin window, with the source on it. X-rays are seen as well as anything. */
  thin: { peak: (kev) => (0.25 * Math.exp(-((12 / kev) ** 3))) / (1 + (kev / 130) ** 2.2) ** 0.45, scattered: 4.5 },
};

/** `decays` has the number of each nuclide's decays in the live time. */
export function countedSource(
  detector,
  decays,
  { seed = 1, gain = 0.7, channels = 4096, continuum = 2, ...fields } = {},
) {
  const random = new Random(seed);
  const counts = Float64Array.from({ length: channels }, () => poisson(random, continuum));
  for (const [nuclide, number] of Object.entries(decays))
    detectDecays(detector, nuclide, poisson(random, number), random, (kev) => counts[Math.round(kev / gain)]++);
  return calibratedSpectrum(counts, gain, fields);
}

export function calibratedSpectrum(counts, gain, fields = {}) {
  const spectrum = newSpectrum(counts);
  const calibration = { form: 'polynomial', coefficients: [0, gain], covariance: null, unit: 'keV' };
  return { ...spectrum, liveTimeS: 1000, realTimeS: 1000, ...fields, axes: [{ ...spectrum.axes[0], calibration }] };
}
