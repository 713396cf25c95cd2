// Background gates beside a gate, for where the continuum there is in coincidence with other lines than it is on average.
import { at, sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { heightAt, LINE_REACH } from './line.js';
import { fwhmAt, type Projection } from './projection.js';

/** In FWHM: how much is wanted on each side, and how far off it may lie. */
const SIDE = { width: 3, reach: 15 };
/** A channel is clear if its lines have less than this part of its continuum. */
const MAX_LINES = 0.03;

function clearChannels({ axis, lines, continuum }: Projection, weights: Float64Array): boolean[] {
  const peaks = new Float64Array(axis.length);
  for (const line of lines) {
    const [centre, reach] = [line.channel - axis.first, LINE_REACH * line.fwhm];
    for (let index = Math.max(0, Math.ceil(centre - reach)); index < Math.min(axis.length, centre + reach); index++)
      peaks[index] = at(peaks, index) + heightAt(line, axis.first + index);
  }
  return Array.from(peaks, (peak, index) => weights[index] === 0 && peak < MAX_LINES * at(continuum, index));
}

/** Gives the nearest clear channels on each side negative weights, which cancel the continuum under each gate. */
export function withSideGates(projection: Projection, weights: Float64Array): Float64Array {
  const { axis, continuum } = projection;
  const [clear, all] = [clearChannels(projection, weights), weights.slice()];
  for (let end = 0, start; end < weights.length; end++) {
    if (weights[end] === 0) continue;
    let under = 0;
    for (start = end; end < weights.length && weights[end] !== 0; end++) under += at(weights, end) * at(continuum, end);
    if (under === 0) continue;
    const fwhm = fwhmAt(projection, axis.first + start);
    const beside = (edge: number, way: number): number[] =>
      Array.from({ length: Math.ceil(SIDE.reach * fwhm) }, (_, step) => edge + way * step)
        .filter((index) => clear[index])
        .slice(0, Math.ceil(Math.max(SIDE.width * fwhm, end - start)));
    const sides = [beside(start - 1, -1), beside(end, 1)].filter(({ length }) => length >= fwhm / 2);
    if (sides.length === 0) {
      const range = `${axis.first + start}-${axis.first + end - 1}`;
      throw new UserError(`No channels near ${range} are free of lines, so that gate has no local background`);
    }
    for (const side of sides) {
      const weight = under / sides.length / sumOf(side.map((index) => at(continuum, index)));
      for (const index of side) all[index] = at(all, index) - weight;
    }
  }
  return all;
}
