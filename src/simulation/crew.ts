// The people of a simulated run: some give commands at random, and a shift comes round to put things back.
import type { ArrayConfig, DetectorConfig } from '../autofill/config/array.js';
import type { Action, Request } from '../autofill/cycle/requests.js';
import type { CycleState, Detector } from '../autofill/cycle/state.js';
import { BUSY, Condition, ERRORS, has, hasCondition, Status, WARNINGS } from '../autofill/cycle/status.js';
import { at, groupBy, wrapIndex } from '../common/collections.js';
import { MINUTE_MS } from '../common/units.js';
import { offsetMs } from '../common/zone.js';
import type { Dice } from './random-choices.js';

const DAY_MIN = 24 * 60;
/** Thresholds that lie between the simulator's coldest gas and its liquid. */
const SOUND_THRESHOLD_MV = [-150, -50] as const;

/** Mostly one that is in a fill or has something unusual planned, since that is where faults hide. */
export function pickDetector(dice: Dice, { detectors }: CycleState): Detector {
  const busy = detectors.filter((detector) => has(detector, BUSY));
  const unusual = detectors.filter(
    (each) => has(each, ERRORS | Status.AVOIDED) || each.retry || each.next?.kind === 'manual' || each.next?.delayMin,
  );
  if (busy.length > 0 && dice.chance(0.7)) return dice.pick(busy);
  return dice.pick(unusual.length > 0 && dice.chance(0.5) ? unusual : detectors);
}

export function randomRequest(dice: Dice, state: CycleState, zone: string): Request {
  if (dice.chance(0.03)) {
    return { to: 'switches', switches: { [dice.pick(['enableBs', 'enableKey', 'enableLog'])]: dice.chance(0.3) } };
  }
  const { position, manifold } = pickDetector(dice, state).config;
  if (dice.chance(0.03)) return { to: 'manifold', index: manifold, referenceMv: dice.whole(...SOUND_THRESHOLD_MV) };
  const scope = dice.next();
  const positions = state.detectors
    .filter(({ config }) => scope < 0.02 || (scope < 0.2 ? config.manifold === manifold : config.position === position))
    .map(({ config }) => config.position);
  const { wallMs } = state.time;
  const nowMin = Math.floor((wallMs + offsetMs(zone, wallMs)) / MINUTE_MS);
  return { to: 'detectors', positions, action: randomAction(dice, nowMin) };
}

function randomAction(dice: Dice, nowMin: number): Action {
  // About now, in the hours when daylight saving changes, or any time.
  const minute = (): number =>
    dice.pick([wrapIndex(nowMin, dice.whole(-1, 15), DAY_MIN), 15 * dice.whole(0, 12), dice.whole(0, DAY_MIN - 1)]);
  const times = Array.from({ length: dice.whole(0, 4) }, minute);
  const plain = (['fill', 'cancel', 'cancel', 'avoid', 'unavoid', 'clear', 'insert', 'remove'] as const).map(
    (kind) => ({ kind }),
  );
  return dice.pick<Action>([
    ...plain,
    { kind: 'fill', minuteOfDay: minute() },
    { kind: 'fill', evenIfWarm: true },
    { kind: 'delay', minutes: dice.whole(1, 20) },
    { kind: 'delay', minutes: dice.whole(1, 60) },
    { kind: 'timeout', seconds: 60 * dice.anyScale(1, 60) },
    { kind: 'threshold', mv: dice.whole(...SOUND_THRESHOLD_MV) },
    { kind: 'preset', add: dice.chance(0.5), times },
  ]);
}

/** The source with a few slips and changes of mind. Rewiring is to another exhaust valve on the same card. */
export function editedSource(dice: Dice, source: ArrayConfig): ArrayConfig {
  const { exhaustValves } = source;
  const edit = (config: DetectorConfig): Partial<DetectorConfig> => {
    const alike = exhaustValves.flatMap(({ card }, index) =>
      card === exhaustValves[config.exhaust]?.card ? [index] : [],
    );
    return dice.pick([
      { info: 'renamed' },
      { maxFillS: config.maxFillS + 60 },
      { referenceMv: dice.whole(...SOUND_THRESHOLD_MV) },
      {
        presets: [dice.whole(0, DAY_MIN / 3 - 1)].flatMap((first) => [
          first,
          first + DAY_MIN / 3,
          first + (2 * DAY_MIN) / 3,
        ]),
      },
      alike.length > 0 ? { exhaust: dice.pick(alike) } : {},
    ]);
  };
  const share = dice.pick([0, 0.05, 0.3]);
  return {
    ...source,
    detectors: source.detectors.map((config) => (dice.chance(share) ? { ...config, ...edit(config) } : config)),
  };
}

/** What a shift does to one detector: it refills after a failure, and undoes most of what was done at random. */
function tidyDetector(dice: Dice, detector: Detector, array: ArrayConfig, index: number): Action[] {
  const { config } = detector;
  const usual = at(array.detectors, index);
  if (!usual.present) return config.present && dice.chance(0.3) ? [{ kind: 'avoid' }, { kind: 'remove' }] : [];
  const actions: Action[] = config.present ? [] : [{ kind: 'insert' }];
  if (config.maxFillS !== usual.maxFillS) actions.push({ kind: 'timeout', seconds: usual.maxFillS });
  if (config.presets.join() !== usual.presets.join() && dice.chance(0.2)) {
    actions.push({ kind: 'preset', add: false, times: usual.presets });
  }
  if (!config.present || has(detector, Status.AVOIDED)) actions.push({ kind: 'unavoid' });
  if (has(detector, ERRORS | WARNINGS)) actions.push({ kind: 'clear' });
  const dry = has(detector, ERRORS | Status.SHUTDOWN) || hasCondition(detector, Condition.OVERDUE);
  if (dry) actions.push({ kind: 'fill', evenIfWarm: dice.chance(0.5) });
  return actions;
}

/** A shift's round, with one command for all the detectors that need the same. */
export function tidyRequests(dice: Dice, state: CycleState, array: ArrayConfig): Request[] {
  const order = ['insert', 'timeout', 'preset', 'avoid', 'remove', 'unavoid', 'clear', 'fill'];
  const needs = state.detectors.flatMap((detector, index) =>
    tidyDetector(dice, detector, array, index).map((action) => ({ action, position: detector.config.position })),
  );
  needs.sort((a, b) => order.indexOf(a.action.kind) - order.indexOf(b.action.kind));
  const requests: Request[] = [...groupBy(needs, ({ action }) => JSON.stringify(action)).values()].map((group) => ({
    to: 'detectors',
    positions: group.map(({ position }) => position),
    action: at(group, 0).action,
  }));
  if (Object.values(state.general.switches).includes(false)) {
    requests.push({ to: 'switches', switches: { enableBs: true, enableKey: true, enableLog: true } });
  }
  return requests;
}
