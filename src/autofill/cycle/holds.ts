// What holds every fill back: an interlock, a pause, or a test of the wiring. A fill that is held is not missed, but follows.
import { MINUTE_MS, SECOND_MS } from '../../common/units.js';
import type { InterlockConfig } from '../config/settings.js';
import { suppliesLiquid } from './dewars.js';
import type { Draft, Inputs } from './draft.js';
import { endFill } from './fill.js';
import { dueAtMs, planFromPresets } from './schedule.js';
import type { CycleState, Detector, InterlockState } from './state.js';
import { has, IN_FILL } from './status.js';

/** A contact that chatters must not start and stop the valves with it. */
const HEALTHY_FOR_MS = 2 * SECOND_MS;
/** One lost reply does not stop a fill. This is as long as it takes to lose a module. */
const UNREAD_FOR_MS = 2 * SECOND_MS;

export const isInterlocked = ({ interlocks }: CycleState): boolean =>
  interlocks.some(({ trouble }) => trouble !== null);

export function whyValvesStayShut(state: CycleState): string | undefined {
  if (state.manual) return 'a manual key is turned';
  return isInterlocked(state) ? 'an interlock keeps every valve shut' : undefined;
}

/** A clock that was set back while nothing ran must not make a pause longer, so that ends it too. */
function endPause({ state, events }: Draft): void {
  const [{ pause }, { wallMs }] = [state.general, state.time];
  if (!pause || (wallMs < pause.untilAtMs && wallMs > pause.sinceAtMs - MINUTE_MS)) return;
  state.general = { ...state.general, pause: undefined };
  events.push({ kind: 'note', text: 'The pause is over, and the fills that fell due now follow' });
}

export function readHolds(draft: Draft, inputs: Inputs): void {
  const { state, settings } = draft;
  endPause(draft);
  if (state.test && state.time.monoMs >= state.test.untilMonoMs) state.test = null;
  if (settings.interlocks.length > 0)
    state.interlocks = settings.interlocks.map((config, index) =>
      readInterlock(state, config, state.interlocks[index], inputs),
    );
  if (whyValvesStayShut(state) !== undefined) state.test &&= { ...state.test, output: null };
  // No fill begins on a reading that is no longer fresh, though that alone is not yet an alarm.
  const isUnsure = settings.interlocks.some((config) => inputs.input(config) === null) && !suppliesLiquid(state);
  state.held = isInterlocked(state) || isUnsure || state.test !== null || state.general.pause !== undefined;
}

function readInterlock(
  state: CycleState,
  config: InterlockConfig,
  before: InterlockState | undefined,
  inputs: Inputs,
): InterlockState {
  const [on, { monoMs }] = [inputs.input(config), state.time];
  const isNeeded = suppliesLiquid(state) || Boolean(state.test?.output);
  const isLost =
    !before || before.trouble !== null || !inputs.works(config) || (isNeeded && inputs.ageMs(config) > UNREAD_FOR_MS);
  // While it is in trouble, one lost reply does not change what the trouble is called.
  if (on === null && isLost)
    return { trouble: inputs.works(config) ? (before?.trouble ?? 'unreadable') : 'unreadable', troubleMonoMs: monoMs };
  if (on !== null && on !== config.healthyWhenOn) return { trouble: 'unhealthy', troubleMonoMs: monoMs };
  return before && monoMs - before.troubleMonoMs < HEALTHY_FOR_MS
    ? before
    : { trouble: null, troubleMonoMs: -Infinity };
}

/** The fill that is stopped or falls due becomes the detector's retry, which waits for as long as it must, also through a restart. */
export function holdBack(draft: Draft, detector: Detector): void {
  const [{ state, settings }, { fill, next }] = [draft, detector];
  const { wallMs } = state.time;
  if (fill && has(detector, IN_FILL)) {
    const name = settings.interlocks.find((_, index) => state.interlocks[index]?.trouble)?.name;
    detector.retry = { kind: 'retry', slotAtMs: wallMs, delayMin: 0, ...(fill.forced && { forced: true }) };
    if (name === undefined && state.general.pause)
      endFill(draft, detector, 'CANCELLED', 'stopped by PAUSE, to be repeated');
    else endFill(draft, detector, 'FILL_ABTD', `stopped by the interlock ${name ?? ''}`.trim());
  } else if (next && dueAtMs(next) <= wallMs) {
    const isWaiting = detector.retry !== null && dueAtMs(detector.retry) <= wallMs;
    if (!isWaiting) detector.retry = next;
    planFromPresets(draft, detector);
  }
}
