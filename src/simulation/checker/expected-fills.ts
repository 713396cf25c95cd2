import type { ArrayConfig, DetectorConfig } from '../../autofill/config/array.js';
import type { FillKind, FillRecord, Switches } from '../../autofill/cycle/state.js';
import type { FaultKind } from '../../autofill/plant/faults.js';
import { MINUTE_MS } from '../../common/units.js';

/** A fill that is owed, by the machine's clock. */
export interface Owed {
  readonly kind: FillKind;
  readonly slotMs: number;
  readonly delayMin: number;
  /** The preset that it stands for, which must not come round again. */
  readonly presetMs?: number;
  /** The preset before it was cancelled, so it may be two days away. */
  readonly followsCancel?: boolean;
}

/** The clock that a plan was made by, and what has happened to that clock since. */
export interface Planning {
  /** Every preset up to this true time has been dealt with. */
  readonly servedTrueMs: number;
  readonly clockErrorMs: number;
  readonly restarted: boolean;
  readonly stepped: boolean;
  /** Stepped by an hour or less. */
  readonly nudged: boolean;
}

export interface Entry {
  readonly record: FillRecord;
  /** Set if it was first recorded OK, though no liquid came out of the detector. `level` is how full that was. */
  readonly falseOk: { lie: FaultKind; level: number } | undefined;
  /** It was recorded SUSPECT, though liquid did come out. */
  readonly falseDoubt: boolean;
}

/** The checker's own account of one position. Its values are replaced, never changed, so a shallow copy is a snapshot. */
export interface ExpectedFills {
  config: DetectorConfig;
  avoided: boolean;
  /** It is avoided because a person gave AVOID. */
  avoidedByPerson: boolean;
  /** A person has said that it may be filled though it is half warm. */
  warmFillAllowed: boolean;
  /** Its valve was seen to be stuck open, and no person has answered that. */
  stuckOpen: boolean;
  purgeRetries: number;
  /** UNAVOID was given while the bias shutdown showed. */
  warmAccepted: boolean;
  next: Owed | null;
  retry: Owed | null;
  planning: Planning;
  /** The fill that has begun and has no record yet. */
  inHand: FillKind | null;
  beganTrueMs: number;
  /** The clock's error then, or null if it has been stepped since. By another clock, a restart cannot tell when that was. */
  beganClockErrorMs: number | null;
  /** A fill failed, and nobody has answered the alarm. */
  alarmOwed: boolean;
  /** The rows that the store must hold. */
  entries: readonly Entry[];
}

/** All that must outlast a power cut. */
export interface Account {
  expected: ExpectedFills[];
  switches: Switches;
  manifoldReferencesMv: readonly number[];
  /** What the source said at the last DGEN. */
  source: ArrayConfig;
}

export function newAccount(source: ArrayConfig): Account {
  const { detectors, manifolds } = source;
  const expected = detectors.map((config) => ({
    config,
    avoided: true,
    avoidedByPerson: false,
    warmFillAllowed: false,
    stuckOpen: false,
    purgeRetries: 0,
    warmAccepted: false,
    next: null,
    retry: null,
    planning: { servedTrueMs: 0, clockErrorMs: 0, restarted: false, stepped: false, nudged: false },
    inHand: null,
    beganTrueMs: -Infinity,
    beganClockErrorMs: null,
    alarmOwed: false,
    entries: [],
  }));
  const switches = { enableBs: true, enableKey: true, enableLog: true };
  return { expected, switches, source, manifoldReferencesMv: manifolds.map(({ referenceMv }) => referenceMv) };
}

export function copyAccount(account: Account): Account {
  return { ...account, expected: account.expected.map((expectedFills) => ({ ...expectedFills })) };
}

export function dueMs(owed: Owed | null): number {
  return owed ? owed.slotMs + owed.delayMin * MINUTE_MS : Infinity;
}

export function soonest({ next, retry }: ExpectedFills): 'next' | 'retry' {
  return dueMs(retry) < dueMs(next) ? 'retry' : 'next';
}

export function avoid(expectedFills: ExpectedFills, byPerson: boolean): void {
  expectedFills.avoided = true;
  expectedFills.avoidedByPerson = byPerson;
  expectedFills.warmFillAllowed = expectedFills.warmAccepted = expectedFills.alarmOwed = false;
  expectedFills.next = expectedFills.retry = null;
}
