// Whether a scheme adds up: each transition against its levels, and what enters each level against what leaves it.
import { at, groupBy, sumOf } from '../../common/collections.js';
import type { Measured } from '../../common/measured.js';
import { withoutNoise } from '../../common/round-numbers.js';
import { recoilKevOf, STANDARD_ERRORS } from './balance.js';
import { energySumOf, placeUnknowns } from './check.js';
import { type Figure, heightKev, type Level, type Scheme, type Transition } from './model.js';
import { bandWord, levelWords } from './naming.js';
import { lastDigitOf } from './values.js';

export interface EnergySum {
  /** Its index in the scheme, and the names of its levels. */
  transition: number;
  from: string;
  to: string;
  energy: Measured;
  gap_kev: number;
  /** Null unless the scheme names its nuclide. */
  recoil_kev: number | null;
  /** The energy with its recoil, less the gap. */
  difference: Measured;
  tolerance_kev: number;
  is_fault: boolean;
}

export type Verdict = 'balanced' | 'side feeding' | 'more in than out' | 'band head' | 'intensity missing';

export interface LevelBalance {
  /** Its index in the scheme. */
  level: number;
  name: string;
  spin: string;
  band: string;
  /** Photons and conversion electrons together. */
  in: Measured;
  out: Measured;
  /** Out less in. Null where that means nothing. */
  side_feeding: Measured | null;
  verdict: Verdict;
  /** Whether a transition that leaves it has no conversion coefficient, so that too little may seem to leave. */
  lacks_alpha: boolean;
  is_fault: boolean;
}

export interface SchemeCheck {
  energies: EnergySum[];
  balances: LevelBalance[];
  faults: number;
}

function energySums(scheme: Scheme, words: Map<Level, string>): EnergySum[] {
  const [{ ties }, mass] = [placeUnknowns(scheme.transitions, scheme.statedKev), scheme.nuclide?.mass];
  return scheme.transitions.flatMap(({ energy, from, to }, transition) => {
    if (!energy) return [];
    const { gapKev, errorKev, allowedKev, fits } = energySumOf({ energy, from, to }, scheme, ties);
    const recoilKev = mass === undefined ? null : recoilKevOf(energy.kev, mass);
    return {
      ...{ transition, from: words.get(from) ?? '', to: words.get(to) ?? '' },
      energy: [energy.kev, energy.errorKev],
      ...{ gap_kev: withoutNoise(gapKev), recoil_kev: recoilKev },
      difference: [Number((energy.kev + (recoilKev ?? 0) - gapKev).toFixed(9)), errorKev],
      ...{ tolerance_kev: allowedKev, is_fault: !fits },
    };
  });
}

/** A figure with no error is good to half its last digit. */
const roundingOf = (figure: Figure | undefined): number =>
  !figure || figure.error > 0 ? 0 : lastDigitOf(figure.text) / 2;
const isMeasured = ({ intensity }: Transition): boolean => intensity !== undefined && !/^[<>]/.test(intensity.text);

/** Of those whose intensity is measured, and not just a limit. */
function flowOf(transitions: readonly Transition[]): { total: Measured; rounding: number } {
  const parts = transitions.filter(isMeasured).map(({ intensity, alpha }) => {
    const [photons, factor] = [intensity?.value ?? 0, 1 + (alpha?.value ?? 0)];
    return {
      value: photons * factor,
      variance: ((intensity?.error ?? 0) * factor) ** 2 + (photons * (alpha?.error ?? 0)) ** 2,
      rounding: roundingOf(intensity) * factor + Math.abs(photons) * (alpha?.value ? roundingOf(alpha) : 0),
    };
  });
  const sum = (key: keyof (typeof parts)[number]): number => sumOf(parts.map((part) => part[key]));
  return { total: [withoutNoise(sum('value')), Math.sqrt(sum('variance'))], rounding: sum('rounding') };
}

function balances(scheme: Scheme, words: Map<Level, string>): LevelBalance[] {
  const [entering, leaving] = [
    groupBy(scheme.transitions, ({ to }) => to),
    groupBy(scheme.transitions, ({ from }) => from),
  ];
  const bands = groupBy(scheme.levels, ({ band }) => band);
  return scheme.levels.map((level, index) => {
    const [ins, outs] = [entering.get(level) ?? [], leaving.get(level) ?? []];
    const [fed, lost] = [flowOf(ins), flowOf(outs)];
    const side: Measured = [withoutNoise(lost.total[0] - fed.total[0]), Math.hypot(fed.total[1], lost.total[1])];
    const tolerance = STANDARD_ERRORS * side[1] + fed.rounding + lost.rounding;
    const isLowest = (bands.get(level.band) ?? []).every(
      (other) => heightKev(other, scheme) >= heightKev(level, scheme),
    );
    const verdictOf = (): Verdict => {
      if (outs.length === 0 && isLowest) return 'band head';
      if (outs.every(isMeasured) && side[0] < -tolerance) return 'more in than out';
      if (![...ins, ...outs].every(isMeasured)) return 'intensity missing';
      return side[0] > tolerance ? 'side feeding' : 'balanced';
    };
    const verdict = verdictOf();
    return {
      ...{ level: index, name: words.get(level) ?? '', spin: level.spin },
      band: at(scheme.bands, level.band).label || bandWord(level.band, scheme),
      ...{ in: fed.total, out: lost.total, verdict },
      side_feeding: verdict === 'band head' || verdict === 'intensity missing' ? null : side,
      ...{ lacks_alpha: outs.some(({ alpha }) => !alpha), is_fault: verdict === 'more in than out' },
    };
  });
}

/** A fault is a miss by more than three standard errors, plus the rounding of any figure that has no error. */
export function checkScheme(scheme: Scheme): SchemeCheck {
  const words = levelWords(scheme);
  const rows = { energies: energySums(scheme, words), balances: balances(scheme, words) };
  return { ...rows, faults: [...rows.energies, ...rows.balances].filter((row) => row.is_fault).length };
}
