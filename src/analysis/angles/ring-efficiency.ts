// The efficiencies of some rings on one scale, by whichever means the user has.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Measured } from '../../common/measured.js';
import { curveOf, efficiencyAt, efficiencyRatio, isFarOutside } from '../../spectra/efficiency.js';
import type { Efficiency, Spectrum } from '../../spectra/items.js';
import type { LineSpectrum } from './line-areas.js';
import { sourceShares } from './source-shares.js';

export interface Ring {
  name: string;
  spectrum: Spectrum;
  /** In degrees: one for each of its detectors, or just the ring's own if they are not known. */
  thetas: readonly number[];
}

export type Normalisation =
  { by: 'curves' | 'equal' } | { by: 'source'; spectra: readonly Spectrum[] } | { by: 'isotropic'; kev: number };

export interface RingEfficiency {
  /** At the line's own energy. */
  value: Measured;
  /** At a shifted energy, over that value. */
  changeAt: (kev: number) => number;
}

/** Of ln(efficiency) against ln(energy) in germanium, for when the curves only set one ring against another. */
export const USUAL_SLOPE = { value: -0.4, error: 0.6 };

const carried = ({ spectrum }: Ring): Efficiency | null => at(spectrum.axes, 0).efficiency;

/** EFFICIENCY scales a curve to 1 at its best point if it does not know the source's activity. */
function hasOwnScale(curve: Efficiency): boolean {
  const values =
    curve.points?.map((point) => at(point, 1)) ?? (curve.form === 'spline' ? curve.values.map(Math.exp) : []);
  return !curve.standard?.isCertified && Math.abs(Math.max(...values) - 1) < 1e-9;
}

const WAYS =
  'Give source= with spectra of the same rings from a source run, or isotropic= with the energy of an isotropic line. If the detectors are all alike, give efficiency=EQUAL';

/** Throws unless the rings' own curves can be set against each other. */
function checkCarried(rings: readonly Ring[]): void {
  for (const ring of rings) {
    const curve = carried(ring);
    if (!curve) throw new UserError(`${ring.name} has no efficiency. ${WAYS}`);
    if (hasOwnScale(curve))
      throw new UserError(
        `The efficiency of ${ring.name} is scaled to 1 at its highest point, so it cannot be used to compare the rings. ${WAYS}`,
      );
  }
}

function placeOn(curve: Efficiency, lines: LineSpectrum, kev: number): number {
  return curve.against === 'energy' ? kev : lines.channelOf(kev);
}

function reached<T>(value: T | null, curve: Efficiency, place: number, kev: number, name: string): T {
  if (value && !isFarOutside(curve, place)) return value;
  throw new UserError(`${kev} keV is far outside the points of the efficiency of ${name}`);
}

function fromCurve(curve: Efficiency, lines: LineSpectrum, kev: number, name: string): RingEfficiency {
  const [place, valueAt] = [placeOn(curve, lines, kev), curveOf(curve)];
  // The error of a source's activity is the same in every ring.
  const value = reached(efficiencyAt({ ...curve, scaleError: 0 }, place), curve, place, kev, name);
  return { value, changeAt: (other) => valueAt(placeOn(curve, lines, other)) / value[0] };
}

/** A ring's own curve, if all have one, carries the isotropic line's area to the energy of the other. */
function fromIsotropic(
  ring: Ring,
  lines: LineSpectrum,
  kev: number,
  isotropicKev: number,
  curve: Efficiency | null,
): RingEfficiency {
  const found = lines.holds(isotropicKev) ? lines.areaOf(lines.lineAt(isotropicKev)) : '';
  if (typeof found === 'string' || found.area[0] < 5 * found.area[1])
    throw new UserError(`${ring.name} has no clear line at ${isotropicKev} keV for isotropic=`);
  if (!curve) return { value: found.area, changeAt: () => 1 };
  const [place, other] = [placeOn(curve, lines, kev), placeOn(curve, lines, isotropicKev)];
  const [ratio, error] = reached(efficiencyRatio(curve, place, other), curve, other, isotropicKev, ring.name);
  const value = found.area[0] * ratio;
  return {
    ...fromCurve(curve, lines, kev, ring.name),
    value: [value, value * Math.hypot(found.area[1] / found.area[0], error / ratio)],
  };
}

/** `hasSlope` says that they also know how the efficiency itself falls with energy. */
export function ringEfficiencies(
  rings: readonly Ring[],
  spectra: readonly LineSpectrum[],
  kev: number,
  how: Normalisation,
): { efficiencies: RingEfficiency[]; hasSlope: boolean } {
  const hasCurves = rings.every(carried);
  const each = (make: (ring: Ring, lines: LineSpectrum, index: number) => RingEfficiency): RingEfficiency[] =>
    rings.map((ring, index) => make(ring, at(spectra, index), index));
  const onCurves = (curves: Efficiency[]): RingEfficiency[] =>
    each(({ name }, lines, index) => fromCurve(at(curves, index), lines, kev, name));
  switch (how.by) {
    case 'curves':
      checkCarried(rings);
      return { efficiencies: onCurves(rings.flatMap((ring) => carried(ring) ?? [])), hasSlope: true };
    case 'source':
      return { efficiencies: onCurves(sourceShares(how.spectra)), hasSlope: false };
    case 'isotropic': {
      const efficiencies = each((ring, lines) =>
        fromIsotropic(ring, lines, kev, how.kev, hasCurves ? carried(ring) : null),
      );
      return { efficiencies, hasSlope: hasCurves };
    }
    case 'equal':
      return {
        efficiencies: each(({ thetas }) => ({ value: [thetas.length, 0], changeAt: () => 1 })),
        hasSlope: false,
      };
  }
}
