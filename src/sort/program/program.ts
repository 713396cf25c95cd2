// A sort program once it has been read and checked. It is plain data, so it passes between threads.
import type { Calibration, ChannelRange, Window1d, Window2d } from '../../spectra/items.js';
import type { Direction } from '../detectors.js';
import type { ListSettings } from '../hits/hit-reader.js';

export type Window = Window1d | Window2d;

/** Channels whose times are late, or count in longer ticks than the rest. */
export interface ChannelClock {
  groups: number[];
  /** Null stands for all. */
  items: number[] | null;
  offsetPs: number;
  scale: number | null;
  /** It is a row of the file that `offsets` names, and does not stand in the program itself. */
  isFromTable?: true;
}

/** How timestamped hits are read, and built into events. */
export interface Timing {
  /** The table of the program that says so, if it has one. */
  table: 'tdr' | 'events' | null;
  windowPs: number | null;
  /** Whether any of the program's results depends on which hits make an event. */
  needsWindow: boolean;
  extend: boolean;
  /** A TDR hit that is further out of order is counted as late. */
  disorderTicks: number;
  tdrTickPs: number;
  asic: boolean;
  channels: ChannelClock[];
  list: ListSettings;
}

export const USUAL_TIMING: Timing = {
  table: null,
  windowPs: null,
  needsWindow: false,
  extend: false,
  disorderTicks: 100_000,
  tdrTickPs: 10_000,
  asic: false,
  channels: [],
  list: { fields: [] },
};

/** Takes a raw channel to a matched one: a polynomial, times `doppler` for a moving source. */
export interface Match {
  terms: number[];
  doppler: number;
  /** Where the polynomial stops rising, if it does. A higher channel overflows, and is not folded back into the spectrum. */
  lastChannel: number | null;
}

/** What every parameter has. A parameter of the file may be several of these, of which only the last has its name. */
export interface Family {
  name: string;
  /** The parameter of the file that first picked out these detectors. */
  family: string;
  /** Is the same for parameters whose values are items of the same hits. */
  hitsOf: string;
  /** One for each member of the family, in order of group and then of item. */
  detectors: number[];
  /** The members that have not been left out. The others keep their places, so that families still match member by member. */
  members: number[];
  calibrations: (Calibration | null)[];
  /** What its spectra say of their channels. */
  comments: string[];
}

export type Derivation =
  | { kind: 'raw'; groups: ChannelRange; items: ChannelRange }
  | { kind: 'renumbered'; from: string; numbers: number[] }
  | {
      kind: 'matched';
      from: string;
      matches: Match[] | null;
      byRun: { run: string; matches: Match[] }[];
      moving: string | null;
    }
  | { kind: 'difference'; from: string; reference: string }
  /** Without `psPerChannel`, a channel is a tick. */
  | { kind: 'time'; from: string; since: 'event' | 'run'; psPerChannel: number | null }
  /** Items that belong to the hits of `partner`, or that are the low 16 bits of values whose high bits are its. */
  | { kind: 'attached' | 'wide'; from: string; partner: string }
  | {
      kind: 'addback';
      from: string;
      crystals: number;
      withinNs: number | null;
      dopplers: number[] | null;
      moving: string | null;
    };

export type Parameter = Family & Derivation;

/** By how many ns the second hit of a pair may follow the first. What falls in the random ranges is subtracted. */
export interface PairTimes {
  promptNs: ChannelRange[] | null;
  randomNs: ChannelRange[] | null;
}

/** Whether a hit goes with every other hit of its event, or only with that of the same member of the other family. */
export type Pairing = 'all' | 'same';

export interface Gate extends PairTimes {
  name: string;
  /** One, or x and y. */
  parameters: string[];
  pairs: Pairing;
  /** Whose hit must lie in the window: anyone's, another detector's, or that of the detector being counted. */
  hit: 'any' | 'other' | 'same';
  veto: boolean;
  /** How many detectors of a larger family go with each of the gate's, as four crystals go with a shield. */
  sharedBy: number;
  /** The family of which it takes up a hit, which no other gate can then have. */
  claims: string | null;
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
  comments: string[];
}

/** A spectrum, or for `singles` a family of them. */
export interface SpectrumPlan extends PairTimes {
  type: 'singles' | 'sum' | 'pattern' | 'fold' | '2d' | 'symmetric' | 'cube' | 'dt' | 'module';
  parameters: string[];
  pairs: Pairing;
  gates: string[];
  /** The ways through its gates. With more than 1 something is subtracted, so it holds doubles and has errors of its own. */
  passes: number;
  /** For `singles`, the member that each item is of. */
  members: number[];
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
  timing: Timing;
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
  /** What its files hold that is not used. */
  warnings: string[];
}

/** What is sorted when no program is given. */
export const BY_ADDRESS: Program = {
  name: 'addresses',
  title: null,
  timing: USUAL_TIMING,
  addresses: true,
  parameters: [],
  detectors: null,
  directions: [],
  gates: [],
  spectra: [],
  scalers: [],
  module: null,
  warnings: [],
};
