// The lines that named sources give, in families whose members keep fixed proportions.
import { at, groupBy } from '../../common/collections.js';
import { type ChainLine, chainOf, linesWithProgeny } from '../../nuclides/chains.js';
import { findNuclide, nuclideNamed, standardLines } from '../../nuclides/line-table.js';
import { isAnnihilation, keyOf, type LineTable, type Nuclide } from '../../nuclides/lines.js';
import { usualEfficiency } from '../identification/sensitivity.js';

/** Its intensity is per decay of the source that was named. */
export interface SourceLine extends ChainLine {
  /** The source that was named. Of natural lines, it is the emitter. */
  nuclide: string;
  /** Its expected area, as a part of that of its family's strongest gamma ray. */
  strength: number;
  /** The greater of that and its part of the greatest intensity: what it would be in a large detector, or behind a shield. */
  weight: number;
}

/** A nuclide and the short-lived progeny that follow it. Each family of a chain may have any activity, or none. */
export interface Family {
  source: string;
  /** The strongest first. */
  lines: SourceLine[];
  /** The gamma ray that carries most energy, which is the last that a shield hides. */
  pivot: SourceLine;
  /** The chance that it shows in the spectrum at all. */
  chance: number;
  /** It was not named, so nobody expects it. */
  isGuess?: boolean;
  /** How prominent its lines are beside those of the rest of its chain in equilibrium, up to 1. */
  size: number;
}

/** It is plain data, so that a thread can be given it. */
export interface Sources {
  names: string[];
  families: Family[];
}

export const NATURAL = 'natural';
const YEAR_DAYS = 365.25;
/** U-235 has a twentieth of the activity of U-238, and the lines of its progeny are lost among those of the other chains. */
const NATURAL_HEADS = [
  { name: 'K-40', longestDays: 0, size: 1 },
  { name: 'U-238', longestDays: Infinity, size: 1 },
  { name: 'Th-232', longestDays: Infinity, size: 1 },
  { name: 'U-235', longestDays: 0, size: 0.05 },
];
/** A nuclide that is as old as the Earth has its whole chain. Any other has what can grow in a source's lifetime. */
const [PRIMORDIAL_DAYS, GROWN_DAYS] = [1e8 * YEAR_DAYS, 30 * YEAR_DAYS];
/** A daughter that lives longer, as Rn-222 does, can escape or be left behind. */
const FOLLOWS_DAYS = 1;
/** As parts of the strongest family of the chain, and of the most intense gamma ray of the family. */
const [MIN_FAMILY, MIN_LINE] = [0.01, 0.002];
const MAX_LINES = 80;
const CHANCE = { longLived: 0.9, shortLived: 0.6, mainProgeny: 0.75, minorProgeny: 0.3, unnamed: 0.15 };
/** By its size. */
export const MAIN_FAMILY = 0.2;
/** What a spectrum is likeliest to hold beside, or in place of, the sources that were named. */
const USUAL_SOURCES =
  `natural Am-241 Ba-133 Bi-207 Cd-109 Ce-139 Co-56 Co-57 Co-60 Cs-134 Cs-137 Eu-152 Eu-154 I-131 Ir-192
  Mn-54 Na-22 Na-24 Sn-113 Y-88 Zn-65`.split(/\s+/);

export const kevOf = ({ energyKev }: SourceLine): number => energyKev[0];
/** X-rays and annihilation radiation have many causes and no sharp energy, so they are never points. */
export const isGammaRay = (line: ChainLine): boolean => !line.isXRay && !isAnnihilation(line);
const intensityOf = ({ intensity }: ChainLine): number => intensity[0];
const yieldOf = (line: ChainLine): number => line.intensity[0] * usualEfficiency(line.energyKev[0]);
const chanceInChain = (size: number): number => (size > MAIN_FAMILY ? CHANCE.mainProgeny : CHANCE.minorProgeny);
const greatest = (lines: readonly ChainLine[], sizeOf: (line: ChainLine) => number): number =>
  Math.max(0, ...lines.filter(isGammaRay).map(sizeOf));

/** Each name is a nuclide of the table, or `natural`. */
export function sourcesCalled(names: readonly string[], table = standardLines()): Sources {
  return sourcesOf(
    names.map((name) => (keyOf(name) === NATURAL ? NATURAL : nuclideNamed(name, table))),
    table,
  );
}

export function sourcesOf(named: readonly (Nuclide | typeof NATURAL)[], table = standardLines()): Sources {
  const nuclides = named.filter((each) => each !== NATURAL);
  // A nuclide that two sources share belongs to the one that names it, or else to the first.
  const taken = new Set(nuclides.map(({ name }) => name));
  const families = nuclides.flatMap((head) => {
    const longestDays = (head.halfLifeDays ?? 0) > PRIMORDIAL_DAYS ? Infinity : GROWN_DAYS;
    taken.delete(head.name);
    return familiesOf(head.name, head, table, longestDays, taken);
  });
  for (const { name, longestDays, size } of named.includes(NATURAL) ? NATURAL_HEADS : []) {
    const head = findNuclide(name, table);
    const own = head ? familiesOf(NATURAL, head, table, longestDays, taken) : [];
    families.push(
      ...own.map((family) => ({ ...family, size: size * family.size, chance: chanceInChain(size * family.size) })),
    );
  }
  return { names: named.map((each) => (each === NATURAL ? each : each.name)), families };
}

let usual: Family[] | undefined;

/** The families of the usual sources that are not among these. */
export function usualFamiliesBeside(families: readonly Family[]): Family[] {
  usual ??= sourcesCalled(USUAL_SOURCES).families.map((family) => ({
    ...family,
    chance: CHANCE.unnamed,
    isGuess: true,
  }));
  const emitters = new Set(families.flatMap(({ lines }) => lines.map(({ emitter }) => emitter)));
  return usual.filter(({ lines }) => !emitters.has(at(lines, 0).emitter));
}

/** Leaves out the members that are in `taken`, and adds the rest to it. */
function familiesOf(
  source: string,
  head: Nuclide,
  table: LineTable,
  longestDays: number,
  taken: Set<string>,
): Family[] {
  const members = chainOf(head, table, longestDays).map(({ nuclide }) => nuclide);
  const founders = new Map<string, string>();
  for (const { name, halfLifeDays } of members) {
    const parent = members.find((each) => founders.has(each.name) && each.daughters?.some((one) => one.name === name));
    founders.set(name, (parent && (halfLifeDays ?? 0) < FOLLOWS_DAYS ? founders.get(parent.name) : name) ?? name);
  }
  const all = linesWithProgeny(head, table, longestDays);
  const own = all.filter(({ emitter }) => !taken.has(emitter));
  for (const { name } of members) taken.add(name);
  // A user's table may leave intensities out, and then nothing ties one of its lines to another.
  const isLoose = ({ intensity }: ChainLine): boolean => head.isUsers === true && intensity[0] === 1 && !intensity[1];
  const groups = [...groupBy(own, (line) => (isLoose(line) ? line : founders.get(line.emitter)))];
  const least = MIN_FAMILY * greatest(all, yieldOf);
  const kept = groups.filter(([founder, lines]) => {
    const most = greatest(lines, yieldOf);
    return most > 0 && (most >= least || typeof founder !== 'string');
  });
  const alone = (head.halfLifeDays ?? Infinity) > 2 * YEAR_DAYS ? CHANCE.longLived : CHANCE.shortLived;
  return kept.map(([, lines]) => {
    const [most, mostIntense] = [greatest(lines, yieldOf), greatest(lines, intensityOf)];
    const size = greatest(lines, intensityOf) / greatest(all, intensityOf);
    const listed = lines
      .filter((line) => intensityOf(line) >= MIN_LINE * mostIntense)
      .map((line): SourceLine => {
        const [nuclide, strength] = [source === NATURAL ? line.emitter : source, yieldOf(line) / most];
        return { ...line, nuclide, strength, weight: Math.max(strength, intensityOf(line) / mostIntense) };
      })
      .sort((a, b) => b.weight - a.weight)
      .slice(0, MAX_LINES)
      .sort((a, b) => b.strength - a.strength);
    const carried = (line: SourceLine): number => intensityOf(line) * kevOf(line);
    const pivot = listed.filter(isGammaRay).reduce((a, b) => (carried(b) > carried(a) ? b : a));
    return { source, lines: listed, pivot, size, chance: kept.length > 1 ? chanceInChain(size) : alone };
  });
}
