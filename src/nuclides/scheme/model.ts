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

/** An intensity, a conversion coefficient or a mixing ratio. */
export interface Figure {
  value: number;
  /** The stated standard error, or 0. */
  error: number;
  /** Without its error, and with any `<`, `>` or `~`. */
  text: string;
}

/** What RadWare's gls keeps of a drawing and egam only passes on, by name. Usual values are left out. */
export type GlsSettings = Readonly<Record<string, number>>;

/** What a line of a file carries besides its meaning. */
export interface Annotated {
  /** Whole lines that stood above it, and the end of its own line. Each begins with `#`. */
  remarks?: { above: readonly string[]; beside: string };
  gls?: GlsSettings;
}

export interface Band extends Annotated {
  /** Markup. */
  label: string;
  /** On paper, in the keV of the energy scale. Either all bands have one, or none has. */
  position?: { left: number; width: number };
}

/** Free text on paper, centred at a place among the bands' positions. */
export interface Caption extends Annotated {
  text: string;
  x: number;
  kev: number;
}

export interface HalfLife {
  text: string;
  seconds: number;
}

export interface Level extends Annotated {
  line: number;
  /** An index into the scheme's bands. */
  band: number;
  energy: Energy;
  /** Empty when unknown. */
  spin: string;
  /** The projection of the spin on the axis of symmetry, such as `11/2`. */
  k?: string;
  halfLife?: HalfLife;
  /** The percentage of the parent's decays that come straight here. */
  fed?: string;
  fedError?: number;
  tentative: boolean;
}

export interface Transition extends Annotated {
  line: number;
  /** Undefined for one that was not seen. */
  energy?: Energy;
  /** Of the photons alone. */
  intensity?: Figure;
  /** The total conversion coefficient. */
  alpha?: Figure;
  /** The mixing ratio. */
  delta?: Figure;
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
  /** Where the file states it. `atomicNumberIn` also looks at the nuclide. */
  atomicNumber?: number;
  parent?: Parent;
  showsIntensities: boolean;
  /** From left to right. Each has a level or a position. */
  bands: Band[];
  levels: Level[];
  transitions: Transition[];
  /** Where each unknown is drawn. */
  unknownsKev: Record<string, number>;
  /** Those of them that the file gives. */
  statedKev: Record<string, number>;
  captions: Caption[];
  /** Those that belong to no band, level or transition. */
  remarks: { head: string[]; foot: string[] };
  gls?: GlsSettings;
}

export const LIMITS = { lines: 20_000, characters: 200, bands: 200, levels: 2000, transitions: 4000, labels: 500 };

/** A level that lives this long is drawn thick. */
export const ISOMER_SECONDS = 1e-8;

export const emptyScheme = (name: string): Scheme => ({
  ...{ name, showsIntensities: false, bands: [], levels: [], transitions: [], captions: [] },
  ...{ unknownsKev: {}, statedKev: {}, remarks: { head: [], foot: [] } },
});

export const isTransition = (part: Level | Transition): part is Transition => 'from' in part;
export const hasPositions = ({ bands }: Scheme): boolean => bands.every(({ position }) => position);

/** Where a level stands on the scale. */
export function heightKev({ energy }: Level, { unknownsKev }: Pick<Scheme, 'unknownsKev'>): number {
  return energy.kev + (unknownsKev[energy.base] ?? 0);
}
