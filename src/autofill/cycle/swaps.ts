// Detectors that are put in, moved or named. Wiring, schedule and limits belong to the position, and stay with it.
import type { DetectorConfig } from '../config/array.js';
import type { Draft } from './draft.js';
import { type Detector, detectorAt, idOf, isInService, presentDetectors, replaced } from './state.js';
import { BUSY, has } from './status.js';

export interface Label {
  name?: string | undefined;
  serial?: string | undefined;
}

const STILL_FILLING = 'its valve is open or still closing';

export const isSameSerial = (a: string | undefined, b: string | undefined): boolean =>
  a !== undefined && a.toUpperCase() === b?.toUpperCase();

/** A source that gives a position another serial number, or with none another name, means another detector. */
export function isSameDetector(was: Pick<DetectorConfig, 'info' | 'serial'>, now: DetectorConfig): boolean {
  return was.serial && now.serial ? isSameSerial(was.serial, now.serial) : was.info === now.info;
}

function takenSerial({ state }: Draft, detector: Detector, { serial }: Label): string | undefined {
  const other = presentDetectors(state).find((each) => each !== detector && isSameSerial(each.config.serial, serial));
  return other && `serial number ${other.config.serial ?? ''} is at position ${other.config.position}`;
}

/** The newcomer may be warm, so it waits for a person's UNAVOID. */
export function putIn(draft: Draft, detector: Detector, label: Label): string | undefined {
  const { config } = detector;
  const { name = config.info, serial } = label;
  const refusal = has(detector, BUSY) ? STILL_FILLING : takenSerial(draft, detector, label);
  if (refusal) return refusal;
  const newcomer = { ...config, present: true, info: name, serial };
  Object.assign(detector, replaced(detector, newcomer, draft.state.time.wallMs));
  return undefined;
}

/** It is still the same detector. */
export function relabel(draft: Draft, detector: Detector, label: Label): string | undefined {
  const { config } = detector;
  const refusal = takenSerial(draft, detector, label);
  if (!refusal) detector.config = { ...config, info: label.name ?? config.info, serial: label.serial ?? config.serial };
  return refusal;
}

/** A detector keeps its past and its time since a good fill. Its usual fill time depends on the pipe, and is learnt again. */
function arrived(from: Detector, place: Detector, wallMs: number): Detector {
  const { present, info, serial } = from.config;
  const fresh = replaced(place, { ...place.config, present, info, serial }, wallMs);
  if (!present) return fresh;
  const outOfService = isInService(from) ? 'moved' : from.outOfService;
  // An expiry was meant for the old place, and must not start fills at the new one.
  const avoidance = from.avoidance && { ...from.avoidance, untilAtMs: null };
  const cause = outOfService ?? ((from.avoidance?.untilAtMs ?? null) === null ? null : 'moved');
  return {
    ...fresh,
    id: idOf(from),
    cooled: from.cooled,
    last: from.last,
    outOfService: cause,
    avoidance: cause ? undefined : avoidance,
  };
}

/** Either of the two positions may be empty. Returns the reason if nothing was done. */
export function exchange(
  { state }: Draft,
  positions: [number, number],
): { position: number; reason: string } | undefined {
  const [first, second] = positions.map((position) => detectorAt(state, position));
  if (!first || !second) return { position: positions[first ? 1 : 0], reason: 'not wired in this configuration' };
  const busy = [first, second].find((detector) => has(detector, BUSY));
  if (busy) return { position: busy.config.position, reason: STILL_FILLING };
  if (!first.config.present && !second.config.present)
    return { position: positions[0], reason: 'both positions are empty' };
  const [atFirst, atSecond] = [arrived(second, first, state.time.wallMs), arrived(first, second, state.time.wallMs)];
  Object.assign(first, atFirst);
  Object.assign(second, atSecond);
  return undefined;
}
