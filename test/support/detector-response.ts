// A detector's response from Klein and Nishina's formula and some made-up probabilities, with none of the unfolding code.
import { polynomial } from '../../src/spectra/calibration.js';
import { newSpectrum } from '../../src/spectra/spectrum.js';

const ELECTRON = 510.999;
const ANGLES = 600;

export interface Detector {
  channels: number;
  gain: number;
  offset?: number;
  fwhmAt: (kev: number) => number;
}

export const scattered = (kev: number, cosine: number) => kev / (1 + (kev / ELECTRON) * (1 - cosine));

/** Abramowitz and Stegun's 26.2.17. */
function below(deviate: number) {
  const t = 1 / (1 + 0.2316419 * Math.abs(deviate));
  const series = t * (0.31938153 + t * (-0.356563782 + t * (1.781477937 + t * (-1.821255978 + t * 1.330274429))));
  const tail = (Math.exp(-(deviate ** 2) / 2) / Math.sqrt(2 * Math.PI)) * series;
  return deviate > 0 ? 1 - tail : tail;
}

/** The probability of each channel, for one gamma ray that leaves some energy. */
export function responseTo(kev: number, { channels, gain, offset = 0, fwhmAt }: Detector) {
  const means = new Float64Array(channels);
  const deposit = (energy: number, amount: number, spread = 0) => {
    const [centre, sigma] = [(energy - offset) / gain, Math.hypot(fwhmAt(energy) / 2.3548, spread) / gain];
    const last = Math.min(channels - 1, Math.round(centre + 5 * sigma));
    let channel = Math.max(0, Math.round(centre - 5 * sigma));
    for (let low = below((channel - 0.5 - centre) / sigma); channel <= last; channel++) {
      const high = below((channel + 0.5 - centre) / sigma);
      means[channel] += amount * (high - low);
      low = high;
    }
  };
  const pair = kev > 2 * ELECTRON ? 0.25 * (1 - (2 * ELECTRON) / kev) ** 2.2 : 0;
  const full = (1 - pair) / (1 + (kev / 380) ** 1.1);
  const rest = 1 - pair - full;
  deposit(kev, full);
  if (pair > 0) {
    deposit(kev - ELECTRON, 0.5 * pair, 1.1);
    deposit(kev - 2 * ELECTRON, 0.4 * pair);
    deposit(ELECTRON, 0.1 * pair, 1.1);
  }
  // Even steps in the energy that is left behind, each of which is narrower than a peak.
  const edge = kev - scattered(kev, -1);
  const steps = Math.ceil(Math.min(20 * ANGLES, 5 + kev / Math.max(gain, fwhmAt(0) / 2)));
  const parts = Array.from({ length: steps }, (_, step) => (step + 0.5) / steps);
  const spreadOver = (amount: number, placeAt: (part: number) => number, weightAt: (part: number) => number) => {
    const total = parts.reduce((sum, part) => sum + weightAt(part), 0);
    for (const part of parts) deposit(placeAt(part), (amount * weightAt(part)) / total, placeAt(1) / steps / 2);
  };
  const kleinNishina = (part: number) => {
    const ratio = 1 - (part * edge) / kev;
    const cosine = 1 - (ELECTRON / kev) * (1 / ratio - 1);
    return ratio + 1 / ratio - 1 + cosine ** 2;
  };
  spreadOver(0.8 * rest, (part) => part * edge, kleinNishina);
  spreadOver(
    0.12 * rest,
    (part) => edge + part * (kev - edge),
    (part) => (1 - part) ** 2 + 0.05,
  );
  spreadOver(
    0.08 * rest,
    (part) => scattered(kev, part - 1),
    (part) => (1 - part) ** 2,
  );
  return means;
}

/** The mean counts from some lines, each an energy and a number of gamma rays. */
export function folded(lines: [number, number][], detector: Detector) {
  const means = new Float64Array(detector.channels);
  for (const [kev, gammas] of lines)
    responseTo(kev, detector).forEach((mean, channel) => (means[channel] += gammas * mean));
  return means;
}

export function calibrated(spectrum, ...scales: Pick<Detector, 'gain' | 'offset'>[]) {
  scales.forEach(({ gain, offset = 0 }, axis) => (spectrum.axes[axis].calibration = polynomial([offset, gain])));
  return spectrum;
}

/** The gamma ray's energy is on y, which has the channels of `incident`. */
export function responseMatrix(detector: Detector, incident: Omit<Detector, 'fwhmAt'> = detector) {
  const counts = new Float64Array(detector.channels * incident.channels);
  for (let row = 0; row < incident.channels; row++) {
    const kev = (incident.offset ?? 0) + row * incident.gain;
    if (kev > 0) counts.set(responseTo(kev, detector), row * detector.channels);
  }
  return calibrated(newSpectrum(counts, [detector.channels, incident.channels]), detector, incident);
}

export function transposed(matrix) {
  const [{ length: across }, { length: up }] = matrix.axes;
  const counts = matrix.counts.map((_, index) => matrix.counts[(index % up) * across + Math.floor(index / up)]);
  return { ...matrix, counts, axes: matrix.axes.toReversed() };
}
