// What RadWare's ASCII level scheme, the .ags file, holds besides the physics. Each list is in the order of its columns.
import type { GlsSettings } from '../model.js';

export const SIGNATURE = ' ASCII GLS file format version 1.0';

/** The three lines of sizes at its head, with the values that gls starts from. */
export const HEAD_SETTINGS = [
  { textWidth: 75, textHeight: 85, arrowFactor: 3 },
  { mostTangent: 0.2679, mostSlant: 999, bandWidth: 600, bandGap: 150, headWidth: 40, headLength: 80 },
  {
    ...{ arrowBreak: 30, levelBreak: 40, spinWidth: 75, spinHeight: 85 },
    ...{ energyWidth: 75, energyHeight: 85, gammaWidth: 75, gammaHeight: 85 },
  },
] as const;
export const USUAL = { ...HEAD_SETTINGS[0], ...HEAD_SETTINGS[1], ...HEAD_SETTINGS[2] };

export const BAND_SHIFTS = ['spinDx', 'spinDy', 'energyDx', 'energyDy'];
export const LEVEL_SHIFTS = [...BAND_SHIFTS, 'leftDx', 'rightDx'];
export const GAMMA_SHIFTS = ['tailX', 'tipX', 'labelDx', 'labelDy'];

/** The flags of a line. */
export const [TENTATIVE, THICK] = [1, 2];
/** How a spin is written, by the number of its style. The last shows none. */
export const SPIN_STYLES = ['Jp', '(J)p', 'J(p)', '(Jp)', 'J', '(J)', ''];

/** Leaves out those that are usual, which is 0 unless `usual` says otherwise. */
export function unusual(settings: GlsSettings, usual: GlsSettings = {}): GlsSettings | undefined {
  const kept = Object.entries(settings).filter(([name, value]) => value !== (usual[name] ?? 0));
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

/** The multipolarity that a mixing ratio implies: `M1+E2` for M1. */
export const mixedWithNext = (kind: string, order: number): string =>
  `${kind}${order}+${kind === 'M' ? 'E' : 'M'}${order + 1}`;
