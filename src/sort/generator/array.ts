import { at } from '../../common/collections.js';
import { packageFile } from '../../common/package.js';
import { Random } from '../../common/random.js';
import { readTextFile } from '../../common/text-file.js';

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
  const [titles = [], ...rows] = readTextFile(packageFile('config', 'sorts', 'egam2-detectors.tsv'))
    .split('\n')
    .filter((line) => /^\w/.test(line))
    .map((line) => line.toLowerCase().split('\t'));
  const random = new Random(CRYSTALS_SEED);
  return rows.map((row) => {
    const cell = (name: string): number => Number(row[titles.findIndex((title) => title.startsWith(name))]);
    return {
      number: Number(at(row, 0)),
      thetaRad: (cell('theta') * Math.PI) / 180,
      gainKev: cell('gain'),
      offsetKev: cell('offset'),
      noiseKev: random.between(NOISE_KEV.least, NOISE_KEV.most),
    };
  });
}
