// Carries out CURVEFIT.
import { curvePart, peaksOf } from '../../../analysis/fitting/curve-parts.js';
import { type CurveData, type CurveFit, type CurveOptions, fitCurve } from '../../../analysis/fitting/fit-curve.js';
import { tableOfParts } from '../../../analysis/fitting/fit-curves.js';
import { isPoor } from '../../../analysis/fitting/likelihood.js';
import { curveLines, curveTitle } from '../../../analysis/results/fit-text.js';
import {
  type AreaFields,
  type CurveResult,
  efficiencyWarnings,
  mainArea,
  poorFit,
} from '../../../analysis/results/fit.js';
import { UserError } from '../../../common/errors.js';
import type { Measured } from '../../../common/measured.js';
import type { Outcome } from '../../../syntax/outcome.js';
import { NO_FIT } from '../../../workspace/boxes/fit-display.js';
import { compute } from '../../../workspace/compute.js';
import { markUndrawn, remember } from '../../../workspace/fits/current.js';
import { present } from '../../../workspace/fits/display.js';
import { toJournal } from '../../../workspace/log/journal.js';
import type { Context } from '../../core/context.js';
import { type CurveRequest, type Source, sourceOf } from './curve-sources.js';

/** Says why a spectrum that has an efficiency has no corrected area. */
function areaWarnings({ binning }: CurveData, areas: readonly AreaFields[]): string[] {
  if (!binning?.axis.efficiency) return [];
  if (areas.some(({ part }) => part === 'peak')) return efficiencyWarnings(binning.axis, areas);
  return [
    'No term of the formula looks like a peak, so there is no corrected area: say which terms are peaks with peak=',
  ];
}

function resultOf(source: Source, { formula, misfit }: CurveRequest, fit: CurveFit): CurveResult {
  const { name, data, errors, columns = null, xUnit, remarks, areDependent } = source;
  const { rss, dof } = fit;
  const stated = ([value, error]: Measured): Measured => [value, areDependent ? error && Infinity : error];
  const areas = fit.areas.map(({ correctedArea, ...area }) => ({
    ...area,
    area: stated(area.area),
    centroid: area.centroid && stated(area.centroid),
    corrected_area: correctedArea,
  }));
  return {
    name,
    formula,
    parameters: Object.fromEntries(Object.entries(fit.parameters).map(([own, value]) => [own, stated(value)])),
    rss,
    dof,
    errors: errors ?? (fit.isFromScatter ? 'scatter' : 'given'),
    errors_in: fit.errorsIn,
    area: mainArea(areas)?.area ?? null,
    corrected_area: mainArea(areas)?.corrected_area ?? null,
    areas,
    areas_in_counts: data.binning !== undefined,
    columns,
    ...(xUnit && { x_unit: xUnit }),
    parameter_names: fit.parameterNames,
    covariance: areDependent ? fit.covariance.map((row) => row.map(() => Infinity)) : fit.covariance,
    warnings: [
      ...fit.warnings,
      ...(!fit.isFromScatter && isPoor({ chi2: rss, dof }) ? [poorFit('fit', rss / dof, misfit)] : []),
      ...remarks,
      ...areaWarnings(data, areas),
    ],
  };
}

export async function runCurveFit(context: Context, request: CurveRequest): Promise<Outcome> {
  const { formula, start, fixed, limits, misfit, peak } = request;
  const source = await sourceOf(context, request);
  const { name, data, area, drawn } = source;
  const job = { module: 'analysis/fitting/fit-curve', name: 'fitCurve', work: fitCurve, long: true };
  const fit = await compute<[CurveData, string, CurveOptions], CurveFit>(context, {
    ...job,
    input: [data, formula, { start, fixed, limits, misfit, area, peak }],
  });
  if (!fit.converged) throw new UserError('The fit did not converge: try other starting values, or fewer parameters');
  const result = resultOf(source, request, fit);
  toJournal(context, curveTitle(result), [...curveLines(result), ...result.warnings]);
  const report = { view: 'curveFit', result } as const;
  if (request.isOneOfMany) return report;
  const display = { ...NO_FIT, ...drawn?.display(fit), lines: curveLines(result, true) };
  remember(context, display, {
    name,
    itemOf: (part) => ({
      ...source.itemOf(fit, part),
      title: `${curveTitle(result)}: ${typeof part === 'number' ? `peak ${part}` : part}`,
      comments: curveLines(result),
    }),
    table: () => tableOfParts(source.pointColumns, peaksOf(fit).length, (part) => curvePart(data, formula, fit, part)),
  });
  if (drawn)
    return present(context, drawn.subject, { report, label: 'CURVEFIT', display, remark: result.warnings[0] ?? '' });
  markUndrawn(context);
  return report;
}
