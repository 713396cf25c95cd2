// A sort program once it has been read and checked. It is plain data, so it passes between threads.
import type { Calibration, ChannelRange, Window1d, Window2d } from '../../spectra/items.js';
import type { Direction } from '../detectors.js';

export type Window = Window1d | Window2d;

/** The name of the format of the events, and the settings in its table. */
export interface Input {
  format: string;
  settings: Readonly<Record<string, number>>;
}

export const EUROGAM_INPUT: Input = { format: 'eurogam', settings: {} };

/** Takes a raw channel to a matched one: offset + gain * channel, times `doppler` for a moving source. */
export interface Match {
  gain: number;
  offset: number;
  doppler: number;
}

export type Parameter = {
  name: string;
  /** One for each member of the family, in order of group and then of item. */
  detectors: number[];
  calibrations: (Calibration | null)[];
} & (
  | { kind: 'raw'; groups: ChannelRange; items: ChannelRange; time: boolean }
  | { kind: 'matched'; from: string; matches: Match[]; moving: string | null }
  | { kind: 'difference'; from: string; reference: string }
);

/** Whether a hit goes with every other hit of its event, or only with that of the same member of the other family. */
export type Pairing = 'all' | 'same';

export interface Gate {
  name: string;
  /** One, or x and y. */
  parameters: string[];
  pairs: Pairing;
  /** Whose hit must lie in the window: anyone's, another detector's, or that of the detector being counted. */
  hit: 'any' | 'other' | 'same';
  veto: boolean;
  /** What is done with its window's background gates. With `none` it had none at the start, and cannot gain any. */
  background: 'subtracted' | 'ignored' | 'none';
  /** The window record of the database that the program names, if any. */
  record: string | null;
  window: Window;
}

export interface ItemPlan {
  name: string;
  title: string | null;
  /** One for each axis. */
  calibrations: (Calibration | null)[];
}

/** A spectrum, or for `singles` a family of them. */
export interface SpectrumPlan {
  type: 'singles' | 'sum' | 'pattern' | 'fold' | '2d' | 'symmetric' | 'module';
  parameters: string[];
  pairs: Pairing;
  gates: string[];
  /** One of its gates subtracts a background, so it holds doubles and has errors of its own. */
  isNet: boolean;
  /** A value v goes to channel floor(v / compress). */
  axes: { first: number; length: number; compress: number }[];
  items: ItemPlan[];
}

export interface ScalerPlan {
  name: string;
  title: string | null;
  counts: 'events' | 'hits' | 'module';
  parameter: string | null;
  gates: string[];
}

export interface Program {
  name: string;
  title: string | null;
  input: Input;
  /** Also makes a spectrum for each address that turns up. */
  addresses: boolean;
  parameters: Parameter[];
  /** The family whose members the statistics call detectors. */
  detectors: string | null;
  /** Where those are, if their family or any other has a table. */
  directions: Direction[];
  gates: Gate[];
  spectra: SpectrumPlan[];
  scalers: ScalerPlan[];
  /** The absolute path of the site's code. */
  module: string | null;
}

/** What is sorted when no program is given. */
export const BY_ADDRESS: Program = {
  name: 'addresses',
  title: null,
  input: EUROGAM_INPUT,
  addresses: true,
  parameters: [],
  detectors: null,
  directions: [],
  gates: [],
  spectra: [],
  scalers: [],
  module: null,
};
