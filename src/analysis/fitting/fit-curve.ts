// Fits a user's formula to points.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Measured } from '../../common/measured.js';
import { counted, listed } from '../../common/words.js';
import { minimiseFromAfar } from './far-start.js';
import { formulaModel, linearNames, type Meaning } from './formula-model.js';
import { namesIn, parseFormula, type Step } from './formula-parser.js';
import { misfitOf, type Observations } from './likelihood.js';
import { type Model, scaledErrors } from './minimise.js';
import { withBackgroundErrors } from './separate-background.js';

export interface CurveData extends Observations {
  /** Each variable's value at each point, such as `{ x: [1, 2, 3] }`. */
  variables: Readonly<Record<string, ArrayLike<number>>>;
  /** The standard errors of those variables that have any. Each counts as an error of the response, by the curve's slope. */
  variableErrors?: Readonly<Record<string, ArrayLike<number>>>;
  /** What the left side of an equation calls the observed value. `y` unless given. */
  response?: string;
  /** A known background, which is added to the formula. */
  under?: ArrayLike<number>;
  /** Independent ways in which that may be wrong, each by one standard error. */
  underErrors?: readonly (readonly number[])[];
}

export interface CurveOptions {
  /** For every parameter, or else for none, and then many starts are tried. */
  start?: Readonly<Record<string, number>>;
  /** Parameters that stay at their start. */
  fixed?: readonly string[];
  limits?: Readonly<Record<string, readonly [low: number, high: number]>>;
  /** False leaves the errors of a poor fit as the curvature gives them. */
  misfit?: boolean;
}

export interface CurveFit {
  converged: boolean;
  /** Where the points have no errors, or the fit is poor, these errors are scaled by the scatter about the fit. */
  parameters: Record<string, Measured>;
  /** The sum of squared residuals, each over its error if it has one. */
  rss: number;
  dof: number;
  /** The free parameters, and their error matrix. */
  parameterNames: string[];
  covariance: number[][];
  /** At each point. */
  fitted: number[];
  warnings: string[];
}

const MAX_PARAMETERS = 50;
const EFFECTIVE_VARIANCE_ROUNDS = 2;
/** As a part of a variable's error. */
const SLOPE_STEP = 1e-3;

/** The formula's values, with each name a number or a value for each point. */
export function evaluateFormula(
  formula: string,
  names: Readonly<Record<string, number | ArrayLike<number>>>,
  points: number,
): number[] {
  const values = new Float64Array(points);
  const meanings = new Map(Object.entries(names));
  const constants = [...meanings.values()].map((each) => (typeof each === 'number' ? each : 0));
  const meaningOf = (name: string): Meaning => {
    const meaning = meanings.get(name);
    if (meaning === undefined) throw new UserError(`${name} has no value`);
    return typeof meaning === 'number' ? [...meanings.keys()].indexOf(name) : meaning;
  };
  formulaModel(parseFormula(formula).right, meaningOf)(Float64Array.from(constants), values, null);
  return [...values];
}

/** The observations as the left side of the equation changes them, with their errors carried through. */
function transformed(left: Step[] | null, data: CurveData): Observations {
  const { observed, errors, noise, response = 'y' } = data;
  if (left && namesIn(left).join() !== response) throw new UserError(`Only ${response} can stand before the = sign`);
  if (!left || left.length === 1) return { observed, errors, noise };
  if (errors === 'counting' || noise || data.under)
    throw new UserError(`Counts are fitted as they are: write ${response} = ...`);
  const [model, value, slope] = [formulaModel(left, () => 0), new Float64Array(1), new Float64Array(1)];
  const pairs = Array.from(observed, (seen, point): Measured => {
    model(Float64Array.of(seen), value.fill(0), slope.fill(0));
    const pair: Measured = [at(value, 0), errors ? Math.abs(at(slope, 0)) * at(errors, point) : 1];
    if (Number.isFinite(pair[0] + pair[1]) && pair[1] > 0) return pair;
    throw new UserError(`The left side of the formula has no value where ${response} is ${seen}`);
  });
  return { observed: pairs.map(([each]) => each), errors: errors && pairs.map(([, error]) => error) };
}

function checkData({ observed, errors, noise, variables }: CurveData): void {
  const given = typeof errors === 'object' && errors && !noise ? Array.from(errors) : [];
  for (const column of [observed, ...Object.values(variables), ...(given.length > 0 ? [given] : [])]) {
    if (column.length !== observed.length) throw new UserError('The columns of the data differ in length');
    if (!Array.from(column).every(Number.isFinite)) throw new UserError('The data must be finite numbers');
  }
  const bad = given.findIndex((error) => error <= 0);
  if (bad >= 0)
    throw new UserError(`Point ${bad + 1} has an error of ${at(given, bad)}, and errors must be above zero`);
}

function checkNames(names: string[], variables: string[], { start = {}, fixed = [], limits = {} }: CurveOptions): void {
  const stray = [...Object.keys(start), ...fixed, ...Object.keys(limits)].find((name) => !names.includes(name));
  if (stray !== undefined) throw new UserError(`${stray} is not a parameter of the formula`);
  const needed = Object.keys(start).length > 0 ? names : fixed;
  const missing = needed.filter((name) => !Object.hasOwn(start, name));
  if (missing.length > 0) {
    throw new UserError(
      `Give a start for ${listed(missing, 'and')} too: the data have only ${listed(variables, 'and')}`,
    );
  }
  if (names.length > MAX_PARAMETERS) throw new UserError(`A formula can have ${MAX_PARAMETERS} parameters`);
}

export function fitCurve(data: CurveData, formula: string, options: CurveOptions = {}): CurveFit {
  let fit = fitted(data, formula, options);
  // Where the response has no errors, its scatter already holds those of the variables.
  const hasMore = data.errors !== null && Object.keys(data.variableErrors ?? {}).length > 0;
  for (let round = 0; hasMore && fit.converged && round < EFFECTIVE_VARIANCE_ROUNDS; round++) {
    const start = Object.fromEntries(Object.entries(fit.parameters).map(([name, [value]]) => [name, value]));
    fit = fitted(data, formula, { ...options, start }, errorsFromVariables(data, formula, start));
  }
  return fit;
}

/** At each point, how far the formula moves when each variable is out by its error. */
function errorsFromVariables(data: CurveData, formula: string, parameters: Record<string, number>): number[] {
  const { variables, variableErrors = {}, observed } = data;
  const moves = Object.entries(variableErrors).map(([name, errors]) => {
    const [below = [], above = []] = [-SLOPE_STEP, SLOPE_STEP].map((part) => {
      const moved = Array.from(variables[name] ?? [], (value, point) => value + part * at(errors, point));
      return evaluateFormula(formula, { ...parameters, ...variables, [name]: moved }, observed.length);
    });
    return above.map((value, point) => (value - at(below, point)) / (2 * SLOPE_STEP) || 0);
  });
  return Array.from(observed, (_, point) => Math.hypot(...moves.map((each) => at(each, point))));
}

function withMoreErrors({ observed, errors }: Observations, more: readonly number[]): Observations {
  return {
    observed,
    errors: errors === 'counting' ? errors : errors && more.map((each, point) => Math.hypot(each, at(errors, point))),
  };
}

function fitted(data: CurveData, formula: string, options: CurveOptions, moreErrors?: readonly number[]): CurveFit {
  const { left, right } = parseFormula(formula);
  const variables = new Map(Object.entries(data.variables));
  const [starts, limits] = [
    new Map(Object.entries(options.start ?? {})),
    new Map(Object.entries(options.limits ?? {})),
  ];
  const used = namesIn(right).filter((name) => !variables.has(name));
  checkData(data);
  checkNames(used, [...variables.keys()], options);
  const names = starts.size > 0 ? [...starts.keys()] : used;
  const free = names.filter((name) => !options.fixed?.includes(name));
  const points = data.observed.length;
  if (free.length === 0) throw new UserError('The formula has no free parameter to fit');
  if (points < free.length + Number(!data.errors)) {
    throw new UserError(`${counted(points, 'point')} cannot fix ${counted(free.length, 'parameter')} and their errors`);
  }
  const meaningOf = (name: string): Meaning =>
    variables.get(name) ??
    (free.includes(name) ? free.indexOf(name) : new Float64Array(points).fill(starts.get(name) ?? 0));
  const own = formulaModel(right, meaningOf);
  const model: Model = (parameters, values, slopes) => {
    if (data.under) values.set(data.under);
    own(parameters, values, slopes);
  };
  const linear = linearNames(right, free);
  const problem = {
    ...(moreErrors ? withMoreErrors(transformed(left, data), moreErrors) : transformed(left, data)),
    model,
    start: free.map((name) => starts.get(name) ?? 1),
    low: free.map((name) => limits.get(name)?.[0] ?? -Infinity),
    high: free.map((name) => limits.get(name)?.[1] ?? Infinity),
  };
  const best = minimiseFromAfar(
    problem,
    free.map((name) => linear.includes(name)),
    starts.size === 0,
    [...variables.values()],
  );
  if (best.cost === Infinity) {
    throw new UserError('The formula or its slope is not finite at every point: try other starting values');
  }
  const whole = data.underErrors ? withBackgroundErrors(problem, best, data.underErrors) : best;
  const solution = scaledErrors(whole, data.errors && options.misfit !== false ? misfitOf(best) : 1);
  const { converged, chi2: rss, dof, covariance, values, atBound } = solution;
  const measured = (name: string): Measured => {
    const [value, error] = solution.parameters[free.indexOf(name)] ?? [starts.get(name) ?? 0, 0];
    return [value, error > 0 && (!converged || atBound[free.indexOf(name)]) ? Infinity : error];
  };
  const limited = free.filter((_, index) => atBound[index]);
  const loose = free.filter((name) => measured(name)[1] === Infinity && !limited.includes(name));
  const warnings = [
    ...(converged ? [] : ['The fit did not converge']),
    ...(converged && loose.length > 0 ? [`The data do not determine ${listed(loose, 'and')}`] : []),
    ...limited.map((name) => `${name} ran to its limit of ${measured(name)[0]}`),
  ];
  const parameters = Object.fromEntries(names.map((name) => [name, measured(name)]));
  return { converged, parameters, rss, dof, parameterNames: free, covariance, fitted: values, warnings };
}
