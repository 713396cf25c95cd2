import { groupBy } from '../../common/collections.js';
import { isoIn } from '../../common/zone.js';
import { cardName, channelName, manifoldLetter } from '../config/array.js';
import type { FillSettings } from '../config/settings.js';
import { type CycleState, isInService, type Switches } from '../cycle/state.js';
import { Condition, has, hasCondition, Status } from '../cycle/status.js';
import type { CardReport } from '../io/field-io.js';
import { type Alarm, alarmAbout, type AlarmKind } from './alarm.js';
import { CAUSES } from './causes.js';
import { tankWarnings } from './tanks.js';

const SWITCHED_OFF: Readonly<Record<keyof Switches, string>> = {
  enableBs: 'bias shutdown is ignored',
  enableKey: 'the manual keys are ignored',
  enableLog: 'messages are not logged',
};

/** A card that has never passed its self-test leaves the system DOWN. One that is lost later is a fill error. */
export function cardAlarms(cards: readonly CardReport[], everWorked: ReadonlySet<number>): Alarm[] {
  const faulty = cards.filter((card) => card.status !== 'OK');
  return [...groupBy(faulty, ({ status, detail }) => `${status}: ${detail}`)].map(([trouble, group]) => {
    const subject = group.map((card) => cardName(card.address)).join(', ');
    return {
      kind: 'CARD',
      state: group.every((card) => everWorked.has(card.address)) ? 'FILL_ERR' : 'DOWN',
      positions: [],
      subject,
      text: `${group.length > 1 ? 'cards' : 'card'} ${subject} ${trouble}`,
      causes: group[0]?.status === 'FAILED' ? CAUSES.failed : CAUSES.notPresent,
    };
  });
}

export function interlockAlarms({ interlocks }: FillSettings, state: CycleState): Alarm[] {
  return interlocks.flatMap(({ name, card, channel }, index) => {
    const trouble = state.interlocks[index]?.trouble;
    if (!trouble) return [];
    const text = `interlock ${name} ${trouble === 'unhealthy' ? 'has tripped' : 'cannot be read'}: every valve is kept shut`;
    const contact = `its contact, ${channelName({ card, channel })}`;
    const causes =
      trouble === 'unhealthy' ? [`whatever ${name} guards against: it may be unsafe to go in`, contact] : [contact];
    return [
      alarmAbout('INTERLOCK', name, 'FILL_ERR', text, [
        ...causes,
        'the fills start again by themselves when the contact is healthy',
      ]),
    ];
  });
}

/** Warnings about manifold sensors, dewars, switches and an array with nothing in service. */
export function plantWarnings(settings: FillSettings, state: CycleState): Alarm[] {
  const warning = (kind: AlarmKind, subject: string, text: string, causes: readonly string[]): Alarm =>
    alarmAbout(kind, subject, 'WARNING', text, causes);
  const sensors = state.manifolds
    .filter((manifold) => has(manifold, Status.WARN_RANGE))
    .map(({ index }) => manifoldLetter(index))
    .map((letter) => warning('WARN_RANGE', letter, `manifold ${letter} sensor out of range`, CAUSES.range));
  const frozen = state.manifolds
    .filter((manifold) => hasCondition(manifold, Condition.FROZEN))
    .map(({ index }) => manifoldLetter(index))
    .map((letter) =>
      warning('FROZEN', letter, `manifold ${letter} sensor frozen: it repeats one value`, CAUSES.frozen),
    );
  // A detector that is out of service without a person's word has an alarm that says more.
  const idle = state.detectors.some((detector) => isInService(detector) || detector.outOfService !== null)
    ? []
    : [
        warning('NONE_IN_SERVICE', 'array', 'no detector is in service', [
          'which detectors are to be kept cold, and UNAVOID those',
        ]),
      ];
  const switches = (Object.keys(SWITCHED_OFF) as (keyof Switches)[])
    .filter((name) => !state.general.switches[name])
    .map((name) =>
      warning('SWITCH', name, `${name}=0: ${SWITCHED_OFF[name]}`, [
        `whether that is meant. SWITCH ${name}=1, in ADMIN mode, turns it on again`,
      ]),
    );
  return [...idle, ...sensors, ...frozen, ...tankWarnings(settings, state), ...switches];
}

export function pauseAlarms({ timezone }: FillSettings, { general: { pause } }: CycleState): Alarm[] {
  if (!pause) return [];
  const why = [pause.by, pause.reason].filter(Boolean).join(': ');
  const text = `all fills are paused until ${isoIn(timezone, pause.untilAtMs).slice(11, 16)}${why && ` (${why})`}`;
  return [
    alarmAbout('PAUSE', 'fills', 'PAUSED', text, [
      'whether the pause is still needed. RESUME ends it sooner, and the fills that fell due then start',
    ]),
  ];
}
