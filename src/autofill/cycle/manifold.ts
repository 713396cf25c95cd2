import { spanText } from '../../common/units.js';
import { manifoldLetter } from '../config/array.js';
import type { Draft, Inputs } from './draft.js';
import { endFill, openValve, retryAfterTank } from './fill.js';
import type { Detector, Manifold } from './state.js';
import { clear, Condition, has, IN_FILL, set, setCondition, Status } from './status.js';
import { blameTank, emptyTanksText, endFailure, failureOf, mustChangeTank, readsEmpty, tankToOpen } from './tanks.js';
import {
  beginClosing,
  endClosing,
  markOpened,
  ranBlindLongEnough,
  rememberDuration,
  sense,
  sinceMovedS,
} from './unit.js';

const FAULTS = Status.OVERFULL | Status.UNDERFULL;

/** One manifold's turn in a step, after the turns of the detectors that are present on it. */
export function stepManifold(draft: Draft, manifold: Manifold, present: readonly Detector[], inputs: Inputs): void {
  const members = present.filter((detector) => !has(detector, Status.AVOIDED));
  const overfull = present.find((detector) => has(detector, Status.OVERFULL));
  const anyMember = (bits: number): boolean => members.some((member) => has(member, bits));
  sense(draft, manifold, inputs);
  endClosing(draft, manifold, inputs);
  if (has(manifold, Status.FILLING) && anyMember(Status.LIQUID)) manifold.liquidMonoMs = draft.state.time.monoMs;
  set(manifold, Status.OVERRIDE, draft.state.manual);
  set(manifold, Status.DT_OVERF, overfull !== undefined);
  if (members.length === 0) {
    clear(manifold, Status.WARN_RANGE);
    setCondition(manifold, Condition.FROZEN, false);
  }

  // Like a detector's, a manifold's alarms go when they are cleared or when its next fill begins.
  const startsAfresh = anyMember(Status.PURGING) && !has(manifold, Status.VALVE_IN);
  if (startsAfresh || !anyMember(Status.MANF_ERR)) clear(manifold, FAULTS);

  if (has(manifold, Status.LIQUID) && !has(manifold, Status.PURGING)) {
    if (draft.state.manual) beginClosing(draft, manifold);
    else if (!has(manifold, Status.CLOSING) && members.length > 0) overfill(draft, manifold, members);
  }
  if (overfull) abortForOverfullDetector(draft, overfull, members);

  if (anyMember(IN_FILL)) {
    if (!has(manifold, Status.VALVE_IN)) beginPurge(draft, manifold, inputs);
    else if (mustChangeTank(draft, manifold, inputs)) leaveTank(draft, manifold, members);
    else if (has(manifold, Status.PURGING)) watchPurge(draft, manifold, members, inputs);
    if (has(manifold, Status.FILLING)) admitWaiting(draft, members);
  }
  if (has(manifold, Status.VALVE_IN) && !anyMember(IN_FILL)) shutManifold(draft, manifold);
}

export function shutManifold(draft: Draft, manifold: Manifold): void {
  if (has(manifold, Status.VALVE_OUT)) shutOutlet(draft, manifold);
  clear(manifold, Status.VALVE_IN | Status.FILLING);
  manifold.closedAtMs = draft.state.time.wallMs;
}

function overfill(draft: Draft, manifold: Manifold, members: readonly Detector[]): void {
  set(manifold, Status.OVERFULL);
  for (const member of members) {
    set(member, Status.MANF_ERR);
    endFill(draft, member, 'FILL_ABTD', `manifold ${manifoldLetter(manifold.index)} was overfull`);
  }
}

function abortForOverfullDetector(draft: Draft, { config }: Detector, members: readonly Detector[]): void {
  const reason = `detector ${config.position} on its manifold was overfull`;
  for (const member of members) endFill(draft, member, 'FILL_ABTD', reason);
}

/** The spare's own pipe is warm, so the fills begin again with a purge. */
function leaveTank(draft: Draft, { tank = '' }: Manifold, members: readonly Detector[]): void {
  for (const member of members.filter((each) => has(each, IN_FILL))) {
    endFill(draft, member, 'MANF_ERR', `${tank} gave out, so the fill is repeated from the spare`);
    retryAfterTank(draft, member, true, false);
  }
}

function beginPurge(draft: Draft, manifold: Manifold, inputs: Inputs): void {
  manifold.tank = tankToOpen(draft, manifold.index, inputs)?.name;
  set(manifold, Status.PURGING | Status.VALVE_IN | Status.VALVE_OUT);
  markOpened(draft, manifold);
  manifold.inletOpenedMonoMs = draft.state.time.monoMs;
}

function watchPurge(draft: Draft, manifold: Manifold, members: readonly Detector[], inputs: Inputs): void {
  const openS = sinceMovedS(draft, manifold);
  const { maxPurgeS } = manifold.config;
  // With a broken sensor the purge runs for its usual time. The detectors' own sensors then judge their fills.
  if (has(manifold, Status.LIQUID) || ranBlindLongEnough(draft, manifold)) {
    if (has(manifold, Status.LIQUID)) noteLiquid(draft, manifold, openS);
    shutOutlet(draft, manifold);
    set(manifold, Status.FILLING);
  } else if (openS >= maxPurgeS) {
    set(manifold, Status.UNDERFULL);
    blameTank(draft, manifold);
    const empty = emptyTanksText(draft.settings, draft.state, manifold);
    const reason = `no liquid at manifold ${manifoldLetter(manifold.index)} within ${spanText(maxPurgeS)}${empty}`;
    for (const member of members.filter((each) => has(each, IN_FILL))) {
      set(member, Status.UNDERFULL);
      endFill(draft, member, 'MANF_ERR', reason);
      retryAfterTank(draft, member, mustChangeTank(draft, manifold, inputs), true);
    }
  }
}

/** A tank that gives liquid again is not empty, unless its gauge says that this was the last of it. */
function noteLiquid(draft: Draft, manifold: Manifold, openS: number): void {
  const [{ settings, state }, { tank }] = [draft, manifold];
  rememberDuration(manifold, openS);
  manifold.liquidMonoMs = state.time.monoMs;
  if (tank !== undefined && failureOf(state, tank) && !readsEmpty(settings, state, tank)) endFailure(draft, tank);
}

function shutOutlet(draft: Draft, manifold: Manifold): void {
  clear(manifold, Status.PURGING | Status.VALVE_OUT);
  beginClosing(draft, manifold);
}

/** Opens the valves of waiting detectors, longest waiting first, as far as the site's limit allows. */
function admitWaiting(draft: Draft, members: readonly Detector[]): void {
  const waiting = members.filter((member) => has(member, Status.PURGING));
  if (waiting.length === 0) return;
  const open = members.filter((member) => has(member, Status.FILLING)).length;
  const room = (draft.settings.maxFillsPerManifold || Infinity) - open;
  waiting.sort((a, b) => (a.beganMonoMs ?? 0) - (b.beganMonoMs ?? 0));
  for (const member of waiting.slice(0, Math.max(0, room))) openValve(draft, member);
}
