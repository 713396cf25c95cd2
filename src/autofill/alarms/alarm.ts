import type { Flag } from '../cycle/status.js';

/** The overall states, most pressing first. */
export const SYSTEM_STATES = [
  'DOWN',
  'TESTING',
  'MAN FILL',
  'FILL_ERR',
  'BIAS_SHD',
  'PAUSED',
  'WARNING',
  'S_ALONE',
  'FILLING',
  'OK',
] as const;
export type SystemState = (typeof SYSTEM_STATES)[number];

/** A flag of a detector or a manifold, or the name of some other trouble. */
export type AlarmKind =
  | Flag
  | 'ALERT'
  | 'CARD'
  | 'CONTROLLER'
  | 'DEWAR'
  | 'DRIFT'
  | 'DROPPED'
  | 'EXCEPTION'
  | 'GUARD'
  | 'HALT'
  | 'INTERLOCK'
  | 'INTERNAL'
  | 'NONE_IN_SERVICE'
  | 'OUT_OF_SERVICE'
  | 'OUTPUT'
  | 'PAUSE'
  | 'PORT'
  | 'SETTINGS'
  | 'SPY'
  | 'STORE'
  | 'SWITCH'
  | 'TAKEOVER'
  | 'TANK'
  | 'TIMER'
  | 'UNSCHEDULED';

/** Something that needs attention. Detectors with the same trouble share one. */
export interface Alarm {
  kind: AlarmKind;
  /** The state that it puts the system in. */
  state: Extract<SystemState, 'DOWN' | 'FILL_ERR' | 'BIAS_SHD' | 'PAUSED' | 'WARNING' | 'S_ALONE'>;
  positions: number[];
  /** What it is about, when that is not a detector. */
  subject?: string;
  text: string;
  /** What to look at, likeliest first. */
  causes: readonly string[];
  /** Why it has been taken down, if its trouble may well go on. */
  ending?: string;
}

/** Faults blink and bleep. The rest are warnings. */
export function isFault({ state }: Pick<Alarm, 'state'>): boolean {
  return state !== 'PAUSED' && state !== 'WARNING' && state !== 'S_ALONE';
}

/** It concerns the experiment and not the nitrogen, and so never comes before any other. */
export function isAboutData({ kind }: Pick<Alarm, 'kind'>): boolean {
  return kind === 'SPY' || kind === 'EXCEPTION';
}

/** An alarm that is not about particular detectors. */
export function alarmAbout(
  kind: AlarmKind,
  subject: string,
  state: Alarm['state'],
  text: string,
  causes: readonly string[],
): Alarm {
  return { kind, state, positions: [], subject, text, causes };
}

/** A name for each thing that is wrong, which holds while other detectors join or leave the same alarm. */
export function alarmIds({ kind, positions, subject }: Alarm): string[] {
  return subject === undefined ? positions.map((position) => `${kind} ${position}`) : [`${kind} ${subject}`];
}

export function mostPressing(states: readonly SystemState[]): SystemState {
  return SYSTEM_STATES.find((state) => states.includes(state)) ?? 'OK';
}

export function byUrgency(a: Alarm, b: Alarm): number {
  return (
    Number(isAboutData(a)) - Number(isAboutData(b)) || SYSTEM_STATES.indexOf(a.state) - SYSTEM_STATES.indexOf(b.state)
  );
}
