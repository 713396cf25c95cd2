// Fits a user's formula to points.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Measured } from '../../common/measured.js';
import { counted, listed } from '../../common/words.js';
import { type AreaOptions, type CurveArea, curveAreas } from './curve-areas.js';
import type { Binning } from './curve-term.js';
import { minimiseFromAfar } from './far-start.js';
import { formulaModel, linearNames, type Meaning } from './formula-model.js';
import { namesIn, parseFormula, type Step } from './formula-parser.js';
import { misfitOf, type Observations, residualAt } from './likelihood.js';
import { type Model, scaledErrors } from './minimise.js';
import { fitOrthogonally } from './orthogonal.js';
import { withBackgroundErrors } from './separate-background.js';

export interface CurveData extends Observations {
  /** Each variable's value at each point, such as `{ x: [1, 2, 3] }`. */
  variables: Readonly<Record<string, ArrayLike<number>>>;
  /** The standard errors of those variables that have any. With them, the response may have errors of zero, or none. */
  variableErrors?: Readonly<Record<string, ArrayLike<number>>>;
  /** What the left side of an equation calls the observed value. `y` unless given. */
  response?: string;
  /** A known background, which is added to the formula. */
  under?: ArrayLike<number>;
  /** Independent ways in which that may be wrong, each by one standard error. */
  underErrors?: readonly (readonly number[])[];
  /** For a spectrum, whose areas are in counts. */
  binning?: Binning;
}

export interface CurveOptions extends AreaOptions {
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
  /** The sum of squared residuals, each over its error if it has one. With errors in x, of the distances to the curve. */
  rss: number;
  dof: number;
  /** The free parameters, and their error matrix. */
  parameterNames: string[];
  covariance: number[][];
  /** At each point. */
  fitted: number[];
  /** In standard deviations. With errors in x, each is the point's distance from the curve. */
  residuals: number[];
  /** The variables and the response whose own errors weigh the points. */
  errorsIn: string[];
  /** Whether the errors come from the scatter about the fit, as the response has none. */
  isFromScatter: boolean;
  /** Under each term that is a peak, under their sum, and under the whole formula. A map has none. */
  areas: CurveArea[];
  warnings: string[];
}

const MAX_PARAMETERS = 50;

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
    throw new UserError(
      `Counts are fitted as they are, so the left side of the formula must be ${response} alone: write ${response} = ...`,
    );
  const [model, value, slope] = [formulaModel(left, () => 0), new Float64Array(1), new Float64Array(1)];
  const pairs = Array.from(observed, (seen, point): Measured => {
    model(Float64Array.of(seen), value.fill(0), slope.fill(0));
    const pair: Measured = [at(value, 0), errors ? Math.abs(at(slope, 0)) * at(errors, point) : 1];
    if (Number.isFinite(pair[0] + pair[1]) && (pair[1] > 0 || errors?.[point] === 0)) return pair;
    throw new UserError(`The left side of the formula has no value where ${response} is ${seen}`);
  });
  return { observed: pairs.map(([each]) => each), errors: errors && pairs.map(([, error]) => error) };
}

function checkData(
  { observed, errors, noise, variables, variableErrors = {} }: CurveData,
  uncertain: ArrayLike<number>[],
): void {
  const given = typeof errors === 'object' && errors && !noise ? Array.from(errors) : [];
  for (const column of [
    observed,
    ...Object.values(variables),
    ...Object.values(variableErrors),
    ...(given.length > 0 ? [given] : []),
  ]) {
    if (column.length !== observed.length) throw new UserError('The columns of the data differ in length');
    if (!Array.from(column).every(Number.isFinite)) throw new UserError('The data must be finite numbers');
  }
  if (uncertain.some((own) => Array.from(own).some((error) => error < 0)))
    throw new UserError('An error cannot be negative');
  const bad = given.findIndex(
    (error, point) => error < 0 || (error === 0 && !uncertain.some((own) => at(own, point) > 0)),
  );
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
      `Give a start for ${listed(missing, 'and')} too: a name is a parameter unless it is in the data, and the data have only ${listed(variables, 'and')}`,
    );
  }
  if (names.length > MAX_PARAMETERS) throw new UserError(`A formula can have ${MAX_PARAMETERS} parameters`);
}

/** Those of the formula's variables that have any. */
function errorsOfVariables(
  { variableErrors = {}, errors, noise, under }: CurveData,
  used: string[],
): Map<string, ArrayLike<number>> {
  const all = Object.entries(variableErrors).filter(
    ([name, own]) => used.includes(name) && Array.from(own).some(Boolean),
  );
  if (all.length > 0 && (errors === 'counting' || noise || under))
    throw new UserError('Errors in x can be used with points that have errors of their own, but not with counts');
  return new Map(all);
}

/** Undefined unless the formula gives the response itself, from one variable. */
function variableOfAreas({ variables }: CurveData, formula: string, { area, peak }: AreaOptions): string | undefined {
  const [variable, other] = Object.keys(variables);
  const isPlain = other === undefined && (parseFormula(formula).left?.length ?? 1) === 1;
  if (!isPlain && (area ?? peak))
    throw new UserError('area= and peak= are for a formula that gives y itself from x alone');
  if (area && !(area[0] <= area[1] && Number.isFinite(area[1] - area[0])))
    throw new UserError('The range of an area must run from a lower number to a higher one');
  return isPlain ? variable : undefined;
}

export function fitCurve(data: CurveData, formula: string, options: CurveOptions = {}): CurveFit {
  const variable = variableOfAreas(data, formula, options);
  const fit = fitted(data, formula, options);
  if (variable === undefined || !fit.converged) return { ...fit, areas: [] };
  const curve = {
    ...fit,
    formula,
    variable,
    xs: data.variables[variable] ?? [],
    binning: data.binning,
    isNet: !!data.under,
  };
  return { ...fit, areas: curveAreas(curve, options) };
}

function fitted(data: CurveData, formula: string, options: CurveOptions): Omit<CurveFit, 'areas'> {
  const { left, right } = parseFormula(formula);
  const variables = new Map(Object.entries(data.variables));
  const [starts, limits] = [
    new Map(Object.entries(options.start ?? {})),
    new Map(Object.entries(options.limits ?? {})),
  ];
  const used = namesIn(right).filter((name) => !variables.has(name));
  const uncertain = errorsOfVariables(data, namesIn(right));
  checkData(data, [...uncertain.values()]);
  checkNames(used, [...variables.keys()], options);
  const names = starts.size > 0 ? [...starts.keys()] : used;
  const free = names.filter((name) => !options.fixed?.includes(name));
  const points = data.observed.length;
  if (free.length === 0) throw new UserError('The formula has no free parameter to fit');
  const observations = transformed(left, data);
  const given =
    uncertain.size > 0 && typeof observations.errors === 'object' ? Array.from(observations.errors ?? []) : undefined;
  const hasErrors = given ? given.some(Boolean) : data.errors !== null;
  if (points < free.length + Number(!hasErrors)) {
    throw new UserError(
      `${counted(points, 'point')} cannot determine ${counted(free.length, 'parameter')} and their errors`,
    );
  }
  const valuesOf = (name: string): ArrayLike<number> =>
    variables.get(name) ?? new Float64Array(points).fill(starts.get(name) ?? 0);
  const own = formulaModel(right, (name) => (free.includes(name) ? free.indexOf(name) : valuesOf(name)));
  const model: Model = (parameters, values, slopes) => {
    if (data.under) values.set(data.under);
    own(parameters, values, slopes);
  };
  const linear = linearNames(right, free);
  const problem = {
    ...observations,
    ...(given?.includes(0) && { errors: null }),
    model,
    start: free.map((name) => starts.get(name) ?? 1),
    low: free.map((name) => limits.get(name)?.[0] ?? -Infinity),
    high: free.map((name) => limits.get(name)?.[1] ?? Infinity),
  };
  const first = minimiseFromAfar(
    problem,
    free.map((name) => linear.includes(name)),
    starts.size === 0,
    [...variables.values()],
  );
  const {
    solution: best,
    scatter,
    distances,
  } = given && first.cost < Infinity
    ? fitOrthogonally(
        { steps: right, free, valuesOf, errors: uncertain },
        { plain: problem, first, own: hasErrors ? given : null },
      )
    : { solution: first, scatter: null, distances: undefined };
  if (best.cost === Infinity) {
    throw new UserError('The formula or its slope is not finite at every point: try other starting values');
  }
  const whole = data.underErrors ? withBackgroundErrors(problem, best, data.underErrors) : best;
  const solution = scaledErrors(whole, (data.errors ?? given) && options.misfit !== false ? misfitOf(best) : 1);
  const { converged, chi2: rss, dof, covariance, atBound } = solution;
  const values = new Float64Array(points);
  model(
    Float64Array.from(solution.parameters, ([value]) => value),
    values,
    null,
  );
  const unit = problem.errors ? 1 : Math.sqrt(rss / dof) || 1;
  const residuals = distances ?? Array.from(values, (mean, point) => residualAt(problem, point, mean) / unit);
  const { response = 'y' } = data;
  const onlyIn = `The points have errors only in ${listed([...uncertain.keys()], 'and')}`;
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
    ...(given && !hasErrors && scatter === null ? [`${onlyIn}, so ${response} is taken as exact`] : []),
    ...(scatter === null
      ? []
      : [
          `${onlyIn}, which do not explain their scatter, so each ${left && left.length > 1 ? 'left side' : response} is given an error of ${Number(scatter.toPrecision(2))}`,
        ]),
  ];
  const parameters = Object.fromEntries(names.map((name) => [name, measured(name)]));
  const errorsIn = [...uncertain.keys(), ...(hasErrors ? [response] : [])];
  const isFromScatter = errorsIn.length === 0 || scatter !== null;
  return {
    converged,
    parameters,
    rss,
    dof,
    parameterNames: free,
    covariance,
    fitted: [...values],
    residuals,
    errorsIn,
    isFromScatter,
    warnings,
  };
}
