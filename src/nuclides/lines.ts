import type { Measured } from '../common/measured.js';

export interface GammaLine {
  energyKev: Measured;
  /** Photons per decay. */
  intensity: Measured;
}

export interface Nuclide {
  name: string;
  halfLifeDays: number | null;
  /** In order of energy. */
  lines: GammaLine[];
}

export type LineTable = readonly Nuclide[];

export const ELECTRON_MASS_KEV = 510.99895;
const SAME_LINE_KEV = 0.1;

/** Annihilation radiation is broadened and shifted, and comes from many sources, so it is no standard. */
export const isAnnihilation = ({ energyKev: [energy] }: GammaLine): boolean => Math.abs(energy - 511) < 0.01;

/** The same for `Eu-152`, `eu152` and `152Eu`. */
export function keyOf(name: string): string {
  const plain = name.toLowerCase().replace(/[\s_-]/g, '');
  // The m of 99mTc marks an isomer, and that of 54Mn does not.
  const [, mass, isomer = '', element] = /^(\d+)(m(?=[a-z]{2}))?([a-z]{1,2})$/.exec(plain) ?? [];
  return element === undefined ? plain : `${element}${mass ?? ''}${isomer}`;
}

/** An added line within 0.1 keV of one that its nuclide has already takes that one's place. */
export function withLines(table: LineTable, added: LineTable): LineTable {
  const all = new Map(table.map((nuclide) => [keyOf(nuclide.name), nuclide]));
  for (const nuclide of added) {
    const old = all.get(keyOf(nuclide.name));
    const stays = ({ energyKev: [energy] }: GammaLine): boolean =>
      nuclide.lines.every(({ energyKev: [other] }) => Math.abs(other - energy) > SAME_LINE_KEV);
    all.set(keyOf(nuclide.name), {
      name: old?.name ?? nuclide.name,
      halfLifeDays: nuclide.halfLifeDays ?? old?.halfLifeDays ?? null,
      lines: [...(old?.lines.filter(stays) ?? []), ...nuclide.lines].sort((a, b) => a.energyKev[0] - b.energyKev[0]),
    });
  }
  return [...all.values()];
}
