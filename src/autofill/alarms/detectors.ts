import { at, groupBy, median } from '../../common/collections.js';
import { HOUR_MS, SECOND_MS, secondsText, spanText } from '../../common/units.js';
import { listed } from '../../common/words.js';
import { isoIn } from '../../common/zone.js';
import { cardName, type Channel, manifoldLetter } from '../config/array.js';
import type { FillSettings } from '../config/settings.js';
import { overdueAfterMs } from '../cycle/overdue.js';
import { soonestFill } from '../cycle/schedule.js';
import {
  type CycleState,
  type Detector,
  type FillStatus,
  type OutOfService,
  presentDetectors,
} from '../cycle/state.js';
import { BUSY, Condition, type Flag, has, hasCondition, hasFlag, Status } from '../cycle/status.js';
import { tankPercent, tanksInUse, tanksOf } from '../cycle/tanks.js';
import { usualS } from '../cycle/unit.js';
import type { Alarm } from './alarm.js';
import { CAUSES } from './causes.js';

export const OUT_OF_SERVICE = 'OUT_OF_SERVICE';

interface Rule extends Pick<Alarm, 'kind' | 'state' | 'causes'> {
  /** What is wrong with this detector, if anything. */
  text: (detector: Detector, state: CycleState, settings: FillSettings) => string | undefined;
}

function flagged(kind: Flag, state: Alarm['state'], causes: Alarm['causes'], text: Rule['text']): Rule {
  return {
    kind,
    state,
    causes,
    text: (detector, ...rest) => (hasFlag(detector, kind) ? text(detector, ...rest) : undefined),
  };
}

/** The recorded outcome speaks for itself, so an alarm can never disagree with the history. */
function recorded(status: FillStatus, lead: string, otherwise: string): Rule['text'] {
  return ({ last }, _, { timezone }) =>
    last?.status === status ? `${lead} at ${isoIn(timezone, last.startAtMs).slice(11, 16)}: ${last.reason}` : otherwise;
}

const manifoldIsOverfull = ({ config }: Detector, state: CycleState): boolean =>
  has(state.manifolds[config.manifold] ?? { status: 0 }, Status.OVERFULL);

const NOT_FILLED: Readonly<Record<Exclude<OutOfService, 'bias shutdown'>, string>> = {
  'first start': 'not in service since the first start, so not filled',
  'new driver': 'not in service since the driver was changed, so not filled',
  inserted: 'not in service since it was inserted, so not filled',
  moved: 'not in service since it was moved here, so not filled',
  rewired: 'taken out of service by DGEN, as its wiring changed',
};

function outOfService(state: Alarm['state'], ...causes: (keyof typeof NOT_FILLED)[]): Rule {
  const text: Rule['text'] = (detector) => {
    const cause = causes.find((each) => each === detector.outOfService);
    return cause && NOT_FILLED[cause];
  };
  return { kind: OUT_OF_SERVICE, state, causes: CAUSES.outOfService, text };
}

function shutdownText(detector: Detector): string | undefined {
  if (!has(detector, Status.SHUTDOWN))
    return detector.outOfService === 'bias shutdown'
      ? 'bias shutdown is over, but it is avoided until UNAVOID'
      : undefined;
  return has(detector, Status.AVOIDED)
    ? 'bias shutdown: warm, and avoided until UNAVOID'
    : 'bias shutdown: warm, with fills on';
}

function overfullText(detector: Detector, state: CycleState, settings: FillSettings): string | undefined {
  const shut = 'overfull: liquid with the valve shut';
  const letter = manifoldLetter(detector.config.manifold);
  const stuck = hasCondition(detector, Condition.STUCK_OPEN) ? `, so manifold ${letter} waits for CLEAR` : '';
  return `${recorded('OVERFULL', 'overfull', shut)(detector, state, settings) ?? shut}${stuck}`;
}

const RULES: readonly Rule[] = [
  flagged('OVERFULL', 'FILL_ERR', CAUSES.overfull, overfullText),
  flagged('MANF_ERR', 'FILL_ERR', CAUSES.overfull, (detector, state) =>
    manifoldIsOverfull(detector, state)
      ? `manifold ${manifoldLetter(detector.config.manifold)} overfull: liquid with its outlet shut`
      : undefined,
  ),
  flagged('MANF_ERR', 'FILL_ERR', CAUSES.underfull, (detector, state, settings) =>
    manifoldIsOverfull(detector, state)
      ? undefined
      : recorded('MANF_ERR', 'not filled', 'its manifold had a fault')(detector, state, settings),
  ),
  flagged('UNDERFULL', 'FILL_ERR', CAUSES.underfull, (detector, ...rest) =>
    has(detector, Status.MANF_ERR) ? undefined : recorded('UNDERFULL', 'underfull', 'underfull')(detector, ...rest),
  ),
  flagged('FILL_ABTD', 'FILL_ERR', CAUSES.aborted, recorded('FILL_ABTD', 'fill aborted', 'fill aborted')),
  flagged(
    'MISSED_FILL',
    'FILL_ERR',
    CAUSES.missed,
    recorded('MISSED_FILL', 'fill missed', 'fill overdue in manual mode'),
  ),
  flagged('TOO_WARM', 'FILL_ERR', CAUSES.warm, (_, __, settings) => `PT100 above ${settings.pt100AlarmAboveK} K`),
  flagged(
    'HALF_WARM',
    'FILL_ERR',
    CAUSES.halfWarm,
    (_, __, settings) =>
      `half warm (above ${settings.pt100HalfWarmAboveK} K), so it is filled only if you confirm a FILL`,
  ),
  flagged('SUSPECT', 'FILL_ERR', CAUSES.suspect, recorded('SUSPECT', 'may not be full', 'may not be full')),
  flagged('OVERDUE', 'FILL_ERR', CAUSES.overdue, ({ config }, { manifolds }, settings) => {
    const limitMs = overdueAfterMs(settings, config, at(manifolds, config.manifold).config);
    const limit = limitMs >= 2 * HOUR_MS ? `${Math.floor(limitMs / HOUR_MS)} h` : spanText(limitMs / SECOND_MS);
    return `overdue: no good fill for more than ${limit}`;
  }),
  { kind: 'SHUTDOWN', state: 'BIAS_SHD', causes: CAUSES.warm, text: shutdownText },
  // A detector that was being kept cold is in more danger than one that never has been.
  outOfService('FILL_ERR', 'moved', 'rewired'),
  outOfService('WARNING', 'first start', 'new driver', 'inserted'),
  flagged(
    'CLOCK_BEHIND',
    'WARNING',
    ["the machine's clock: set it, or FILL the detector"],
    () => 'the clock is behind its last good fill, so it may be overdue',
  ),
  flagged('FROZEN', 'WARNING', CAUSES.frozen, () => 'sensor frozen: it repeats one value'),
  flagged('PT100_FROZEN', 'WARNING', CAUSES.frozen, () => 'PT100 frozen: it repeats one value'),
  flagged('WARN_RANGE', 'WARNING', CAUSES.range, () => 'sensor out of range'),
  flagged(
    'WARN_NOGAS',
    'WARNING',
    CAUSES.noGas,
    (_, __, settings) => `no gas within ${settings.gasWithinS} s of opening`,
  ),
  flagged('WARN_FILLT', 'WARNING', CAUSES.duration, (detector) => {
    const [last, usual] = [detector.last?.durationS ?? 0, usualS(detector) ?? 0];
    return `last fill took ${secondsText(last)} s, usually ${secondsText(usual)} s`;
  }),
  flagged('WARN_CANCEL', 'WARNING', [], () => 'last fill cancelled'),
  flagged('WARN_PT100', 'WARNING', CAUSES.pt100, () => 'PT100 reading is impossible'),
  { kind: 'DRIFT', state: 'WARNING', causes: CAUSES.drift, text: driftText },
  {
    kind: 'UNSCHEDULED',
    state: 'WARNING',
    causes: ['no preset times: give some with PRESET, or AVOID the detector'],
    text: (detector) =>
      has(detector, Status.AVOIDED | BUSY) || soonestFill(detector) ? undefined : 'no fill is scheduled',
  },
];

/** An even count, so that unequal gaps between day and night fills cancel. */
const DRIFT = { latest: 4, baseline: 6, ratio: 1.2 };

function driftText(detector: Detector): string | undefined {
  const { recentS } = detector;
  if (has(detector, Status.AVOIDED) || recentS.length < DRIFT.latest + DRIFT.baseline) return undefined;
  const [before, now] = [median(recentS.slice(0, -DRIFT.latest)) ?? 0, median(recentS.slice(-DRIFT.latest)) ?? 0];
  if (now < DRIFT.ratio * before || (recentS.at(-1) ?? 0) < before * Math.sqrt(DRIFT.ratio)) return undefined;
  const { maxFillS } = detector.config;
  return `fills have lengthened from ${secondsText(before)} s to ${secondsText(now)} s (timeout ${maxFillS} s)`;
}

export function detectorAlarms(settings: FillSettings, state: CycleState): Alarm[] {
  const detectors = presentDetectors(state);
  return RULES.flatMap(({ text: textOf, ...rule }) => {
    const troubled = detectors.flatMap((detector) => {
      const text = textOf(detector, state, settings);
      return text === undefined ? [] : [{ detector, text }];
    });
    const all = troubled.map(({ detector }) => detector);
    return [...groupBy(troubled, ({ text }) => text)].map(([text, group]) => {
      const members = group.map(({ detector }) => detector);
      const alarm = { ...rule, positions: members.map(({ config }) => config.position), text };
      return rule.causes === CAUSES.underfull ? { ...alarm, ...suspects(settings, state, text, members, all) } : alarm;
    });
  });
}

/** An empty tank explains everything. Otherwise the tank of a failed purge comes first, unless its gauge clears it. */
function suspects(
  settings: FillSettings,
  state: CycleState,
  text: string,
  members: readonly Detector[],
  troubled: readonly Detector[],
): Pick<Alarm, 'text' | 'causes'> {
  if (/ (is|are) empty$/.test(text)) return { text, causes: CAUSES.emptyTank };
  const purged = members.filter((member) => has(member, Status.MANF_ERR));
  const named =
    tanksOf(settings, state).length > 0
      ? purged.filter(({ config }) => !has(at(state.manifolds, config.manifold), Status.WARN_RANGE))
      : [];
  const tanks = new Set(
    named.flatMap(({ config }) => tanksInUse(settings, state, at(state.manifolds, config.manifold))),
  );
  const ungauged = [...tanks].filter((name) => tankPercent(settings, state, name) === null);
  const card = sharedCard(state, members, troubled);
  const suspect = ungauged.length > 0 ? `an empty ${listed(ungauged, 'or')}` : card;
  const causes = [
    ...(ungauged.length > 0 ? [`${listed(ungauged, 'or')}, whose level is not known`] : []),
    ...(card ? [`${card} or its ribbon cable`] : []),
    ...(purged.length > 0 && !card ? CAUSES.purge : CAUSES.underfull),
  ];
  return { text: suspect ? `${text}; suspect ${suspect}` : text, causes };
}

/**
 * Names a relay card that drives these valves and has failed more than one of them, as that is seldom chance. A card
 * that has opened another valve since then is not at fault.
 */
function sharedCard(
  state: CycleState,
  members: readonly Detector[],
  troubled: readonly Detector[],
): string | undefined {
  const valveOf = (detector: Detector): Channel =>
    has(detector, Status.MANF_ERR) ? at(state.manifolds, detector.config.manifold).config.inlet : detector.config.valve;
  const hasWorked = (card: number, sinceMs: number): boolean =>
    state.detectors.some((other) => {
      const cards = [other.config.valve.card, at(state.manifolds, other.config.manifold).config.inlet.card];
      const { status, startAtMs = 0, durationS = 0 } = other.last ?? {};
      const isFlowing = has(other, Status.FILLING) && has(other, Status.GAS | Status.LIQUID);
      return cards.includes(card) && (isFlowing || (status === 'OK' && startAtMs + durationS * SECOND_MS >= sinceMs));
    });
  const cards = [...groupBy(troubled, (detector) => valveOf(detector).card)].flatMap(([card, group]) => {
    const valves = new Set(group.map((detector) => valveOf(detector).channel));
    const sinceMs = Math.min(...group.map(({ last }) => last?.startAtMs ?? Infinity));
    const isSuspect = valves.size > 1 && members.some((member) => group.includes(member)) && !hasWorked(card, sinceMs);
    return isSuspect ? [cardName(card)] : [];
  });
  return cards.length > 0 ? `shared relay card ${cards.join(', ')}` : undefined;
}
