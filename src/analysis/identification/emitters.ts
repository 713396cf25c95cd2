// The nuclides and the fluorescing elements that could be in a spectrum, with their lines as its detector would see them.
import { sumOf } from '../../common/collections.js';
import { linesWithProgeny } from '../../nuclides/chains.js';
import { findNuclide } from '../../nuclides/line-table.js';
import { type GammaLine, isAnnihilation, lineLike, type LineTable, type Nuclide } from '../../nuclides/lines.js';
import { occurrenceOf, priorLogOdds } from '../../nuclides/occurrence.js';
import { MIN_KEV, type Scene } from './scene.js';

/** Lines that are too close for the detector to separate. */
export interface LineGroup {
  kev: number;
  kevVariance: number;
  intensity: number;
  /** The sigma of the logarithm of its area about a smooth efficiency. */
  scatter: number;
  /** The strongest first. */
  lines: GammaLine[];
  isAnnihilation: boolean;
  /** A user's table gives the nuclide's leading lines and leaves this one out, so its absence counts for little. */
  isOptional: boolean;
}

export interface Emitter {
  name: string;
  /** Null for an element that fluoresces. */
  nuclide: Nuclide | null;
  priorLogOdds: number;
  isRare: boolean;
  isNatural: boolean;
  /** A nuclide's X-rays are not among them, since they tell only its element. */
  groups: () => LineGroup[];
  /** The energies of its strongest lines, for a quick look. */
  leadingKev: () => number[];
}

/** The elements of shields, collimators and heavy samples. Each takes its K X-rays from a nuclide that decays to it. */
const FLUORESCENCE = [
  ['Pb', 'Bi-207', -1],
  ['Bi', 'Pb-212', -5],
  ['W', 'Ta-182', -5.5],
  ['Sn', 'Sb-119', -4],
  ['Cd', 'In-111', -4],
  ['In', 'Sn-113', -6],
  ['Ba', 'Cs-137', -6],
  ['Ta', 'Hf-181', -7],
  ['Au', 'Hg-197', -7],
  ['Th', 'U-235', -5],
  ['U', 'Pa-234', -5],
] as const;
/** Lines this close are one peak. Up to the second distance, they are one if the search has not found two there. */
const SAME_PEAK_FWHM = { always: 0.6, perhaps: 1.1 };
const LEADING = 6;
/** Summing takes about this much from some lines and not from others. A scintillator's areas are rougher still. */
const SCATTER = { fine: 0.16, coarse: 0.25 };
/** Positrons may leave the source before they stop. */
const ANNIHILATION_SCATTER = 0.5;
/** K-beta comes from deeper in a shield than K-alpha does. */
const FLUORESCENCE_SCATTER = 0.25;
const UNKNOWN_INTENSITY_SCATTER = 1.5;

function lazily<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

const strongestFirst = (lines: readonly GammaLine[]): GammaLine[] =>
  lines.toSorted((a, b) => b.intensity[0] - a.intensity[0]);

function groupOf(scene: Scene, first: GammaLine, lines: GammaLine[], isUsers: boolean): Omit<LineGroup, 'isOptional'> {
  const intensity = sumOf(lines.map((line) => line.intensity[0]));
  const mean = (of: (kev: number) => number): number =>
    sumOf(lines.map((line) => line.intensity[0] * of(line.energyKev[0]))) / intensity;
  const kev = mean((each) => each);
  const [value, error] = first.intensity;
  const scatter = Math.hypot(
    SCATTER[scene.resolution],
    isUsers && value === 1 && error === 0 ? UNKNOWN_INTENSITY_SCATTER : Math.min(0.5, error / value),
    first.isXRay ? FLUORESCENCE_SCATTER : (30 / kev) ** 2,
    isAnnihilation(first) ? ANNIHILATION_SCATTER : 0,
  );
  // People round the energies of their own lines.
  const kevError = first.energyKev[1] || (isUsers ? 0.2 : 0);
  // The search may follow the strongest line, or the middle of them all.
  const kevVariance = kevError ** 2 + mean((each) => (each - kev) ** 2) / 8 + (kev - first.energyKev[0]) ** 2 / 2;
  return { kev, kevVariance, intensity, scatter, lines, isAnnihilation: isAnnihilation(first) };
}

/** Of lines with the strongest first, those that must be looked for. */
function requiredAmong(lines: readonly GammaLine[], nuclide: Nuclide | null): readonly GammaLine[] {
  const known = nuclide?.isUsers ? findNuclide(nuclide.name)?.lines : undefined;
  const isKnown = ({ energyKev, intensity }: GammaLine): boolean =>
    known?.some((line) => line.energyKev[0] === energyKev[0] && line.intensity[0] === intensity[0]) ?? true;
  const own = lines.filter((line) => !isKnown(line));
  return own.length > 1 && own[0] === lines[0] && own[1] === lines[1] ? own : lines;
}

function grouped(scene: Scene, lines: readonly GammaLine[], nuclide: Nuclide | null): LineGroup[] {
  const sets: { first: GammaLine; fwhm: number; lines: GammaLine[] }[] = [];
  for (const line of lines) {
    const [kev] = line.energyKev;
    const set = sets.find(
      ({
        first: {
          energyKev: [firstKev],
        },
        fwhm,
      }) => {
        const apart = Math.abs(firstKev - kev);
        if (apart > SAME_PEAK_FWHM.perhaps * fwhm) return false;
        return (
          apart < SAME_PEAK_FWHM.always * fwhm || scene.peaksNear((firstKev + kev) / 2, (apart + fwhm) / 2).length < 2
        );
      },
    );
    if (set) set.lines.push(line);
    else sets.push({ first: line, fwhm: scene.fwhmAt(kev), lines: [line] });
  }
  const required = new Set(requiredAmong(lines, nuclide));
  return sets.map((set) => ({
    ...groupOf(scene, set.first, set.lines, nuclide?.isUsers ?? false),
    isOptional: !required.has(set.first),
  }));
}

/** Users' tables often list a chain's lines under its head. A head that has a clear line of its own is judged by that. */
function gammaRaysOf(nuclide: Nuclide, table: LineTable): GammaLine[] {
  const lines = nuclide.lines.filter(({ isXRay }) => !isXRay);
  const known = nuclide.isUsers ? findNuclide(nuclide.name) : undefined;
  if (!known?.lines.some(({ intensity, isXRay }) => !isXRay && intensity[0] > 0.01)) return lines;
  const progeny = linesWithProgeny(known, table).filter(({ emitter }) => emitter !== known.name);
  return lines.filter((line) => lineLike(line, known.lines) ?? !lineLike(line, progeny));
}

export function emittersFor(scene: Scene, table: LineTable): Emitter[] {
  const emitterOf = (facts: Omit<Emitter, 'groups' | 'leadingKev'>, linesOf: () => GammaLine[]): Emitter => {
    const lines = lazily(() =>
      strongestFirst(linesOf().filter(({ energyKev, intensity }) => energyKev[0] >= MIN_KEV && intensity[0] > 0)),
    );
    const leadingKev = (): number[] => {
      const kevs = [];
      for (const line of lines()) {
        if (!isAnnihilation(line) && line.energyKev[0] < scene.topKev) kevs.push(line.energyKev[0]);
        if (kevs.length === LEADING) break;
      }
      return kevs;
    };
    return {
      ...facts,
      groups: lazily(() => grouped(scene, lines(), facts.nuclide)),
      leadingKev: lazily(leadingKev),
    };
  };
  return [
    ...table.map((nuclide) =>
      emitterOf(
        {
          name: nuclide.name,
          nuclide,
          priorLogOdds: priorLogOdds(nuclide),
          isRare: occurrenceOf(nuclide) === 'rare',
          isNatural: occurrenceOf(nuclide) === 'natural',
        },
        () => gammaRaysOf(nuclide, table),
      ),
    ),
    ...FLUORESCENCE.map(([name, from, odds]) =>
      emitterOf(
        { name, nuclide: null, priorLogOdds: odds, isRare: false, isNatural: false },
        () => findNuclide(from)?.lines.filter(({ isXRay }) => isXRay) ?? [],
      ),
    ),
  ];
}
