import type { Column } from './column.js';

const MAX_VALUE = 2 ** 30;
const GOLDEN = 0x9e3779b9;

interface Clovers {
  crystals: number;
  /** For each crystal, if the sums are to be corrected. */
  dopplers: readonly number[] | null;
}

/** For each sum of an event, its greatest share so far and the crystal that had it. */
let shares = new Int32Array(0);
let leaders = new Int32Array(0);

/**
 * Adds up the hits that one clover's crystals had within a time of its first. The sum has that first time, and the direction
 * of the crystal that took the most energy, where the gamma ray most likely came in.
 */
export function addBack(
  into: Column,
  from: Column,
  { crystals, dopplers }: Clovers,
  withinTicks: number,
  moving?: Int32Array,
): Column {
  const { members, values, times, ends, eventCount } = into.reserve(from.count, from.eventCount);
  if (shares.length < from.count) [shares, leaders] = [new Int32Array(from.count), new Int32Array(from.count)];
  let count = 0;
  for (let event = 0, entry = 0; event < eventCount; ends[event++] = count) {
    const first = count;
    for (const end = from.ends[event] ?? 0; entry < end; entry++) {
      const [crystal, value, time] = [from.members[entry] ?? 0, from.values[entry] ?? 0, from.times[entry] ?? 0];
      const clover = Math.floor(crystal / crystals);
      let sum = first;
      while (sum < count && (members[sum] !== clover || Math.abs((time - (times[sum] ?? 0)) | 0) > withinTicks)) sum++;
      const isNew = sum === count;
      if (isNew) [members[sum], times[sum], values[count++]] = [clover, time, 0];
      values[sum] = Math.min((values[sum] ?? 0) + value, MAX_VALUE);
      if (isNew || value > (shares[sum] ?? 0)) [shares[sum], leaders[sum]] = [value, crystal];
    }
    if (!dopplers || moving?.[event] === 0) continue;
    for (let sum = first; sum < count; sum++) {
      // Rounding a whole number that has been scaled would give some channels two values and their neighbours one.
      const spread = Math.imul(times[sum] || sum, GOLDEN) / 2 ** 32;
      values[sum] = Math.min(Math.round(((values[sum] ?? 0) + spread) * (dopplers[leaders[sum] ?? 0] ?? 1)), MAX_VALUE);
    }
  }
  into.count = count;
  return into;
}
