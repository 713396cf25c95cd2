// Carries out CURVEFIT.
import type { Background } from '../../../analysis/fitting/background.js';
import { readCurveTable } from '../../../analysis/fitting/curve-table.js';
import {
  type CurveData,
  type CurveFit,
  type CurveOptions,
  evaluateFormula,
  fitCurve,
} from '../../../analysis/fitting/fit-curve.js';
import { type FitPart, partAsSpectrum } from '../../../analysis/fitting/fit-curves.js';
import { namesIn, parseFormula } from '../../../analysis/fitting/formula-parser.js';
import { isPoor, residualAt } from '../../../analysis/fitting/likelihood.js';
import { checkRegions, pointsIn } from '../../../analysis/fitting/points.js';
import { separateBackground } from '../../../analysis/fitting/separate-background.js';
import { CHANNELS } from '../../../analysis/results/axis-values.js';
import { curveLines, curveTitle } from '../../../analysis/results/fit-text.js';
import {
  type CurveResult,
  type ErrorSource,
  errorSourceOf,
  errorWarnings,
  poorFit,
} from '../../../analysis/results/fit.js';
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import type { Measured } from '../../../common/measured.js';
import { KEV } from '../../../spectra/axis-units.js';
import { scaleIn, scaleOfAxis } from '../../../spectra/energy-axis.js';
import type { Column, Graph, Item, PointMap, Spectrum } from '../../../spectra/items.js';
import { INTERPOLATED } from '../../../spectra/operations/dependent-errors.js';
import { tableTextAt } from '../../../spectra/read.js';
import { extremesOf } from '../../../spectra/spectrum.js';
import type { TypedGate } from '../../../syntax/gates.js';
import type { Outcome } from '../../../syntax/outcome.js';
import { type FitDisplay, NO_FIT } from '../../../workspace/boxes/fit-display.js';
import { type Subject, subjectOf } from '../../../workspace/boxes/subject.js';
import { compute } from '../../../workspace/compute.js';
import { databaseOf } from '../../../workspace/database/open.js';
import { remember } from '../../../workspace/fits/current.js';
import { byRegion } from '../../../workspace/fits/curves.js';
import { present, regionsToDraw } from '../../../workspace/fits/display.js';
import { regionsFor } from '../../../workspace/fits/regions.js';
import { toJournal } from '../../../workspace/log/journal.js';
import type { Context } from '../../core/context.js';

export interface CurveRequest extends CurveOptions {
  name: string | undefined;
  isOneOfMany?: boolean;
  formula: string;
  columns: string[] | undefined;
  range: TypedGate[] | undefined;
  background: Background | undefined;
}

interface Source {
  name: string;
  data: CurveData;
  errors?: ErrorSource;
  columns?: string[];
  /** For a calibrated spectrum, where there is a choice. */
  xUnit?: string | undefined;
  remarks?: string[];
  /** The points were interpolated, so no error that a fit gives would be right. */
  areDependent?: boolean;
  /** For data that a box can show with the fit. */
  drawn?: {
    subject: Subject;
    display: (fit: CurveFit) => Partial<FitDisplay>;
    /** For SAVEFIT. */
    itemOf: (fit: CurveFit, part: FitPart) => Item;
  };
}

const KINDS = ['graph', 'map', 'spectrum1d'] as const;
const SAMPLES = 400;

const meanErrors = ({ minus, plus }: NonNullable<Column['errors']>): number[] =>
  minus.map((below, point) => (below + at(plus, point)) / 2);

function fromPoints(subject: Subject, item: Graph | PointMap, formula: string): Source {
  const [response, axes] = item.type === 'map' ? [item.z, { x: item.x, y: item.y }] : [item.y, { x: item.x }];
  const data = {
    variables: Object.fromEntries(Object.entries(axes).map(([name, { values }]) => [name, values])),
    variableErrors: Object.fromEntries(
      Object.entries(axes).flatMap(([name, { errors }]) => (errors ? [[name, meanErrors(errors)]] : [])),
    ),
    observed: response.values,
    errors: response.errors && meanErrors(response.errors),
    response: item.type === 'map' ? 'z' : 'y',
  };
  const display = ({ parameters }: CurveFit): Partial<FitDisplay> => {
    const { low, high } = extremesOf(item.x.values);
    const step = (high - low) / SAMPLES;
    const x = Array.from({ length: SAMPLES + 1 }, (_, index) => low + index * step);
    const fitted = Object.fromEntries(Object.entries(parameters).map(([name, [value]]) => [name, value]));
    const values = evaluateFormula(formula, { ...fitted, x }, x.length);
    return { curves: values.every(Number.isFinite) ? [{ role: 'total', first: low, step, values }] : [] };
  };
  const itemOf = ({ fitted }: CurveFit, part: FitPart): Item => {
    if (part !== 'total') throw new UserError('The fit of a graph has only the part TOTAL');
    return { ...item, x: { ...item.x, errors: null }, y: { label: item.y.label, values: fitted, errors: null } };
  };
  const isDrawn = item.type === 'graph' && (parseFormula(formula).left?.length ?? 1) === 1;
  const areDependent = item.comments.includes(INTERPOLATED);
  const remarks = areDependent
    ? ['Interpolated points are not independent, so there are no errors: fit the original']
    : [];
  return { name: subject.name, data, remarks, areDependent, drawn: isDrawn ? { subject, display, itemOf } : undefined };
}

function fromSpectrum(
  subject: Subject,
  spectrum: Spectrum,
  { range = [], background = 'linear' }: CurveRequest,
): Source {
  const where = regionsFor({ ...subject, spectrum }, range, Infinity);
  const { regions, backgroundRegions } = where;
  checkRegions(spectrum, [...regions, ...backgroundRegions]);
  const points = pointsIn(spectrum, regions);
  const isSeparate = backgroundRegions.length > 0 && background !== 'none';
  const { under, errors: underErrors } = isSeparate
    ? separateBackground(spectrum, background, regions, backgroundRegions)
    : {};
  const display = ({ fitted }: CurveFit): Partial<FitDisplay> => ({
    curves: [
      ...(under ? byRegion(regions, under) : []).map((samples) => ({ ...samples, role: 'background' as const })),
      ...byRegion(regions, fitted).map((samples) => ({ ...samples, role: 'total' as const })),
    ],
    residuals: byRegion(
      regions,
      fitted.map((mean, point) => residualAt(points, point, mean)),
    ),
    regions: regionsToDraw(where, subject.box),
  });
  const itemOf = ({ fitted }: CurveFit, part: FitPart): Item => {
    if (typeof part === 'number') throw new UserError('A formula has no numbered peaks: save part=PEAKS');
    const values = fitted.map((total, point) => {
      const [background, residuals] = [under?.[point] ?? 0, residualAt(points, point, total)];
      return { total, background, peaks: total - background, net: at(points.observed, point) - background, residuals }[
        part
      ];
    });
    return partAsSpectrum(spectrum, points.xs, values, part);
  };
  const { xs, observed, errors, noise } = points;
  // With a range in keV, x stays in channels, as formulas that are written for it expect.
  const unit = range.find((gate) => gate.unit && gate.unit !== KEV)?.unit;
  const scale = scaleOfAxis(at(spectrum.axes, 0));
  const x = unit ? xs.map(scaleIn(unit, scale, subject.name).valueAt) : xs;
  const data = { variables: { x }, observed, errors, noise, under, underErrors };
  return {
    name: subject.name,
    data,
    xUnit: unit ?? (scale ? CHANNELS : undefined),
    errors: errorSourceOf(spectrum),
    remarks: errorWarnings(spectrum),
    drawn: { subject, display, itemOf },
  };
}

async function sourceOf(context: Context, request: CurveRequest): Promise<Source> {
  const { name, formula, columns, range, background } = request;
  const database = databaseOf(context);
  const used = namesIn(parseFormula(formula).right);
  const entry = name === undefined || /^#\d*$/.test(name) ? undefined : database.find(name, KINDS);
  if (background && !range?.some((gate) => gate.background) && entry) {
    throw new UserError('background= needs regions of its own, as in range=640-688,bg:600-630');
  }
  const { file, pick } = database.selectionIn(entry?.name ?? '');
  const isTable = entry?.kind === 'foreign' && !range && typeof pick !== 'number';
  const text = isTable ? await tableTextAt(database.resolve(file), file) : undefined;
  if (text !== undefined) {
    const {
      columns: roles,
      remarks,
      ...data
    } = readCurveTable(text, file, used, columns ?? pick?.toString().split(','));
    return { name: file, data, columns: roles, remarks };
  }
  if (columns) throw new UserError('columns= is for a text table, which is fitted whole');
  const subject = await subjectOf(context, name, KINDS);
  const item = subject.dataset.item as Spectrum | Graph | PointMap;
  if (item.type === 'spectrum' && isTable)
    throw new UserError(`${subject.name} is a spectrum, not a table: give range=`);
  if (item.type === 'spectrum') return fromSpectrum(subject, item, request);
  if (range) throw new UserError(`${subject.name} is a ${item.type}, and range= is for spectra`);
  return fromPoints(subject, item, formula);
}

export async function runCurveFit(context: Context, request: CurveRequest): Promise<Outcome> {
  const { formula, start, fixed, limits, misfit } = request;
  const source = await sourceOf(context, request);
  const { name, data, errors, columns = null, xUnit, remarks = [], areDependent, drawn } = source;
  const job = { module: 'analysis/fitting/fit-curve', name: 'fitCurve', work: fitCurve, long: true };
  const fit = await compute<[CurveData, string, CurveOptions], CurveFit>(context, {
    ...job,
    input: [data, formula, { start, fixed, limits, misfit }],
  });
  if (!fit.converged) throw new UserError('The fit did not converge: try other starting values, or fewer parameters');
  const { rss, dof } = fit;
  const withheld = ([name, [value, error]]: [string, Measured]): [string, Measured] => [
    name,
    [value, error && Infinity],
  ];
  const parameters = areDependent ? Object.fromEntries(Object.entries(fit.parameters).map(withheld)) : fit.parameters;
  const covariance = areDependent ? fit.covariance.map((row) => row.map(() => Infinity)) : fit.covariance;
  const result: CurveResult = {
    name,
    formula,
    parameters,
    rss,
    dof,
    errors: errors ?? (data.errors ? 'given' : 'scatter'),
    columns,
    ...(xUnit && { x_unit: xUnit }),
    parameter_names: fit.parameterNames,
    covariance,
    warnings: [
      ...fit.warnings,
      ...(data.errors && isPoor({ chi2: rss, dof }) ? [poorFit('fit', rss / dof, misfit)] : []),
      ...remarks,
    ],
  };
  toJournal(context, curveTitle(result), [...curveLines(result), ...result.warnings]);
  const report = { view: 'curveFit', result } as const;
  if (!drawn || request.isOneOfMany) return report;
  const display = { ...NO_FIT, ...drawn.display(fit), lines: curveLines(result, true) };
  remember(context, display, {
    name,
    itemOf: (part) => ({
      ...drawn.itemOf(fit, part),
      title: `${curveTitle(result)}: ${part}`,
      comments: curveLines(result),
    }),
  });
  return present(context, drawn.subject, { report, label: 'CURVEFIT', display, remark: result.warnings[0] ?? '' });
}
