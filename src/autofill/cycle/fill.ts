// The beginnings and ends of one detector's fill. Detectors, manifolds, requests and the restart all go through these.
import type { Draft } from './draft.js';
import { dueAtMs, planFromPresets, planRetry } from './schedule.js';
import type { Detector, FillKind, FillRecord, FillStatus, PlannedFill } from './state.js';
import { clear, ERRORS, has, IN_FILL, set, Status } from './status.js';
import { beginClosing, markOpened, sinceMovedS } from './unit.js';

/** The errors and warnings that stay until CLEAR or the next fill. The others follow their sensors. */
export const LATCHED = (ERRORS & ~Status.TOO_WARM) | Status.WARN_FILLT | Status.WARN_CANCEL | Status.WARN_NOGAS;

const FLAG_OF: Readonly<Record<FillStatus, number>> = {
  OK: 0,
  CANCELLED: Status.WARN_CANCEL,
  UNDERFULL: Status.UNDERFULL,
  OVERFULL: Status.OVERFULL,
  MANF_ERR: Status.MANF_ERR,
  FILL_ABTD: Status.FILL_ABTD,
  MISSED_FILL: Status.MISSED_FILL,
};

export function beginFill({ state }: Draft, detector: Detector, kind: FillKind): void {
  clear(detector, LATCHED);
  set(detector, Status.PURGING);
  set(detector, Status.SCHEDFILL, kind === 'scheduled');
  detector.fill = { kind, startAtMs: state.time.wallMs };
  detector.beganMonoMs = state.time.monoMs;
  detector.sawGas = false;
  detector.retry = null;
}

export function openValve(draft: Draft, detector: Detector): void {
  clear(detector, Status.PURGING);
  set(detector, Status.FILLING | Status.VALVE_IN);
  markOpened(draft, detector);
  detector.fill &&= { ...detector.fill, startAtMs: draft.state.time.wallMs };
}

/** Shuts the valve and records the outcome. It does nothing to a detector that is not in a fill. */
export function endFill(draft: Draft, detector: Detector, status: FillStatus, reason = ''): void {
  const { fill } = detector;
  if (!fill || !has(detector, IN_FILL)) return;
  const wasOpen = has(detector, Status.FILLING);
  const durationS = wasOpen ? Math.round(sinceMovedS(draft, detector) * 10) / 10 : 0;
  clear(detector, IN_FILL | Status.VALVE_IN);
  if (wasOpen) {
    beginClosing(draft, detector);
    detector.closedAtMs = draft.state.time.wallMs;
  }
  // Only a good fill has anything left to prove in its closure delay.
  if (status !== 'OK') detector.fill = null;
  record(draft, detector, { ...fill, durationS, status, reason });
}

/** Ends a fill that a power or I/O failure cut short, and plans its retry. */
export function loseFill(draft: Draft, detector: Detector, reason: string): void {
  if (!detector.fill || !has(detector, IN_FILL)) return;
  planRetry(draft, detector, detector.fill.kind);
  endFill(draft, detector, 'FILL_ABTD', reason);
}

/** Records a planned fill that will not take place, and plans the one after it. */
export function skipFill(
  draft: Draft,
  detector: Detector,
  planned: PlannedFill,
  status: FillStatus,
  reason: string,
): void {
  const { wallMs } = draft.state.time;
  const startAtMs = Math.min(dueAtMs(planned), wallMs);
  record(draft, detector, { kind: planned.kind, startAtMs, durationS: 0, status, reason });
  if (planned === detector.retry) detector.retry = null;
  else planFromPresets(draft, detector, planned.kind === 'scheduled' ? Math.max(planned.slotAtMs, wallMs) : wallMs);
  if (status === 'MISSED_FILL') planRetry(draft, detector, planned.kind);
}

/** Takes back the OK of a fill whose closure delay showed that it was not. */
export function amendFill(draft: Draft, detector: Detector, status: FillStatus, reason: string): void {
  if (detector.fill && detector.last) publish(draft, detector, { ...detector.last, status, reason });
  detector.fill = null;
}

function record(draft: Draft, detector: Detector, outcome: Omit<FillRecord, 'position' | 'serial'>): void {
  publish(draft, detector, {
    position: detector.config.position,
    serial: (detector.last?.serial ?? 0) + 1,
    ...outcome,
  });
}

function publish(draft: Draft, detector: Detector, fillRecord: FillRecord): void {
  set(detector, FLAG_OF[fillRecord.status]);
  detector.last = fillRecord;
  detector.lastStatus = detector.status;
  draft.events.push({ kind: 'fill', record: fillRecord });
}
