// The offset between two sets of channels, each of which is in step within itself.
import { at } from '../../common/collections.js';
import { PS_PER_S } from '../hits/clock.js';
import { Correlation } from './correlation.js';
import { judge, type Verdict } from './judge.js';
import { findPeak, leadOf, LEAST_PAIRS } from './peak.js';
import { around, differences, type Span, type Times } from './times.js';

export const USUAL_RANGE_PS = 2 * PS_PER_S;
const LEAST_REACH_PS = 8e6;
const LEAST_DIFFERENCES = 2 ** 17;
/** So many hits at each end of a list may be strays. */
const STRAYS = LEAST_PAIRS / 2 - 1;

export interface Effort {
  /** Of the correlation. */
  bins: number;
  /** How many searches there may be, each of which is a chance for noise. */
  searches: number;
}

const startOf = ({ times }: Times): number => at(times, STRAYS);
const lengthOf = (list: Times): number => at(list.times, list.times.length - 1 - STRAYS) - startOf(list);

export class WideSearch {
  readonly #correlations = new Map<number, Correlation>();

  /** With no range from the user, `rangePs` is Infinity. */
  constructor(
    private readonly base: Times,
    private readonly rangePs: number,
    private readonly effort: Effort,
  ) {}

  verdictOn(late: Times): Verdict {
    const { base, rangePs, effort } = this;
    const stepPs = Math.max(late.stepPs, base.stepPs);
    const reach = Number.isFinite(rangePs) ? rangePs : USUAL_RANGE_PS;
    const searchedPs = 4 * Math.max(reach, LEAST_REACH_PS) * effort.searches;
    const verdicts = this.#spansFor(late, reach, Math.max(LEAST_REACH_PS, 16 * stepPs)).flatMap((seen) => {
      const { values, used } = differences(late.times, base.times, seen, Math.max(LEAST_DIFFERENCES, effort.bins));
      const peak = findPeak(values, { seen, allowed: around(0, rangePs), stepPs, searchedPs });
      if (!peak) return [];
      const pairs = (peak.pairs * late.times.length) / used;
      return { peak, pairs, share: used / late.times.length };
    });
    const [best, ...others] = verdicts.sort((a, b) => b.pairs - a.pairs);
    if (!best) return { kind: 'chance' };
    const verdict = judge(late, base, best.peak, rangePs);
    if (verdict.kind !== 'true' || verdict.periodPs !== undefined) return verdict;
    const distanceTo = ({ peak }: typeof best): number => Math.abs(peak.position - best.peak.position);
    const rival = others.find((other) => {
      const share = Math.min(best.share, other.share);
      return distanceTo(other) > 2 * best.peak.width && leadOf(best.pairs * share, other.pairs * share) < 1;
    });
    return rival ? { kind: 'ambiguous', spacingPs: distanceTo(rival) } : verdict;
  }

  /** As much around zero as can be searched pair by pair, and the places beyond it that the correlation points to. */
  #spansFor(late: Times, reach: number, least: number): Span[] {
    const { base, effort } = this;
    const pairsPerPs = (late.times.length * base.times.length) / Math.max(lengthOf(late), lengthOf(base));
    const direct = Math.max(least, Math.min(reach + least, effort.bins / pairsPerPs / 4));
    // A clock that was never reset may be hours out, but its hits still begin when the others do.
    const apart = startOf(late) - startOf(base);
    const centres = Number.isFinite(this.rangePs) || Math.abs(apart) < reach / 2 ? [0] : [0, apart];
    if (direct >= reach) return centres.map((centre) => around(centre, direct));
    const overlap = 2 ** Math.ceil(Math.log2(lengthOf(late) + lengthOf(base)));
    const periodPs = Math.min(2 * reach, overlap);
    const correlation = this.#correlations.get(periodPs) ?? new Correlation(base.times, periodPs, effort.bins);
    this.#correlations.clear();
    this.#correlations.set(periodPs, correlation);
    const middles = periodPs === overlap ? [apart + (lengthOf(late) - lengthOf(base)) / 2] : centres;
    const lags = correlation
      .lagsOf(late.times)
      .flatMap((lag) => middles.map((middle) => lag - Math.round((lag - middle) / periodPs) * periodPs));
    const far = [...new Set(lags)].filter((lag) => Math.abs(lag) < this.rangePs + correlation.binPs);
    return [around(0, direct), ...far.map((lag) => around(lag, least + correlation.binPs))];
  }
}
