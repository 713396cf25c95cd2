// Whether a peak is that of true coincidences. A pulser or a pulsed beam gives one for every period.
import { at, median, sumOf } from '../../common/collections.js';
import { findPeak, fullestWindow, leadOf, LEAST_PAIRS, type Peak } from './peak.js';
import { around, differences, eachPair, type Times } from './times.js';

const MOST_PAIRS = 2 ** 16;
/** The gaps between a peak's pairs, by rank, that are tried as multiples of a period. */
const GAP_RANKS = [0, 0.25, 0.5, 0.75];
const PERIODS_TRIED = [1, 2, 3, 4];
/** The share by which a pulser's period may vary. */
const PERIOD_WANDER = 1e-3;

export type Verdict =
  | { kind: 'true'; peak: Peak; /** Of the pulser, if that is all there is. */ periodPs?: number }
  | { kind: 'ambiguous'; spacingPs: number }
  | { kind: 'chance' };

/** A rival that is further from zero than `rangePs` is ruled out. */
export function judge(late: Times, base: Times, peak: Peak, rangePs: number): Verdict {
  const { position, width } = peak;
  const times: number[] = [];
  const used = eachPair(late.times, base.times, around(position, width), MOST_PAIRS, (_, time) => times.push(time));
  const { sizes, gaps } = clumpsOf(times, 2 * width);
  // A channel that rings gives many pairs at one moment, and they are worth only one.
  const clumping = sumOf(sizes.map((size) => size * size)) / times.length;
  if (sizes.length < LEAST_PAIRS || peak.strength < clumping) return { kind: 'chance' };

  const some = late.times.subarray(0, used);
  const heightAt = (centre: number): number => {
    const span = around(centre, 3 * width);
    return fullestWindow(differences(some, base.times, span, Infinity).values, width, span).count;
  };
  const height = heightAt(position);
  const isRival = (centre: number): boolean =>
    Math.abs(centre) <= rangePs && leadOf(height, heightAt(centre)) < clumping * Math.min(1, height / 25);
  // Whatever repeats has made these pairs at multiples of its period, however long that is.
  const tried = gaps.filter((gap) => gap > 5 * width).sort((a, b) => a - b);
  const repeat = GAP_RANKS.flatMap((rank) => tried[Math.floor(rank * tried.length)] ?? []).find(
    (gap) => isRival(position - gap) || isRival(position + gap),
  );
  if (repeat === undefined && peak.lead >= clumping) return { kind: 'true', peak };
  const spacingPs = Math.min(
    repeat ?? Infinity,
    peak.lead < clumping ? Math.abs(peak.rivalPosition - position) : Infinity,
  );
  return wholePulserTrain(late, base, peak, gaps) ?? { kind: 'ambiguous', spacingPs };
}

/** Times that lie within `reach` of a first one make a clump. */
function clumpsOf(times: readonly number[], reach: number): { sizes: number[]; gaps: number[] } {
  const [sizes, gaps]: [number[], number[]] = [[], []];
  for (let first = 0, end = 0; first < times.length; first = end) {
    while (end < times.length && at(times, end) - at(times, first) <= reach) end++;
    sizes.push(end - first);
    if (end < times.length) gaps.push(at(times, end) - at(times, first));
  }
  return { sizes, gaps };
}

/**
 * If two channels saw the same pulses, then a shift of some periods either way loses exactly so many pairs. That is believed
 * only of the peak nearest to zero, since modules that start and stop at different times can give it elsewhere.
 */
function wholePulserTrain(late: Times, base: Times, { position, width }: Peak, gaps: number[]): Verdict | undefined {
  const usual = median(gaps) ?? 0;
  const periods = gaps.filter((gap) => Math.abs(gap - usual) <= 2 * width + PERIOD_WANDER * usual);
  if (2 * periods.length <= gaps.length) return undefined;
  const periodPs = sumOf(periods) / periods.length;
  const wander = periods.reduce((most, period) => Math.max(most, Math.abs(period - periodPs)), 0);
  const nearest = position - Math.round(position / periodPs) * periodPs;
  const reach = Math.min(periodPs / 4, 4 * width + PERIODS_TRIED.length * wander);
  const countAt = (shift: number): number => {
    let count = 0;
    eachPair(late.times, base.times, around(nearest + shift * periodPs, reach), Infinity, () => count++);
    return count;
  };
  const count = countAt(0);
  const sides = [-1, 1].map((side) => PERIODS_TRIED.map((shift) => count - countAt(side * shift) - shift));
  const isShortBy = (pairs: number) => (surplusLosses: number[]) => surplusLosses.every((loss) => loss === -pairs);
  // The reading may have stopped between the two hits of a pulse.
  const mayTie = Math.abs(nearest) < periodPs / 100;
  const isOneTrain = sides.every(isShortBy(0)) || (mayTie && sides.some(isShortBy(0)) && sides.some(isShortBy(1)));
  const pairsAll = count === late.times.length && count === base.times.length && Math.min(...sides.flat()) >= 0;
  if (!isOneTrain && !pairsAll) return undefined;
  const span = around(nearest, periodPs / 2);
  const { values } = differences(late.times, base.times, span, 16 * MOST_PAIRS);
  const stepPs = Math.max(late.stepPs, base.stepPs);
  const peak = findPeak(values, { seen: span, allowed: span, stepPs, searchedPs: periodPs });
  if (!peak || Math.abs(peak.position - nearest) > 4 * width) return undefined;
  if (peak.lead >= 1) return { kind: 'true', peak, periodPs };
  return { kind: 'ambiguous', spacingPs: Math.abs(peak.rivalPosition - peak.position) };
}
