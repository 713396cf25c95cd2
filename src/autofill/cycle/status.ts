/** The status word of a detector or manifold. Bits 0 to 25 keep the original's numbers, and all are stored. */
export const Status = {
  OVERFULL: 1 << 0,
  UNDERFULL: 1 << 1,
  FILL_ABTD: 1 << 2,
  MANF_ERR: 1 << 3,
  MISSED_FILL: 1 << 4,
  FILLING: 1 << 5,
  DELAYED: 1 << 6,
  PURGING: 1 << 7,
  CLOSING: 1 << 8,
  LIQUID: 1 << 9,
  GAS: 1 << 10,
  WARNING: 1 << 11,
  AVOIDED: 1 << 12,
  SHUTDOWN: 1 << 13,
  OVERRIDE: 1 << 14,
  WARN_RANGE: 1 << 15,
  WARN_FILLT: 1 << 16,
  WARN_CANCEL: 1 << 17,
  WARN_NOGAS: 1 << 18,
  VALVE_IN: 1 << 19,
  TOG_AVOID: 1 << 20,
  REQ_CANCEL: 1 << 21,
  PRESENT: 1 << 22,
  DIRTY: 1 << 23,
  DT_OVERF: 1 << 24,
  SCHEDFILL: 1 << 25,
  ALARM: 1 << 26,
  VALVE_OUT: 1 << 27,
  TOO_WARM: 1 << 28,
  WARN_PT100: 1 << 29,
  SUSPECT: 1 << 30,
} as const;

/** The status word is full, so these flags have a word of their own. */
export const Condition = {
  /** It has gone too long without a good fill. */
  OVERDUE: 1 << 0,
  /** The clock is behind its last good fill, so nobody can tell whether it is overdue. */
  CLOCK_BEHIND: 1 << 1,
  /** Its crystal is too warm to be filled without a person's word. */
  HALF_WARM: 1 << 2,
  /** Liquid came out of it while its valve was shut and its manifold's inlet open. */
  STUCK_OPEN: 1 << 3,
  FROZEN: 1 << 4,
  PT100_FROZEN: 1 << 5,
} as const;

export type Flag = keyof typeof Status | keyof typeof Condition;

export const ALARMS = Status.MISSED_FILL | Status.OVERFULL | Status.UNDERFULL | Status.MANF_ERR;
export const ERRORS = ALARMS | Status.FILL_ABTD | Status.TOO_WARM | Status.SUSPECT;
export const WARNINGS =
  Status.WARN_RANGE | Status.WARN_FILLT | Status.WARN_CANCEL | Status.WARN_NOGAS | Status.WARN_PT100;
/** Waiting for the manifold, or taking liquid. */
export const IN_FILL = Status.PURGING | Status.FILLING;
export const BUSY = IN_FILL | Status.CLOSING;

interface HasStatus {
  status: number;
}

/** Whether any of these bits is set. */
export function has(unit: HasStatus, bits: number): boolean {
  return (unit.status & bits) !== 0;
}

export function set(unit: HasStatus, bits: number, on = true): void {
  unit.status = on ? unit.status | bits : unit.status & ~bits;
}

export function clear(unit: HasStatus, bits: number): void {
  unit.status &= ~bits;
}

interface HasConditions {
  conditions: number;
}

export function hasCondition(unit: HasConditions, bits: number): boolean {
  return (unit.conditions & bits) !== 0;
}

export function setCondition(unit: HasConditions, bits: number, on = true): void {
  unit.conditions = on ? unit.conditions | bits : unit.conditions & ~bits;
}

export function hasFlag(unit: HasStatus & HasConditions, flag: Flag): boolean {
  const bit = (bits: Readonly<Record<string, number>>): number => bits[flag] ?? 0;
  return has(unit, bit(Status)) || hasCondition(unit, bit(Condition));
}

/** The names of the bits that are set. DIRTY is left out, as it says nothing about the plant. */
export function flagNames(status: number, conditions = 0): Flag[] {
  const named = (bits: Readonly<Record<string, number>>, word: number): Flag[] =>
    Object.entries(bits).flatMap(([name, bit]) => ((word & bit) === 0 ? [] : [name as Flag]));
  return [...named(Status, status & ~Status.DIRTY), ...named(Condition, conditions)];
}
