// How much more, or less, a sample absorbs of its own gamma rays than the standard did.
import type { Material } from '../../spectra/items.js';
import { attenuation, compositionOf } from './attenuation.js';

/** Factors on the standard's efficiencies. */
export interface Absorption {
  peak: (kev: number) => number;
  total: (kev: number) => number;
}

export interface SelfAbsorption {
  correction: Absorption;
  /** Each is the correction with one of its inputs out by a standard error. */
  alternatives: Absorption[];
  assumptions: string[];
}

interface Slab {
  density: number;
  thicknessCm: number;
  matrix: string;
}

export const NO_ABSORPTION: Absorption = { peak: () => 1, total: () => 1 };
/** What is taken where nobody has said. */
const USUAL = {
  thicknessCm: 3,
  density: 1,
  densityError: 0.15,
  densityDifference: 0.3,
  mineralAbove: 1.25,
  waterWithin: 0.06,
};
/** Real paths are slanted, and the layers near the detector count for more, so a slab's thickness is only so good. */
const THICKNESS_ERROR = 0.2;
/** A scattered photon can still reach the detector, and so still spoil its partner's peak. */
const SCATTERED_AWAY = 0.4;

function escaping({ density, thicknessCm, matrix }: Slab): (kev: number, scattered?: number) => number {
  const composition = compositionOf(matrix);
  return (kev, scattered) => {
    const depth = attenuation(composition, kev, scattered) * density * thicknessCm;
    return depth > 0 ? -Math.expm1(-depth) / depth : 1;
  };
}

function between(sample: Slab, standard: Slab): Absorption {
  const [own, theirs] = [escaping(sample), escaping(standard)];
  return {
    peak: (kev) => own(kev) / theirs(kev),
    total: (kev) => own(kev, SCATTERED_AWAY) / theirs(kev, SCATTERED_AWAY),
  };
}

function likelyMatrix(density: number): string {
  if (density > USUAL.mineralAbove) return 'soil';
  return Math.abs(density - 1) < USUAL.waterWithin ? 'water' : 'resin';
}

/** Another matrix that it might as well be. */
const otherMatrix = (matrix: string): string => (matrix === 'soil' ? 'sand' : matrix === 'water' ? 'resin' : 'water');

function notMade(thicknessCm: number, density: number, difference: number, lacking: string): SelfAbsorption {
  const standard = { density, thicknessCm, matrix: 'water' };
  const denser = between({ ...standard, density: density + difference, matrix: 'organic' }, standard);
  const percent = (100 * Math.abs(1 - denser.peak(300))).toFixed(0);
  return {
    correction: NO_ABSORPTION,
    alternatives: [denser],
    assumptions: [
      `Self-absorption was not corrected, as ${lacking}. Its likely size, ${percent}% at 300 keV, is in the uncertainty.`,
    ],
  };
}

/** `SAME` says that the sample is of the standard's material, or that both are too small to absorb. */
export function selfAbsorption(sample: Material | 'SAME', standard: Material | undefined): SelfAbsorption {
  if (sample === 'SAME') {
    const assumptions = ['The sample absorbs its gamma rays just as the standard did, as density=SAME says.'];
    return { correction: NO_ABSORPTION, alternatives: [], assumptions };
  }
  const thicknessCm = sample.thicknessCm ?? standard?.thicknessCm ?? null;
  const density = standard?.density ?? USUAL.density;
  if (sample.density === null)
    return notMade(thicknessCm ?? USUAL.thicknessCm, density, USUAL.densityDifference, 'no density= was given');
  if (thicknessCm === null) {
    const difference = Math.hypot(sample.density - density, standard?.density ? 0 : USUAL.densityError);
    return notMade(USUAL.thicknessCm, density, difference, 'no thickness= was given');
  }
  const own = { density: sample.density, thicknessCm, matrix: sample.matrix ?? likelyMatrix(sample.density) };
  const theirs = { density, thicknessCm, matrix: standard?.matrix ?? likelyMatrix(density) };
  const thicker = (slab: Slab): Slab => ({ ...slab, thicknessCm: thicknessCm * (1 + THICKNESS_ERROR) });
  const described = (slab: Slab, given: Material | undefined): string =>
    `${slab.density} g/cm3${given?.density == null ? ' (assumed)' : ''} of ${slab.matrix}${given?.matrix ? '' : ' (assumed)'}`;
  return {
    correction: between(own, theirs),
    alternatives: [
      between(thicker(own), thicker(theirs)),
      ...(sample.matrix ? [] : [between({ ...own, matrix: otherMatrix(own.matrix) }, theirs)]),
      ...(standard?.matrix ? [] : [between(own, { ...theirs, matrix: otherMatrix(theirs.matrix) })]),
      ...(standard?.density == null ? [between(own, { ...theirs, density: density + USUAL.densityError })] : []),
    ],
    assumptions: [
      `Self-absorption was corrected for a layer ${thicknessCm} cm thick. The sample is ${described(own, sample)}, ` +
        `and the standard was ${described(theirs, standard)}.`,
    ],
  };
}
