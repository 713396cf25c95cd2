import type { Measured } from '../../common/measured.js';
import { ELECTRON_MASS_KEV } from '../../nuclides/lines.js';

/** A peak of a calibrated spectrum. */
export interface EnergyPeak {
  energyKev: Measured;
  fwhmKev: number;
  area: Measured;
  /** It may be noise, so it is no evidence for another peak. */
  doubtful?: boolean;
}

export interface Escape {
  /** Indexes among the peaks. */
  peak: number;
  parent: number;
  kind: 'single' | 'double';
}

/** How far a peak may lie from an energy and still be of it. */
export function toleranceOf({ energyKev: [, error], fwhmKev }: EnergyPeak, widths = 0.5): number {
  return Math.hypot(Math.min(3 * error, fwhmKev), widths * fwhmKev);
}

/** Peaks 511 or 1022 keV below another, which is not itself an escape peak. */
export function findEscapes(peaks: readonly EnergyPeak[]): Escape[] {
  const escapes = new Map<number, Escape>();
  for (const [parent, full] of [...peaks.entries()].sort(([, a], [, b]) => b.energyKev[0] - a.energyKev[0])) {
    const aboveThresholdMev = (full.energyKev[0] - 2 * ELECTRON_MASS_KEV) / 1000;
    if (aboveThresholdMev <= 0 || escapes.has(parent) || full.doubtful) continue;
    // Pair production starts slowly, so Bi-214's 609 keV is no escape from its 1120 keV. This is several times any detector's ratio.
    const greatestArea = 1.5 * aboveThresholdMev ** 2 * full.area[0];
    (['single', 'double'] as const).forEach((kind, index) => {
      const wanted = full.energyKev[0] - (index + 1) * ELECTRON_MASS_KEV;
      const away = ({ energyKev }: EnergyPeak): number => Math.abs(energyKev[0] - wanted);
      const [nearest] = [...peaks.entries()]
        .filter(([peak, each]) => !escapes.has(peak) && each.area[0] <= greatestArea)
        .filter(
          ([, each]) => away(each) <= Math.hypot(toleranceOf(each), Math.min(3 * full.energyKev[1], full.fwhmKev)),
        )
        .sort(([, a], [, b]) => away(a) - away(b));
      if (nearest) escapes.set(nearest[0], { peak: nearest[0], parent, kind });
    });
  }
  return [...escapes.values()].sort((a, b) => a.peak - b.peak);
}
