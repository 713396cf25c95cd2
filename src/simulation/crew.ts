// The people of a simulated run: some give commands at random, and a shift comes round to put things back.
import type { ArrayConfig, DetectorConfig } from '../autofill/config/array.js';
import type { Action, Request } from '../autofill/cycle/requests.js';
import type { CycleState, Detector } from '../autofill/cycle/state.js';
import { BUSY, Condition, ERRORS, has, hasCondition, Status, WARNINGS } from '../autofill/cycle/status.js';
import { at, groupBy, wrapIndex } from '../common/collections.js';
import { MINUTE_MS } from '../common/units.js';
import { offsetMs } from '../common/zone.js';
import type { RandomChoices } from './random-choices.js';

const DAY_MIN = 24 * 60;
/** Thresholds that lie between the simulator's coldest gas and its liquid. */
const SOUND_THRESHOLD_MV = [-150, -50] as const;

/** Mostly one that is in a fill or has something unusual planned, since that is where faults hide. */
export function pickDetector(random: RandomChoices, { detectors }: CycleState): Detector {
  const busy = detectors.filter((detector) => has(detector, BUSY));
  const unusual = detectors.filter(
    (each) => has(each, ERRORS | Status.AVOIDED) || each.retry || each.next?.kind === 'manual' || each.next?.delayMin,
  );
  if (busy.length > 0 && random.chance(0.7)) return random.pick(busy);
  return random.pick(unusual.length > 0 && random.chance(0.5) ? unusual : detectors);
}

export function randomRequest(random: RandomChoices, state: CycleState, zone: string): Request {
  if (random.chance(0.03)) {
    return { to: 'switches', switches: { [random.pick(['enableBs', 'enableKey', 'enableLog'])]: random.chance(0.3) } };
  }
  const { position, manifold } = pickDetector(random, state).config;
  if (random.chance(0.03)) return { to: 'manifold', index: manifold, referenceMv: random.whole(...SOUND_THRESHOLD_MV) };
  const scope = random.next();
  const positions = state.detectors
    .filter(({ config }) => scope < 0.02 || (scope < 0.2 ? config.manifold === manifold : config.position === position))
    .map(({ config }) => config.position);
  const { wallMs } = state.time;
  const nowMin = Math.floor((wallMs + offsetMs(zone, wallMs)) / MINUTE_MS);
  return { to: 'detectors', positions, action: randomAction(random, nowMin) };
}

function randomAction(random: RandomChoices, nowMin: number): Action {
  // About now, in the hours when daylight saving changes, or any time.
  const minute = (): number =>
    random.pick([
      wrapIndex(nowMin, random.whole(-1, 15), DAY_MIN),
      15 * random.whole(0, 12),
      random.whole(0, DAY_MIN - 1),
    ]);
  const times = Array.from({ length: random.whole(0, 4) }, minute);
  const plain = (['fill', 'cancel', 'cancel', 'avoid', 'unavoid', 'clear', 'insert', 'remove'] as const).map(
    (kind) => ({ kind }),
  );
  return random.pick<Action>([
    ...plain,
    { kind: 'fill', minuteOfDay: minute() },
    { kind: 'fill', evenIfWarm: true },
    { kind: 'delay', minutes: random.whole(1, 20) },
    { kind: 'delay', minutes: random.whole(1, 60) },
    { kind: 'timeout', seconds: 60 * random.anyScale(1, 60) },
    { kind: 'threshold', mv: random.whole(...SOUND_THRESHOLD_MV) },
    { kind: 'preset', add: random.chance(0.5), times },
  ]);
}

/** The source with a few slips and changes of mind. Rewiring is to another exhaust valve on the same card. */
export function editedSource(random: RandomChoices, source: ArrayConfig): ArrayConfig {
  const { exhaustValves } = source;
  const edit = (config: DetectorConfig): Partial<DetectorConfig> => {
    const alike = exhaustValves.flatMap(({ card }, index) =>
      card === exhaustValves[config.exhaust]?.card ? [index] : [],
    );
    return random.pick([
      { info: 'renamed' },
      { maxFillS: config.maxFillS + 60 },
      { referenceMv: random.whole(...SOUND_THRESHOLD_MV) },
      {
        presets: [random.whole(0, DAY_MIN / 3 - 1)].flatMap((first) => [
          first,
          first + DAY_MIN / 3,
          first + (2 * DAY_MIN) / 3,
        ]),
      },
      alike.length > 0 ? { exhaust: random.pick(alike) } : {},
    ]);
  };
  const share = random.pick([0, 0.05, 0.3]);
  return {
    ...source,
    detectors: source.detectors.map((config) => (random.chance(share) ? { ...config, ...edit(config) } : config)),
  };
}

/** What a shift does to one detector: it refills after a failure, and undoes most of what was done at random. */
function tidyDetector(random: RandomChoices, detector: Detector, array: ArrayConfig, index: number): Action[] {
  const { config } = detector;
  const usual = at(array.detectors, index);
  if (!usual.present) return config.present && random.chance(0.3) ? [{ kind: 'avoid' }, { kind: 'remove' }] : [];
  const actions: Action[] = config.present ? [] : [{ kind: 'insert' }];
  if (config.maxFillS !== usual.maxFillS) actions.push({ kind: 'timeout', seconds: usual.maxFillS });
  if (config.presets.join() !== usual.presets.join() && random.chance(0.2)) {
    actions.push({ kind: 'preset', add: false, times: usual.presets });
  }
  if (!config.present || has(detector, Status.AVOIDED)) actions.push({ kind: 'unavoid' });
  if (has(detector, ERRORS | WARNINGS)) actions.push({ kind: 'clear' });
  const dry = has(detector, ERRORS | Status.SHUTDOWN) || hasCondition(detector, Condition.OVERDUE);
  if (dry) actions.push({ kind: 'fill', evenIfWarm: random.chance(0.5) });
  return actions;
}

/** A shift's round, with one command for all the detectors that need the same. */
export function tidyRequests(random: RandomChoices, state: CycleState, array: ArrayConfig): Request[] {
  const order = ['insert', 'timeout', 'preset', 'avoid', 'remove', 'unavoid', 'clear', 'fill'];
  const needs = state.detectors.flatMap((detector, index) =>
    tidyDetector(random, detector, array, index).map((action) => ({ action, position: detector.config.position })),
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
