import { Random } from '../../common/random.js';
import { shippedDetectors } from '../detectors.js';

export interface SimulatedDetector {
  /** Also its Eurogam group. */
  number: number;
  thetaRad: number;
  gainKev: number;
  offsetKev: number;
  noiseKev: number;
}

const NOISE_KEV = { least: 0.9, most: 1.7 };
/** The crystals are the same in every run, whatever its seed. */
const CRYSTALS_SEED = 54;

/** The array of the shipped sort program, so that its gain matching and Doppler correction are the right ones. */
export function simulatedArray(): SimulatedDetector[] {
  const random = new Random(CRYSTALS_SEED);
  return shippedDetectors().map(({ detector, theta, gain, offset }) => ({
    number: detector,
    thetaRad: (theta * Math.PI) / 180,
    gainKev: gain,
    offsetKev: offset,
    noiseKev: random.between(NOISE_KEV.least, NOISE_KEV.most),
  }));
}
