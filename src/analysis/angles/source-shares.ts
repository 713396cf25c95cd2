// How some rings share out the lines of a source at rest. That gives their efficiencies against each other, with no need
// to know the source, its activity or its intensities.
import { at, sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Efficiency, Spectrum } from '../../spectra/items.js';
import { fitEfficiency } from '../calibration/efficiency.js';
import type { Point } from '../calibration/points.js';
import { LineSpectrum } from './line-areas.js';

/** In standard deviations, in every ring. */
const MIN_STRENGTH = 10;
const [MIN_LINES, MAX_LINES] = [2, 24];
/** Annihilation need not happen at the source. */
const ANNIHILATION = { kev: 511, withinKev: 2 };

/** For each spectrum, the part of the counts of a line that it takes, against energy. */
export function sourceShares(spectra: readonly Spectrum[]): Efficiency[] {
  const rings = LineSpectrum.ofAll(spectra, true);
  const strongest = at(rings, 0)
    .lines.filter(({ kev, isBroad }) => !isBroad && Math.abs(kev - ANNIHILATION.kev) > ANNIHILATION.withinKev)
    .toSorted((a, b) => b.significance - a.significance)
    .slice(0, MAX_LINES)
    .sort((a, b) => a.kev - b.kev);
  const rows = strongest.flatMap(({ kev }): Point[][] => {
    const areas = rings.flatMap((ring) => {
      const found = ring.holds(kev) ? ring.areaOf(ring.lineAt(kev)) : '';
      return typeof found !== 'string' && found.area[0] > MIN_STRENGTH * found.area[1] ? [found.area] : [];
    });
    // The error of the total is common to the rings, and cancels wherever one is set against another.
    const total = sumOf(areas.map(([area]) => area));
    return areas.length < rings.length
      ? []
      : [areas.map(([area, error]) => ({ x: [kev, 0], y: [area / total, error / total] }))];
  });
  if (rows.length < MIN_LINES)
    throw new UserError(`The spectra of source= have fewer than ${MIN_LINES} lines that are strong in all of them`);
  return rings.map((_, ring) => fitEfficiency(rows.map((row) => at(row, ring))).efficiency);
}
