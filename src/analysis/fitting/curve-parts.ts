// The parts of a user's fitted formula at each point, for SAVEFIT.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { type CurveData, type CurveFit, evaluateFormula } from './fit-curve.js';
import type { FitPart } from './fit-curves.js';
import { formulaModel } from './formula-model.js';
import { parseFormula } from './formula-parser.js';

const [MAX_STEPS, MAX_HALVINGS, CLOSE] = [100, 60, 1e-12];

export const fittedValues = ({ parameters }: CurveFit): Record<string, number> =>
  Object.fromEntries(Object.entries(parameters).map(([name, [value]]) => [name, value]));

export const peaksOf = ({ areas }: CurveFit): CurveFit['areas'] => areas.filter(({ part }) => part === 'peak');

/** The fit in the response's own terms. For `log(y) = ...` it is solved for y, by Newton's method from each point's own. */
function responses({ observed, response = 'y' }: CurveData, formula: string, { fitted }: CurveFit): number[] {
  const { left } = parseFormula(formula);
  if (!left || left.length === 1) return fitted;
  const [model, value, slope] = [formulaModel(left, () => 0), new Float64Array(1), new Float64Array(1)];
  return fitted.map((wanted, point) => {
    const missAt = (guess: number): number => {
      model(Float64Array.of(guess), value.fill(0), slope.fill(0));
      return at(value, 0) - wanted;
    };
    for (let step = 0, guess = at(observed, point); step < MAX_STEPS; step++) {
      const miss = missAt(guess);
      let move = -miss / at(slope, 0);
      if (Math.abs(move) <= CLOSE * Math.abs(guess)) return guess + move;
      for (let halvings = 0; halvings < MAX_HALVINGS && !(Math.abs(missAt(guess + move)) < Math.abs(miss)); halvings++)
        move /= 2;
      guess += move;
    }
    throw new UserError(
      `No value of ${response} makes the left side of the formula equal to the fit at point ${point + 1}`,
    );
  });
}

/** The peaks are the terms that have areas of their own, and the background is all the rest. */
export function curvePart(data: CurveData, formula: string, fit: CurveFit, part: FitPart): number[] {
  if (part === 'total') return responses(data, formula, fit);
  if (part === 'residuals') return fit.residuals;
  const names = { ...fittedValues(fit), ...data.variables };
  const each = peaksOf(fit).map((peak) => evaluateFormula(peak.formula, names, fit.fitted.length));
  // A spectrum has every part: with no term that is a peak, the whole formula stands for one.
  if (each.length === 0 && data.binning) each.push(evaluateFormula(formula, names, fit.fitted.length));
  if (each.length === 0)
    throw new UserError(
      'No term of this formula is a peak, so it has only the parts TOTAL and RESIDUALS. To say which terms are peaks, give peak= to CURVEFIT',
    );
  if (typeof part === 'number') {
    if (part > each.length) throw new UserError(`The formula has ${counted(each.length, 'peak')}`);
    return at(each, part - 1);
  }
  return fit.fitted.map((total, point) => {
    const peaks = each.reduce((sum, values) => sum + at(values, point), 0);
    return { peaks, background: total - peaks, net: at(data.observed, point) - total + peaks }[part];
  });
}
