import type { Measured } from '../common/measured.js';

export interface GammaLine {
  energyKev: Measured;
  /** Photons per decay of its own nuclide. */
  intensity: Measured;
  isXRay?: boolean;
  /** One of the IAEA's standards, which are evaluated for calibration. */
  isStandard?: boolean;
}

export interface Nuclide {
  name: string;
  halfLifeDays: number | null;
  halfLifeErrorDays?: number;
  /** `share` is the part of its decays that makes each one. */
  daughters?: { name: string; share: number }[];
  /** A user's table names it, so they expect to meet it. */
  isUsers?: boolean;
  /** In order of energy. */
  lines: GammaLine[];
}

export type LineTable = readonly Nuclide[];

export const ELECTRON_MASS_KEV = 510.99895;
export const DAY_S = 86_400;
export const DAYS_PER_UNIT = Object.entries({ s: 1 / DAY_S, min: 1 / 1440, h: 1 / 24, d: 1, y: 365.2422 });
const SAME_LINE_KEV = 0.1;
/** People round energies, and older tables differ. */
const LIKE_LINE = { kev: 1, intensityFactor: 3 };

export const fromPercent = (percent: number): number => Number((percent / 100).toPrecision(14));

/** Annihilation radiation is broadened and shifted, and comes from many sources, so it is no standard. */
export const isAnnihilation = ({ energyKev: [energy] }: GammaLine): boolean => Math.abs(energy - 511) < 0.01;

/** The same for `Eu-152`, `eu152` and `152Eu`. */
export function keyOf(name: string): string {
  const plain = name.toLowerCase().replace(/[\s_-]/g, '');
  // The m of 99mTc marks an isomer, and that of 54Mn does not.
  const [, mass, isomer = '', element] = /^(\d+)(m2|m(?=[a-z]{2}))?([a-z]{1,2})$/.exec(plain) ?? [];
  return element === undefined ? plain : `${element}${mass ?? ''}${isomer}`;
}

/** The line among `known` that a user's line stands for, though its energy is rounded. An intensity of 1 was left out. */
export function lineLike({ energyKev, intensity }: GammaLine, known: readonly GammaLine[]): GammaLine | undefined {
  const isLike = (other: GammaLine): boolean =>
    Math.abs(other.energyKev[0] - energyKev[0]) <= LIKE_LINE.kev &&
    (intensity[0] === 1 || Math.abs(Math.log(other.intensity[0] / intensity[0])) < Math.log(LIKE_LINE.intensityFactor));
  return known.filter(isLike).sort((a, b) => b.intensity[0] - a.intensity[0])[0];
}

/** An added line takes the place of those of its nuclide within 0.1 keV, or else of a like one within 1 keV. */
export function withLines(table: LineTable, added: LineTable): LineTable {
  const all = new Map(table.map((nuclide) => [keyOf(nuclide.name), nuclide]));
  for (const nuclide of added) {
    const old = all.get(keyOf(nuclide.name));
    const known = old?.lines ?? [];
    const replaced = nuclide.lines.flatMap((line) => {
      const same = known.filter(({ energyKev }) => Math.abs(energyKev[0] - line.energyKev[0]) <= SAME_LINE_KEV);
      return same.length > 0 ? same : (lineLike(line, known) ?? []);
    });
    all.set(keyOf(nuclide.name), {
      ...(old ?? nuclide),
      ...(nuclide.halfLifeDays !== null && { halfLifeDays: nuclide.halfLifeDays }),
      isUsers: true,
      lines: [...known.filter((line) => !replaced.includes(line)), ...nuclide.lines].sort(
        (a, b) => a.energyKev[0] - b.energyKev[0],
      ),
    });
  }
  return [...all.values()];
}

/** In the largest unit that it has two or more of: `5.2711 y`. */
export function halfLifeText(days: number): string {
  const [unit, size] = DAYS_PER_UNIT.findLast(([, each]) => days >= 2 * each) ?? ['s', 1 / DAY_S];
  const value = Number((days / size).toPrecision(5));
  return `${value >= 1e6 ? value.toExponential().replace('+', '') : value} ${unit}`;
}
