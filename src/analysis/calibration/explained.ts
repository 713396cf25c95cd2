// How much of a spectrum a reading accounts for.
import { sumOf } from '../../common/collections.js';
import { ELECTRON_MASS_KEV } from '../../nuclides/lines.js';
import { placedLines } from './matching.js';
import { type PeakList, prominenceOf, type RankedPeak } from './peak-list.js';
import type { Reading } from './reading.js';
import { isGammaRay, kevOf, NATURAL, usualFamiliesBeside } from './source-lines.js';

const SUMMED_LINES = 4;
const NEAR_FWHM = 0.5;
/** As parts of a line's area. That of an escape is at 1 MeV above the threshold, and grows as the square of that. */
const [MAX_ESCAPE, MAX_SUM] = [0.5, 0.15];
const MAIN_ROOM_LINE = 0.25;
/** In a broader detector, the room's lines could stand for any peak. */
const FINE_RESOLUTION = 0.01;
/** Overflows pile up in this last part of the channels. */
const LAST_CHANNELS = 0.02;

/** Its part of the peaks, by prominence. Escapes, sums, annihilation, overflows and the room's lines count neither way. */
export function shareExplained(reading: Reading, peaks: PeakList): number {
  const { sightings, places, areas, trial } = reading;
  const peaksAt = (kev: number, mostArea = Infinity): RankedPeak[] => {
    const { value, variance } = places.at(kev);
    const fwhm = peaks.fwhmAt(value);
    const reach = NEAR_FWHM * fwhm + Math.min(2 * Math.sqrt(variance), fwhm);
    return peaks.near(value, reach).filter(({ area }) => area[0] <= mostArea);
  };
  const own = new Set([
    ...sightings.map(({ peak }) => peak),
    ...placedLines(reading).flatMap((line) => peaksAt(kevOf(line), isGammaRay(line) ? 3 * line.area : 10 * line.area)),
  ]);
  const leading = sightings.toSorted((a, b) => a.peak.rank - b.peak.rank).slice(0, SUMMED_LINES);
  const sideEffects = leading.flatMap(({ group: { kev }, peak: { area } }) => {
    const pairMev = Math.max(0, kev - 2 * ELECTRON_MASS_KEV) / 1000;
    const escapes = [kev - ELECTRON_MASS_KEV, kev - 2 * ELECTRON_MASS_KEV, ELECTRON_MASS_KEV];
    return [
      ...escapes.flatMap((each) => (pairMev > 0 ? peaksAt(each, MAX_ESCAPE * pairMev ** 2 * area[0]) : [])),
      ...leading.flatMap(({ group, peak }) => peaksAt(kev + group.kev, MAX_SUM * Math.min(area[0], peak.area[0]))),
    ];
  });
  const room = usualFamiliesBeside([...areas.keys()])
    .filter(({ source, size }) => source === NATURAL && size > MAIN_ROOM_LINE && trial.resolution < FINE_RESOLUTION)
    .flatMap(({ lines }) =>
      lines.filter(({ weight }) => weight > MAIN_ROOM_LINE).flatMap((line) => peaksAt(kevOf(line))),
    );
  const neutral = new Set([...sideEffects, ...room]);
  const { first, last } = peaks.channels;
  const foreign = peaks.ranked.filter(
    (peak) => !own.has(peak) && !neutral.has(peak) && peak.centroid[0] < last - LAST_CHANNELS * (last - first),
  );
  const explained = sumOf([...own].map(prominenceOf));
  return explained / (explained + sumOf(foreign.map(prominenceOf)));
}
