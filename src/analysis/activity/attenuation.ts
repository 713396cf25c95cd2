// How strongly matter takes gamma rays out of their full-energy peak. Coherent scattering leaves them in it.
import { sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { listed } from '../../common/words.js';
import { atomicNumberOf, kEdgeKev } from '../../nuclides/elements.js';
import { ELECTRON_MASS_KEV } from '../../nuclides/lines.js';
import { sumAt } from '../../spectra/calibration.js';

/** Each element's atomic number, and its part of the mass. */
export type Composition = readonly (readonly [z: number, part: number])[];

export const MATRICES: Readonly<Record<string, string>> = {
  water: 'H:11.2,O:88.8',
  resin: 'C:72,H:6,O:22',
  organic: 'C:45,H:6,O:47,K:2',
  soil: 'O:51,Si:29,Al:7,Fe:4,Ca:3,K:2,C:3,H:1',
  sand: 'Si:46.7,O:53.3',
  limestone: 'Ca:40,C:12,O:48',
  steel: 'Fe:100',
};

/** From a name in `MATRICES`, or percentages by mass such as `C:40.5,H:2.85,O:35.6,Ca:21`. */
export function compositionOf(matrix: string): Composition {
  const named = Object.entries(MATRICES).find(([name]) => name === matrix.toLowerCase())?.[1];
  const parts = (named ?? matrix).split(',').map((each): [number, number] => {
    const [, symbol = '', percent] = /^([a-z]+):([\d.]+)%?$/i.exec(each.trim()) ?? [];
    if (atomicNumberOf(symbol) > 0 && Number(percent) >= 0) return [atomicNumberOf(symbol), Number(percent)];
    const names = listed(Object.keys(MATRICES), 'or');
    throw new UserError(`"${each}" is not ${names}, or an element with its percent by mass as in Si:47,O:53`);
  });
  const total = sumOf(parts.map(([, percent]) => percent));
  if (Math.abs(total - 100) > 2) throw new UserError(`The percentages of ${matrix} add up to ${total}, and not to 100`);
  return parts.map(([z, percent]) => [z, percent / total]);
}

/** Avogadro's number times 2 pi times the square of the classical radius of the electron, in cm2. */
const KLEIN_NISHINA = 0.30047;
/** The logarithm of the photoelectric cross section for a mole of electrons, in powers of ln(Z/20) and ln(keV/100). */
const PHOTOELECTRIC = [
  [-1.748, -3.1492, -0.061],
  [3.4353, 0.2975, -0.017],
  [-0.2408, 0.1303, 0.0696],
  [-0.0123, -0.0661, -0.0001],
];

function comptonPerMole(kev: number): number {
  const k = kev / ELECTRON_MASS_KEV;
  const [twice, log] = [1 + 2 * k, Math.log1p(2 * k)];
  return (
    KLEIN_NISHINA * (((1 + k) / k ** 2) * ((2 * (1 + k)) / twice - log / k) + log / (2 * k) - (1 + 3 * k) / twice ** 2)
  );
}

/** The polynomial is fitted to xraylib's cross sections above the K edge. Below it the K shell no longer absorbs. */
function photoelectricPerMole(z: number, kev: number): number {
  const byEnergy = PHOTOELECTRIC.map((row) => sumAt(row, Math.log(kev / 100)));
  return Math.exp(sumAt(byEnergy, Math.log(z / 20))) / (kev < kEdgeKev(z) ? 8.7 - 0.049 * z : 1);
}

const electronsPerGram = (z: number): number => (z === 1 ? 0.992 : Math.min(0.499, 0.499 - 0.00165 * (z - 18)));

/** In cm2 a gram. `scattered` is the part of the Compton scatterings that counts as a loss. */
export function attenuation(composition: Composition, kev: number, scattered = 1): number {
  const compton = scattered * comptonPerMole(kev);
  return sumOf(composition.map(([z, part]) => part * electronsPerGram(z) * (compton + photoelectricPerMole(z, kev))));
}
