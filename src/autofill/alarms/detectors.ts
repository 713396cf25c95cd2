import { groupBy, median } from '../../common/collections.js';
import { secondsText } from '../../common/units.js';
import { isoIn } from '../../common/zone.js';
import { cardName, manifoldLetter } from '../config/array.js';
import type { FillSettings } from '../config/settings.js';
import { soonestFill } from '../cycle/schedule.js';
import { type CycleState, type Detector, type FillStatus, presentDetectors } from '../cycle/state.js';
import { BUSY, type Flag, has, Status } from '../cycle/status.js';
import { usualS } from '../cycle/unit.js';
import type { Alarm } from './alarm.js';
import { CAUSES } from './causes.js';

interface Rule extends Pick<Alarm, 'kind' | 'state' | 'causes'> {
  /** What is wrong with this detector, if anything. */
  text: (detector: Detector, state: CycleState, settings: FillSettings) => string | undefined;
}

function flagged(kind: Flag, state: Alarm['state'], causes: Alarm['causes'], text: Rule['text']): Rule {
  return {
    kind,
    state,
    causes,
    text: (detector, ...rest) => (has(detector, Status[kind]) ? text(detector, ...rest) : undefined),
  };
}

/** The recorded outcome speaks for itself, so an alarm can never disagree with the history. */
function recorded(status: FillStatus, lead: string, otherwise: string): Rule['text'] {
  return ({ last }, _, { timezone }) =>
    last?.status === status ? `${lead} at ${isoIn(timezone, last.startAtMs).slice(11, 16)}: ${last.reason}` : otherwise;
}

const manifoldIsOverfull = ({ config }: Detector, state: CycleState): boolean =>
  has(state.manifolds[config.manifold] ?? { status: 0 }, Status.OVERFULL);

const RULES: readonly Rule[] = [
  flagged(
    'OVERFULL',
    'FILL_ERR',
    CAUSES.overfull,
    recorded('OVERFULL', 'overfull', 'overfull: liquid with the valve shut'),
  ),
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
  flagged('SHUTDOWN', 'BIAS_SHD', CAUSES.warm, (detector) =>
    has(detector, Status.AVOIDED)
      ? 'bias shutdown: warm, and avoided until UNAVOID'
      : 'bias shutdown: warm, with fills on',
  ),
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
      const shared = rule.causes === CAUSES.underfull ? sharedCard(state, members, all) : undefined;
      return {
        ...rule,
        positions: members.map(({ config }) => config.position),
        text: shared ? `${text}; suspect ${shared}` : text,
        causes: shared ? [`${shared} or its ribbon cable`, ...rule.causes] : rule.causes,
      };
    });
  });
}

/** Names a relay card that drives these valves and has failed more than one detector, as that is seldom chance. */
function sharedCard(
  state: CycleState,
  members: readonly Detector[],
  troubled: readonly Detector[],
): string | undefined {
  const cardOf = (detector: Detector): number | undefined =>
    has(detector, Status.MANF_ERR)
      ? state.manifolds[detector.config.manifold]?.config.inlet.card
      : detector.config.valve.card;
  const cards = [...groupBy(troubled, cardOf)].flatMap(([card, group]) =>
    card !== undefined && group.length > 1 && members.some((member) => group.includes(member)) ? [cardName(card)] : [],
  );
  return cards.length > 0 ? `shared relay card ${cards.join(', ')}` : undefined;
}
