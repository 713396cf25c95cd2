// Detectors that go wrong together have one cause, such as a crate, and so one alarm.
import { type Alarm, alarmAbout } from '../../../autofill/alarms/alarm.js';
import { describePositions } from '../../../autofill/positions.js';
import { median, sortedDistinct } from '../../../common/collections.js';
import type { DetectorState, Trouble } from './detector-watch.js';

/** An incident waits this long for more detectors before it becomes an alarm. */
const GATHER_S = 15;
/**
 * Once several detectors have an alarm, others that follow this soon belong to it, unless it has been acknowledged.
 * Lines take longer to judge than rates.
 */
const LATE_S: Record<Trouble, number> = { dead: 60, low: 60, noisy: 60, drifted: 300, wide: 300, gone: 300 };
const RETAKE = 'if the change is meant, REFERENCE accepts it as usual';

interface Incident {
  trouble: Trouble;
  /** The time of day at which it was first seen. */
  since: string;
  ageS: number;
  /** All that have been part of it, and those that still are. */
  detectors: number[];
  standing: DetectorState[];
  /** For how long some of them have been well again. */
  partlyOverS: number;
  /** It follows only a marked change for the worse, so that the alarm does not change with every reading. */
  size: number;
  /** It stays as it was when the incident became an alarm. */
  subject: string;
}

interface Surroundings {
  timeOfDay: (agoMs: number) => string;
  isAcknowledged: (subject: string) => boolean;
}

/** Troubles that differ only in degree, the milder first. */
const ALIKE: readonly (readonly [Trouble, Trouble])[] = [
  ['low', 'dead'],
  ['drifted', 'gone'],
];
const MARKEDLY = 1.5;

export const detectorsText = (detectors: readonly number[]): string =>
  `${detectors.length > 1 ? 'detectors' : 'detector'} ${describePositions(detectors)}`;

interface Wording {
  size: (state: DetectorState) => number | null;
  text: (size: number) => string;
  causes: readonly string[];
}

const WORDING: Record<Trouble, Wording> = {
  dead: { size: () => 0, text: () => 'no counts', causes: ['the crate or its power', 'the bias', 'a cable', RETAKE] },
  low: {
    size: ({ ratio }) => 1 / Math.max(0.01, ratio),
    text: (size) => `only ${Math.round(100 / size)}% of the usual counts`,
    causes: ['the threshold', 'the bias', 'a cable', RETAKE],
  },
  noisy: {
    size: ({ ratio }) => ratio,
    text: (size) => `noisy, at ${size.toFixed(1)} times the usual counts`,
    causes: ['pick-up or a ground loop', 'the threshold', 'the preamplifier', RETAKE],
  },
  drifted: {
    size: ({ driftPercent }) => driftPercent && Math.abs(driftPercent),
    text: (size) => `the gain has drifted, by about ${size.toFixed(1)}%`,
    causes: ['the amplifier or its temperature', 'the bias', RETAKE],
  },
  wide: {
    size: ({ widthRatio }) => widthRatio,
    text: (size) => `the lines are ${size.toFixed(1)} times as wide`,
    causes: ['noise or vibration', 'pile-up', 'neutron damage', RETAKE],
  },
  gone: {
    size: () => 0,
    text: () => 'the lines are no longer where they were',
    causes: ['the amplifier', 'the bias', RETAKE],
  },
};

export class Incidents {
  #all: Incident[] = [];

  /** `states` are those of the detectors in trouble. */
  update(states: readonly DetectorState[], seconds: number, { timeOfDay, isAcknowledged }: Surroundings): void {
    const unplaced = new Map(states.map((state) => [state.detector, state]));
    for (const incident of this.#all) {
      incident.standing = incident.standing.flatMap(({ detector }) => unplaced.get(detector) ?? []);
      incident.standing = incident.standing.filter(({ trouble }) => isAlike(trouble, incident.trouble));
      for (const { detector } of incident.standing) unplaced.delete(detector);
    }
    this.#all = this.#all.filter(({ standing }) => standing.length > 0);
    for (const state of unplaced.values()) {
      const { trouble } = state;
      if (!trouble) continue;
      const gathering = this.#all.find(
        (each) =>
          each.ageS < (each.detectors.length > 1 ? LATE_S[trouble] : GATHER_S) &&
          isAlike(each.trouble, trouble) &&
          (each.ageS < GATHER_S || !isAcknowledged(each.subject)),
      );
      if (gathering) gathering.standing.push(state);
      else
        this.#all.push({
          trouble,
          since: timeOfDay(0),
          ageS: 0,
          detectors: [],
          standing: [state],
          partlyOverS: 0,
          size: 0,
          subject: '',
        });
    }
    for (const incident of this.#all) advance(incident, seconds);
  }

  alarms(): Alarm[] {
    return this.#all
      .filter(({ ageS }) => ageS >= GATHER_S)
      .map(({ trouble, since, detectors, standing, partlyOverS, size, subject }) => {
        const still =
          partlyOverS >= GATHER_S ? ` (now only ${describePositions(standing.map(({ detector }) => detector))})` : '';
        return alarmAbout(
          'SPY',
          subject,
          'WARNING',
          `${detectorsText(detectors)}${still}: ${WORDING[trouble].text(size)} since ${since}`,
          WORDING[trouble].causes,
        );
      });
  }
}

function advance(incident: Incident, seconds: number): void {
  const [{ standing }, isGathering] = [incident, incident.ageS < GATHER_S];
  const pair = ALIKE.find((each) => each.includes(incident.trouble));
  if (pair && standing.every(({ trouble }) => trouble === pair[1])) incident.trouble = pair[1];
  else if (pair && (isGathering || pair[1] === 'gone')) incident.trouble = pair[0];
  const size = median(standing.flatMap((state) => WORDING[incident.trouble].size(state) ?? [])) ?? 0;
  if (isGathering || size > MARKEDLY * incident.size) incident.size = size;
  const earlier = isGathering ? [] : incident.detectors;
  incident.detectors = sortedDistinct([...earlier, ...standing.map(({ detector }) => detector)]);
  if (isGathering) incident.subject = `${detectorsText(incident.detectors)} ${incident.trouble}`;
  incident.partlyOverS = standing.length < incident.detectors.length ? incident.partlyOverS + seconds : 0;
  incident.ageS += seconds;
}

const isAlike = (a: Trouble | undefined, b: Trouble): boolean =>
  a === b || (a !== undefined && ALIKE.some((pair) => pair.includes(a) && pair.includes(b)));
