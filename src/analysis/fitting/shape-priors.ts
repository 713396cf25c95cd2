// What is known of the terms of shape=auto before the fit. Each such fact is one more point to fit.
import { at } from '../../common/collections.js';
import type { Model } from './minimise.js';
import { type PeakSlots, valuesFrom } from './peak-layout.js';
import { type Derived, FWHM, PEAK_PARAMETERS, type PeakValues, STEP, tailPartsOf, TAILS } from './peak-parameters.js';
import { LEARNT_LENGTH_SPREAD, TERM_RULES, type Terms } from './shape-terms.js';

interface Prior {
  of: (peak: PeakValues) => Derived;
  mean: number;
  spread: number;
}

const withSlopes = (value: number, slopes: Record<number, number>): Derived => ({
  value,
  slopes: PEAK_PARAMETERS.map((_, index) => slopes[index] ?? 0),
});

function priorsOf(terms: Terms, { columns }: PeakSlots): Prior[] {
  const priors: Prior[] = [];
  for (const { name, place } of TAILS) {
    const term = terms[name];
    if (term && at(columns, place + 1) >= 0) {
      const [length, spread] = term.learnt ? [term.length, LEARNT_LENGTH_SPREAD] : TERM_RULES[name].usual;
      const of = (peak: PeakValues): Derived => {
        const [own, fwhm] = [at(peak, place + 1), at(peak, FWHM)];
        return withSlopes(Math.log(own / fwhm), { [place + 1]: 1 / own, [FWHM]: -1 / fwhm });
      };
      priors.push({ of, mean: Math.log(length), spread });
    }
    if (!term?.learnt) continue;
    const of = (peak: PeakValues): Derived =>
      tailPartsOf(peak, columns).find((part) => part.place === place) ?? withSlopes(0, {});
    priors.push({ of, mean: term.learnt[0], spread: term.learnt[1] });
  }
  const [mean, spread] = terms.step?.learnt ?? [0, 0];
  if (spread > 0) priors.push({ of: (peak) => withSlopes(at(peak, STEP) / 100, { [STEP]: 0.01 }), mean, spread });
  return priors;
}

/** They are the last points of the fit, and speak of one of its peaks. */
export function shapePriors(terms: Terms, slots: PeakSlots): { count: number; add: Model } {
  const priors = priorsOf(terms, slots);
  const add: Model = (parameters, values, slopes) =>
    priors.forEach(({ of, mean, spread }, index) => {
      const [row, own] = [values.length - priors.length + index, of(valuesFrom(slots, parameters))];
      values[row] = (own.value - mean) / spread;
      slots.columns.forEach((column, each) => {
        if (slopes && column >= 0) slopes[column * values.length + row] = at(own.slopes, each) / spread;
      });
    });
  return { count: priors.length, add };
}
