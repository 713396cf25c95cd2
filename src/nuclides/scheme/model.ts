/** An energy as it was typed. */
export interface Energy {
  kev: number;
  /** The unknown that it is counted from, such as `x`, or empty. */
  base: string;
  /** The stated standard error, or 0. */
  errorKev: number;
  /** Half a unit of the last digit, or 0 when an error is stated. */
  roundingKev: number;
  /** Without its error or brackets. */
  text: string;
}

export interface HalfLife {
  text: string;
  seconds: number;
}

export interface Level {
  line: number;
  /** An index into the scheme's bands. */
  band: number;
  energy: Energy;
  /** Empty when unknown. */
  spin: string;
  halfLife?: HalfLife;
  /** The percentage of the parent's decays that come straight here. */
  fed?: string;
  tentative: boolean;
}

export interface Transition {
  line: number;
  /** Undefined for one that was not seen. */
  energy?: Energy;
  intensity?: { value: number; text: string };
  multipolarity?: string;
  tentative: boolean;
  from: Level;
  to: Level;
}

export interface Nuclide {
  /** Markup. */
  name: string;
  mass?: number;
}

export interface Parent {
  nuclide: Nuclide;
  spin: string;
  halfLife?: HalfLife;
  /** Markup for the kind of decay. */
  mode: string;
}

export interface Scheme {
  /** The file's name. */
  name: string;
  title?: string;
  nuclide?: Nuclide;
  parent?: Parent;
  showsIntensities: boolean;
  /** Their labels from left to right, as markup. Each has a level. */
  bands: string[];
  levels: Level[];
  transitions: Transition[];
  /** Where each unknown is drawn. */
  unknownsKev: Record<string, number>;
}

/** Where a level stands on the scale. */
export function heightKev({ energy }: Level, { unknownsKev }: Pick<Scheme, 'unknownsKev'>): number {
  return energy.kev + (unknownsKev[energy.base] ?? 0);
}
