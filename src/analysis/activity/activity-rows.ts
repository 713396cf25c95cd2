// One nuclide's result, carried from the mean of the count to the time that it is wanted for.
import { sumOf } from '../../common/collections.js';
import type { Measured } from '../../common/measured.js';
import { listed } from '../../common/words.js';
import type { Nuclide } from '../../nuclides/lines.js';
import type { Spectrum } from '../../spectra/items.js';
import type { Budget, NuclideActivity } from '../results/activity.js';
import { decayFactor } from './decay.js';
import type { Emitter } from './emissions.js';
import { responseOf } from './response.js';
import type { NuclideFit } from './sample-fit.js';
import type { Setting } from './yields.js';

interface Found {
  emitter: Emitter;
  /** The nuclide whose half-life it follows. */
  support: Nuclide;
  fit: NuclideFit | undefined;
  setting: Setting;
  request: { ageMs: number; spectrum: Spectrum };
}

/** Over more half-lives than this, the nuclide that was counted cannot be the one that was there at the other time. */
const MAX_HALF_LIVES = 20;

export function activityRow({ emitter, support, fit, setting, request: { ageMs, spectrum } }: Found): NuclideActivity {
  const { halfLifeDays, halfLifeErrorDays = 0 } = support;
  const factor = decayFactor(halfLifeDays, ageMs, spectrum);
  const known = { nuclide: emitter.name, half_life_days: halfLifeDays, decays_with: support.name };
  const unmeasured = (remark: string): NuclideActivity => ({
    ...{ ...known, detected: false, remark, budget: null, lines: [] },
    ...{ activity_bq: null, decision_threshold_bq: null, detection_limit_bq: null },
  });
  if (!fit) return unmeasured('it has no usable line within both the spectrum and the efficiency curve');
  if (fit.confusedWith.length > 0)
    return unmeasured(`its lines cannot be told from those of ${listed(fit.confusedWith, 'and')}`);
  if (!halfLifeDays && ageMs !== 0) return unmeasured('the line table has no half-life for it');
  if (!(Math.abs(Math.log2(factor)) <= MAX_HALF_LIVES))
    return unmeasured(`over ${MAX_HALF_LIVES} of its half-lives lie between the count and the time that at= gives`);

  const activity = fit.activity / factor;
  const errors = Object.entries(fit.variances).map(([source, variance]) => [source, Math.sqrt(variance) / factor]);
  const decay = halfLifeDays ? Math.abs((activity * Math.log(factor) * halfLifeErrorDays) / halfLifeDays) : 0;
  const budget = { ...Object.fromEntries(errors), decay } as Budget;
  const scaled = ([value, error]: Measured): Measured => [value / factor, error / factor];
  const [{ peak }, { absorption }] = [responseOf(setting.conditions), setting.conditions];
  return {
    ...known,
    detected: fit.activity > fit.threshold,
    activity_bq: [activity, Math.sqrt(sumOf(Object.values(budget).map((error) => error ** 2)))],
    decision_threshold_bq: fit.threshold / factor,
    detection_limit_bq: fit.limit === null ? null : fit.limit / factor,
    remark: fit.isDiscordant ? 'its lines disagree' : null,
    budget,
    lines: fit.lines.map(({ kev, area, activity: own, summing, weight, isOutlier, sharedWith }) => ({
      ...{ energy: kev, area, activity_bq: scaled(own), weight, outlier: isOutlier, shared_with: sharedWith },
      ...{ efficiency: peak(kev), summing, absorption: absorption?.peak(kev) ?? 1 },
    })),
  };
}
