import { MINUTE_MS, SECOND_MS } from '../../common/units.js';
import { type Channel, MAX_PRESETS } from '../config/array.js';
import type { Draft } from './draft.js';
import { clearLatched } from './fill.js';
import { whyValvesStayShut } from './holds.js';
import { dueAtMs, nextOccurrence, planAfresh, soonestFill } from './schedule.js';
import {
  type Avoidance,
  type CycleState,
  type Detector,
  detectorAt,
  isAnyFillRunning,
  type Pause,
  replaced,
  type Switches,
} from './state.js';
import { BUSY, clear, Condition, has, IN_FILL, set, setCondition, Status } from './status.js';
import { exchange, type Label, putIn, relabel } from './swaps.js';
import { endFailure } from './tanks.js';
import { allowWarmFill, isHalfWarm } from './warmth.js';

export const MAX_DELAY_MIN = 60;

interface FillAction {
  kind: 'fill';
  minuteOfDay?: number;
  /** The person knows that the crystal is half warm. */
  evenIfWarm?: boolean;
  /** The person knows that a relay on the manifold is stuck on. */
  forced?: boolean;
}

/** What an operator can ask for one detector. */
export type Action =
  | FillAction
  | { kind: 'delay'; minutes: number }
  | { kind: 'timeout'; seconds: number }
  | { kind: 'threshold'; mv: number }
  | { kind: 'preset'; add: boolean; times: number[] }
  | { kind: 'interval'; minutes: number }
  | { kind: 'avoid'; why?: Omit<Avoidance, 'sinceAtMs'> }
  | ({ kind: 'insert' | 'swap' | 'label' } & Label)
  | { kind: 'unavoid' | 'clear' | 'cancel' | 'remove' };

export type Request =
  | { to: 'detectors'; positions: number[]; action: Action }
  | { to: 'manifold'; index: number; referenceMv: number }
  | { to: 'switches'; switches: Partial<Switches> }
  | { to: 'exchange'; positions: [number, number] }
  /** Null ends the pause. */
  | { to: 'pause'; pause: (Pick<Pause, 'by' | 'reason'> & { minutes: number }) | null }
  /** A person says that this tank is full again. */
  | { to: 'tank'; name: string }
  /** Holds the fills back for a while, with one output on or none. */
  | { to: 'test'; output: Channel | null; seconds: number };

export interface Reply {
  done: number[];
  /** Each reason reads on from the position: `12` `is avoided`. */
  refused: { position: number; reason: string }[];
}

export function applyRequest(draft: Draft, request: Request): Reply {
  const { state } = draft;
  const reply: Reply = { done: [], refused: [] };
  if (request.to === 'switches') {
    state.general = { ...state.general, switches: { ...state.general.switches, ...request.switches } };
  } else if (request.to === 'test') {
    const reason = whyValvesStayShut(state) ?? whyBusy(state);
    if (reason !== undefined) reply.refused.push({ position: 0, reason });
    else state.test = { output: request.output, untilMonoMs: state.time.monoMs + request.seconds * SECOND_MS };
  } else if (request.to === 'pause') {
    const [{ pause }, { wallMs }] = [request, state.time];
    const period = { sinceAtMs: wallMs, untilAtMs: wallMs + (pause?.minutes ?? 0) * MINUTE_MS };
    state.general = { ...state.general, pause: pause ? { by: pause.by, reason: pause.reason, ...period } : undefined };
  } else if (request.to === 'tank') {
    endFailure(draft, request.name);
  } else if (request.to === 'exchange') {
    const refusal = exchange(draft, request.positions);
    if (refusal) reply.refused.push(refusal);
    else reply.done.push(...request.positions);
  } else if (request.to === 'manifold') {
    const manifold = state.manifolds[request.index];
    if (manifold) manifold.config = { ...manifold.config, referenceMv: request.referenceMv };
  } else {
    for (const position of request.positions) {
      const detector = detectorAt(state, position);
      const reason = detector ? act(draft, detector, request.action) : 'not wired in this configuration';
      if (reason === undefined) reply.done.push(position);
      else reply.refused.push({ position, reason });
    }
  }
  return reply;
}

function whyBusy(state: CycleState): string | undefined {
  if (state.general.pause) return 'all valves are kept shut by a PAUSE';
  if (state.test) return 'another test is running';
  return isAnyFillRunning(state) ? 'a fill or its closure delay is running' : undefined;
}

/** Whether the detector is avoided once the requests of this step are obeyed. */
function isAvoided(detector: Detector): boolean {
  return has(detector, Status.AVOIDED) !== has(detector, Status.TOG_AVOID);
}

/** Does what is asked, or returns the reason for leaving the detector as it was. */
function act(draft: Draft, detector: Detector, action: Action): string | undefined {
  const { config } = detector;
  if (action.kind === 'swap') return putIn(draft, detector, action);
  if (config.present === (action.kind === 'insert')) return config.present ? 'already occupied' : 'empty';
  switch (action.kind) {
    case 'fill':
      return fill(draft, detector, action);
    case 'delay':
      return delay(draft, detector, action.minutes);
    case 'preset':
      if (action.add && config.everyMin !== undefined) return 'filled at an interval, so give the times without ADD';
      return preset(draft, detector, action.add ? [...config.presets, ...action.times] : action.times);
    case 'insert':
      return putIn(draft, detector, action);
    case 'label':
      return relabel(draft, detector, action);
    case 'interval':
      detector.config = { ...config, presets: [], everyMin: action.minutes };
      if (!isAvoided(detector)) planAfresh(draft, detector);
      break;
    case 'cancel':
      return cancel(detector);
    case 'remove':
      return remove(draft, detector);
    case 'timeout':
      detector.config = { ...config, maxFillS: action.seconds };
      break;
    case 'threshold':
      detector.config = { ...config, referenceMv: action.mv };
      break;
    case 'avoid':
      set(detector, Status.TOG_AVOID, !has(detector, Status.AVOIDED));
      clear(detector, Status.SHUTDOWN);
      // An AVOID of a detector that is already out of service is the person's word that it was waiting for.
      detector.outOfService = null;
      detector.avoidance = action.why && { ...action.why, sinceAtMs: draft.state.time.wallMs };
      clearLatched(detector, true);
      break;
    case 'unavoid':
      set(detector, Status.TOG_AVOID, has(detector, Status.AVOIDED));
      break;
    case 'clear':
      clearLatched(detector, true);
      if (!detector.biasOn) clear(detector, Status.SHUTDOWN);
  }
  return undefined;
}

/** FILL 12:30 typed at 12:30:20 means now, not tomorrow. */
export function namedFillAtMs(zone: string, minuteOfDay: number, wallMs: number): number {
  return Math.max(nextOccurrence(zone, [minuteOfDay], wallMs - MINUTE_MS) ?? wallMs, wallMs);
}

function fill({ state, settings }: Draft, detector: Detector, action: FillAction): string | undefined {
  const { minuteOfDay } = action;
  if (isAvoided(detector)) return 'avoided (UNAVOID first)';
  if (minuteOfDay === undefined && has(detector, IN_FILL)) return 'already being filled';
  if (isHalfWarm(settings, detector)) {
    if (!action.evenIfWarm) return 'half warm, so FILL it by itself and then confirm';
    allowWarmFill(detector);
  }
  // A fill asked for now is a person's word that this valve may be fed again.
  if (minuteOfDay === undefined) setCondition(detector, Condition.STUCK_OPEN, false);
  const { wallMs } = state.time;
  const slotAtMs = minuteOfDay === undefined ? wallMs : namedFillAtMs(settings.timezone, minuteOfDay, wallMs);
  detector.next = { kind: 'manual', slotAtMs, delayMin: 0, ...(action.forced && { forced: true }) };
  detector.retry = null;
  return undefined;
}

function delay({ state }: Draft, detector: Detector, minutes: number): string | undefined {
  if (isAvoided(detector)) return 'avoided';
  const planned = soonestFill(detector);
  if (!planned) return 'no fill is scheduled';
  if (planned.delayMin + minutes > MAX_DELAY_MIN) {
    return `already delayed by ${planned.delayMin} min, and the limit is ${MAX_DELAY_MIN}`;
  }
  // A fill that is due but waits for a closure delay is delayed from now.
  const overdueMs = Math.max(0, state.time.wallMs - dueAtMs(planned));
  const delayed = { ...planned, slotAtMs: planned.slotAtMs + overdueMs, delayMin: planned.delayMin + minutes };
  detector[planned === detector.retry ? 'retry' : 'next'] = delayed;
  return undefined;
}

function preset(draft: Draft, detector: Detector, times: readonly number[]): string | undefined {
  const presets = [...new Set(times)].sort((a, b) => a - b);
  if (presets.length > MAX_PRESETS) return `that would make ${presets.length} presets, and the limit is ${MAX_PRESETS}`;
  detector.config = { ...detector.config, presets, everyMin: undefined };
  if (!isAvoided(detector)) planAfresh(draft, detector);
  return undefined;
}

function cancel(detector: Detector): string | undefined {
  const planned = soonestFill(detector);
  const pending = planned !== null && (planned.kind !== 'scheduled' || planned.delayMin > 0);
  if (!pending && !has(detector, IN_FILL)) return 'no fill is running, delayed or asked for';
  set(detector, Status.REQ_CANCEL);
  return undefined;
}

function remove({ state }: Draft, detector: Detector): string | undefined {
  if (!has(detector, Status.AVOIDED) || !isAvoided(detector)) return 'not avoided (AVOID first)';
  if (has(detector, BUSY)) return 'its valve is still closing';
  Object.assign(
    detector,
    replaced(detector, { ...detector.config, present: false, serial: undefined }, state.time.wallMs),
  );
  return undefined;
}
