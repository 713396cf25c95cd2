// A scheme as plain numbers for calculations, and the way back for their results.
import { at } from '../../common/collections.js';
import { type Figure, heightKev, type Level, type Scheme, type Transition } from './model.js';

/** An error of 0 is unknown. */
export interface ResolvedLevel {
  /** With any unknown where it is drawn. */
  kev: number;
  errorKev: number;
  band: number;
  halfLifeS: number | null;
  /** The indexes of the transitions that end here, and of those that start here. */
  feeding: number[];
  leaving: number[];
}

export interface ResolvedTransition {
  /** The indexes of its levels. */
  from: number;
  to: number;
  /** Null for one that was not seen. */
  kev: number | null;
  errorKev: number;
  /** Of the photons alone. Null if it is not given. */
  intensity: number | null;
  intensityError: number;
  /** 0 if it is not given. */
  alpha: number;
  alphaError: number;
}

/** Both lists are in the order of the scheme's own. */
export interface ResolvedScheme {
  levels: ResolvedLevel[];
  transitions: ResolvedTransition[];
}

const errorOf = (figure: Figure | undefined): number => figure?.error ?? 0;

export function resolved(scheme: Scheme): ResolvedScheme {
  const indexes = new Map(scheme.levels.map((level, index) => [level, index]));
  const levels = scheme.levels.map((level): ResolvedLevel => ({
    ...{ kev: heightKev(level, scheme), errorKev: level.energy.errorKev, band: level.band },
    ...{ halfLifeS: level.halfLife?.seconds ?? null, feeding: [], leaving: [] },
  }));
  const transitions = scheme.transitions.map(({ energy, intensity, alpha, ...ends }, index): ResolvedTransition => {
    const [from, to] = [indexes.get(ends.from) ?? -1, indexes.get(ends.to) ?? -1];
    at(levels, from).leaving.push(index);
    at(levels, to).feeding.push(index);
    return {
      ...{ from, to, kev: energy?.kev ?? null, errorKev: energy?.errorKev ?? 0 },
      ...{ intensity: intensity?.value ?? null, intensityError: errorOf(intensity) },
      ...{ alpha: alpha?.value ?? 0, alphaError: errorOf(alpha) },
    };
  });
  return { levels, transitions };
}

export interface Revision {
  level?: (level: Level, index: number) => Partial<Level> | undefined;
  transition?: (transition: Transition, index: number) => Partial<Transition> | undefined;
}

/** A copy with other fields in some of its levels and transitions, which stay joined as they were. */
export function revised(scheme: Scheme, { level, transition }: Revision): Scheme {
  const copies = new Map(scheme.levels.map((each, index) => [each, { ...each, ...level?.(each, index) }]));
  const transitions = scheme.transitions.map((each, index) => {
    const { from, to, ...facts } = { ...each, ...transition?.(each, index) };
    return { ...facts, from: copies.get(from) ?? from, to: copies.get(to) ?? to };
  });
  return { ...scheme, levels: [...copies.values()], transitions };
}
