import type { ArrayConfig, DetectorConfig, DewarConfig, ManifoldConfig } from '../config/array.js';
import { Status } from './status.js';

/** In all of the fill cycle, `...AtMs` is wall time and `...MonoMs` is monotonic time, which starts anew with each run. */
export interface Time {
  wallMs: number;
  monoMs: number;
}

/** What started a fill: a preset, the FILL command, the refill delay, or the detector's PT100. */
export type FillKind = 'scheduled' | 'manual' | 'retry' | 'warm';

export type FillStatus = 'OK' | 'UNDERFULL' | 'OVERFULL' | 'MANF_ERR' | 'FILL_ABTD' | 'MISSED_FILL' | 'CANCELLED';

export interface FillRecord {
  position: number;
  /** With the position and start, this identifies a record that is amended when its closure delay ends badly. */
  serial: number;
  /** When the valve opened or, if it never did, when it was asked for. */
  startAtMs: number;
  durationS: number;
  status: FillStatus;
  kind: FillKind;
  /** Why it did not end OK; otherwise empty. */
  reason: string;
}

export interface PlannedFill {
  kind: FillKind;
  slotAtMs: number;
  delayMin: number;
}

/** What detectors and manifolds have in common: a valve, a liquid sensor and a status word. */
export interface Unit {
  status: number;
  /** Null while there is no fresh reading. */
  mv: number | null;
  liquidSinceMonoMs: number | null;
  /** When the valve last opened or shut. */
  movedMonoMs: number;
  openedAtMs: number | null;
  closedAtMs: number | null;
  /** The latest good fills or purges, oldest first. */
  recentS: readonly number[];
}

export interface Detector extends Unit {
  config: DetectorConfig;
  /** The status word as the last fill left it. */
  lastStatus: number;
  next: PlannedFill | null;
  retry: PlannedFill | null;
  /** When `next` was taken from the presets. After a step of the clock, that tells whether a fill is owed. */
  plannedAtMs: number;
  plannedThisRun: boolean;
  /** The fill in hand, from its start to the end of its closure delay. */
  fill: { kind: FillKind; startAtMs: number } | null;
  beganMonoMs: number | null;
  sawGas: boolean;
  last: FillRecord | null;
  /** An operator saw the bias shutdown and gave UNAVOID, so that the warm detector can be cooled again. */
  warmAccepted: boolean;
  biasOn: boolean;
  kelvin: number | null;
}

export interface Manifold extends Unit {
  config: ManifoldConfig;
  index: number;
}

export interface Dewar {
  config: DewarConfig;
  mv: number | null;
  /** The level when the present round of fills began. */
  roundStartPercent: number | null;
  /** What the latest rounds took. */
  roundUsePercent: readonly number[];
}

export interface Switches {
  enableBs: boolean;
  enableKey: boolean;
  enableLog: boolean;
}

export interface General extends Omit<ArrayConfig, 'detectors' | 'manifolds' | 'dewars'> {
  switches: Switches;
}

/** The part of the state that is backed up. */
export interface Database {
  general: General;
  detectors: Detector[];
  manifolds: Manifold[];
  dewars: Dewar[];
}

export interface CycleState extends Database {
  time: Time;
  manual: boolean;
  inhibitUntilMonoMs: number;
}

/** The database as DGEN leaves it: no history, and every detector avoided. */
export function newDatabase({ detectors, manifolds, dewars, ...general }: ArrayConfig): Database {
  return {
    general: { ...general, switches: { enableBs: true, enableKey: true, enableLog: true } },
    detectors: detectors.map(newDetector),
    manifolds: manifolds.map((config, index) => ({ ...newUnit(0), config, index })),
    dewars: dewars.map((config) => ({ config, mv: null, roundStartPercent: null, roundUsePercent: [] })),
  };
}

function newUnit(status: number): Unit {
  return { status, mv: null, liquidSinceMonoMs: null, movedMonoMs: 0, openedAtMs: null, closedAtMs: null, recentS: [] };
}

function newDetector(config: DetectorConfig): Detector {
  return {
    ...newUnit(config.present ? Status.PRESENT | Status.AVOIDED : 0),
    config,
    lastStatus: 0,
    next: null,
    retry: null,
    plannedAtMs: 0,
    plannedThisRun: false,
    fill: null,
    beganMonoMs: null,
    sawGas: false,
    last: null,
    warmAccepted: false,
    biasOn: false,
    kelvin: null,
  };
}

/** The configuration as it stands, with what PRESET, TO, THRESHOLD, INSERT and REMOVE have changed. */
export function arrayOf({ general, detectors, manifolds, dewars }: Database): ArrayConfig {
  const { name, date, time, refillDelayMin, exhaustValves } = general;
  return {
    name,
    date,
    time,
    refillDelayMin,
    dewars: dewars.map((dewar) => dewar.config),
    detectors: detectors.map((detector) => detector.config),
    manifolds: manifolds.map((manifold) => manifold.config),
    exhaustValves,
  };
}

export function detectorAt(database: Database, position: number): Detector | undefined {
  return database.detectors.find((detector) => detector.config.position === position);
}

/** The detectors that are present, on one manifold or on all. */
export function presentDetectors(database: Database, manifold?: number): Detector[] {
  return database.detectors.filter(({ config }) => config.present && config.manifold === (manifold ?? config.manifold));
}
