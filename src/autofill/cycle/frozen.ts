import { MINUTE_MS } from '../../common/units.js';
import type { Draft } from './draft.js';
import type { Repeats } from './state.js';

/** A few readings far apart can be equal by chance. */
const MIN_REPEATS = 30;

/**
 * Takes in a reading of a sensor that should be noisy, and says whether the sensor is frozen.
 * One that was frozen stays so until its value changes, so that a restart does not hide it.
 */
export function isFrozen({ settings, state }: Draft, sensor: Repeats, mv: number, wasFrozen: boolean): boolean {
  const { monoMs } = state.time;
  if (mv !== sensor.lastMv) {
    sensor.lastMv = mv;
    sensor.sameSinceMonoMs = monoMs;
    sensor.repeats = 0;
    return false;
  }
  sensor.repeats = Math.min(sensor.repeats + 1, MIN_REPEATS);
  const tooLong = monoMs - sensor.sameSinceMonoMs >= settings.frozenAfterMin * MINUTE_MS;
  return settings.frozenAfterMin > 0 && (wasFrozen || (tooLong && sensor.repeats === MIN_REPEATS));
}
