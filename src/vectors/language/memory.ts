// What a login's calculator keeps, and what it is asked. It is all text, so a calculation that is stopped loses nothing.

export interface SystemDefinition {
  /** Each is a list in the calculator's own syntax. */
  variables: string;
  scales?: string;
  /** The Cartesian coordinates of a point. */
  position?: string;
  /** The coordinates of the point x, y, z. */
  inverse?: string;
  /** Takes the place of `inverse` for a point at which `where` is zero, and `inverse` may be 0/0. */
  cut?: { where: string; inverse: string };
  /** Takes the place of `inverse` where that would be too long to show. It only gives the coordinates' values. */
  longInverse?: string;
  /** The Cartesian coordinates that are never negative within it. */
  covers?: readonly string[];
  /** What is never negative within the system. */
  domain?: readonly string[];
  /** The coordinate that is the angle about the z axis. */
  azimuth?: string;
}

export interface Memory {
  /** `text` is exact, and `decimals` is how a value that came from decimals is listed. */
  variables: Map<string, { text: string; decimals?: string }>;
  functions: Map<string, { parameters: string[]; text: string; firstSerial: number }>;
  systems: Map<string, SystemDefinition>;
  assumptions: string[];
  /** The last serial number that a measurement was given. */
  measurements: number;
}

export const emptyMemory = (): Memory => ({
  variables: new Map(),
  functions: new Map(),
  systems: new Map(),
  assumptions: [],
  measurements: 0,
});

/** Macsyma's global variables, until they are set. */
export const FIRST_GLOBALS: Readonly<Record<string, string>> = {
  coordsystem: 'cartesian',
  dimension: '3',
  coordvar: '[x, y, z]',
  scalefactor: '[1, 1, 1]',
  vector: 'list',
};

export interface Surroundings {
  system?: string | undefined;
  /** In degrees. Text says why there are none. */
  detectors: readonly { detector: number; theta: number; phi: number }[] | string;
}
