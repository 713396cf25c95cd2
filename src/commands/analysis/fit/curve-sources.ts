// The data that CURVEFIT is given: a spectrum, a graph, a map or a text table.
import type { Background } from '../../../analysis/fitting/background.js';
import { curvePart, fittedValues, peaksOf } from '../../../analysis/fitting/curve-parts.js';
import { type CurvePoints, curvePoints } from '../../../analysis/fitting/curve-points.js';
import { readCurveTable } from '../../../analysis/fitting/curve-table.js';
import {
  type CurveData,
  type CurveFit,
  type CurveOptions,
  evaluateFormula,
} from '../../../analysis/fitting/fit-curve.js';
import { type FitPart, partAsSpectrum } from '../../../analysis/fitting/fit-curves.js';
import { namesIn, parseFormula } from '../../../analysis/fitting/formula-parser.js';
import { checkRegions, pointsIn } from '../../../analysis/fitting/points.js';
import { separateBackground } from '../../../analysis/fitting/separate-background.js';
import { CHANNELS } from '../../../analysis/results/axis-values.js';
import { type ErrorSource, errorSourceOf, errorWarnings } from '../../../analysis/results/fit.js';
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { KEV } from '../../../spectra/axis-units.js';
import { scaleIn, scaleOfAxis } from '../../../spectra/energy-axis.js';
import type { Column, Graph, Item, PointMap, Spectrum } from '../../../spectra/items.js';
import { INTERPOLATED } from '../../../spectra/operations/dependent-errors.js';
import { tableTextAt } from '../../../spectra/read.js';
import { extremesOf } from '../../../spectra/spectrum.js';
import { inChannels, type TypedGate } from '../../../syntax/gates.js';
import type { Stretch } from '../../../syntax/quantities.js';
import type { FitDisplay } from '../../../workspace/boxes/fit-display.js';
import { type Subject, subjectOf } from '../../../workspace/boxes/subject.js';
import { databaseOf } from '../../../workspace/database/open.js';
import { byRegion } from '../../../workspace/fits/curves.js';
import { regionsToDraw } from '../../../workspace/fits/display.js';
import { regionsFor } from '../../../workspace/fits/regions.js';
import type { Context } from '../../core/context.js';

export interface CurveRequest extends Omit<CurveOptions, 'area'> {
  name: string | undefined;
  isOneOfMany?: boolean;
  formula: string;
  columns: string[] | undefined;
  range: TypedGate[] | undefined;
  background: Background | undefined;
  area: Stretch | undefined;
}

export interface Source {
  name: string;
  data: CurveData;
  area: CurveOptions['area'];
  errors?: ErrorSource;
  columns?: string[];
  /** For a calibrated spectrum, where there is a choice. */
  xUnit?: string | undefined;
  remarks: string[];
  /** The points were interpolated, so no error that a fit gives would be right. */
  areDependent?: boolean;
  /** For SAVEFIT: a part of the fit, and the columns that say what each point is. */
  itemOf: (fit: CurveFit, part: FitPart) => Item;
  pointColumns: Record<string, ArrayLike<number>>;
  /** For data that a box can show with the fit. */
  drawn?: { subject: Subject; display: (fit: CurveFit) => Partial<FitDisplay> } | undefined;
}

const KINDS = ['graph', 'map', 'spectrum1d'] as const;
const SAMPLES = 400;

function fromPoints(
  name: string,
  { coordinates, remarks, ...data }: CurvePoints,
  { formula, area }: CurveRequest,
): Source {
  if (area?.unit) throw new UserError(`Give area= without a unit, in the same numbers as the x of ${name}`);
  const all = Object.entries(coordinates);
  const itemOf = (fit: CurveFit, part: FitPart): Item => {
    const [x, y, z, more] = all.map(([, column]): Column => ({ ...column, errors: null }));
    if (!x || !y || more)
      throw new UserError(
        'Only a fit of one or two variables makes a graph or a map: use SAVEFIT out=fit.csv to write a table',
      );
    const [{ label, errors }, values] = [at(all, all.length - 1)[1], curvePart(data, formula, fit, part)];
    const ones = values.map(() => 1);
    const saved =
      part === 'residuals'
        ? { label: 'standard deviations', values, errors: { minus: ones, plus: ones } }
        : { label, values, errors: part === 'net' ? errors : null };
    const described = { title: null, comments: [] };
    return z ? { type: 'map', ...described, x, y, z: saved } : { type: 'graph', ...described, x, y: saved };
  };
  const errors = { ...data.variableErrors, ...(data.errors && { [data.response]: data.errors }) };
  const pointColumns = Object.fromEntries(
    all.flatMap(([own, { values }]): [string, ArrayLike<number>][] => {
      const error = Object.entries(errors).find(([of]) => of === own)?.[1];
      return error
        ? [
            [own, values],
            [`${own}_error`, error],
          ]
        : [[own, values]];
    }),
  );
  return { name, data, area: area && [area.from, area.to], remarks, itemOf, pointColumns };
}

function fromItem(subject: Subject, item: Graph | PointMap, request: CurveRequest): Source {
  const { formula } = request;
  const coordinates = { x: item.x, y: item.y, ...(item.type === 'map' && { z: item.z }) };
  const source = fromPoints(subject.name, curvePoints(coordinates), request);
  const display = (fit: CurveFit): Partial<FitDisplay> => {
    const { low, high } = extremesOf(item.x.values);
    const step = (high - low) / SAMPLES;
    const x = Array.from({ length: SAMPLES + 1 }, (_, index) => low + index * step);
    const values = evaluateFormula(formula, { ...fittedValues(fit), x }, x.length);
    return { curves: values.every(Number.isFinite) ? [{ role: 'total', first: low, step, values }] : [] };
  };
  const isDrawn = item.type === 'graph' && (parseFormula(formula).left?.length ?? 1) === 1;
  const areDependent = item.comments.includes(INTERPOLATED);
  if (areDependent)
    source.remarks.push('Interpolated points are not independent, so there are no errors: fit the original');
  return { ...source, areDependent, drawn: isDrawn ? { subject, display } : undefined };
}

function fromSpectrum(
  subject: Subject,
  spectrum: Spectrum,
  { formula, range = [], background = 'linear', area }: CurveRequest,
): Source {
  const [where, axis] = [regionsFor({ ...subject, spectrum }, range, Infinity), at(spectrum.axes, 0)];
  const { regions, backgroundRegions } = where;
  checkRegions(spectrum, [...regions, ...backgroundRegions]);
  const [summed] = inChannels(area ? [{ ...area, background: false }] : [], axis, subject.name);
  if (summed) checkRegions(spectrum, [summed]);
  const { xs, observed, errors, noise } = pointsIn(spectrum, regions);
  const isSeparate = backgroundRegions.length > 0 && background !== 'none';
  const { under, errors: underErrors } = isSeparate
    ? separateBackground(spectrum, background, regions, backgroundRegions)
    : {};
  // With a range in keV, x stays in channels, as formulas that are written for it expect.
  const unit = range.find((gate) => gate.unit && gate.unit !== KEV)?.unit;
  const scale = scaleOfAxis(axis);
  const x = unit ? xs.map(scaleIn(unit, scale, subject.name).valueAt) : xs;
  const data = { variables: { x }, observed, errors, noise, under, underErrors, binning: { channels: xs, axis, unit } };
  const display = (fit: CurveFit): Partial<FitDisplay> => {
    const beneath = peaksOf(fit).length > 0 ? curvePart(data, formula, fit, 'background') : undefined;
    return {
      curves: [
        ...(beneath ? byRegion(regions, beneath) : []).map((samples) => ({ ...samples, role: 'background' as const })),
        ...byRegion(regions, fit.fitted).map((samples) => ({ ...samples, role: 'total' as const })),
      ],
      residuals: byRegion(regions, fit.residuals),
      regions: regionsToDraw(where, subject.box),
    };
  };
  return {
    name: subject.name,
    data,
    area: summed && [summed.first, summed.last],
    xUnit: unit ?? (scale ? CHANNELS : undefined),
    errors: errorSourceOf(spectrum),
    remarks: errorWarnings(spectrum),
    itemOf: (fit, part) => partAsSpectrum(spectrum, xs, curvePart(data, formula, fit, part), part),
    pointColumns: { channel: xs, ...(unit && { [`x_${unit.toLowerCase()}`]: x }), counts: observed },
    drawn: { subject, display },
  };
}

export async function sourceOf(context: Context, request: CurveRequest): Promise<Source> {
  const { name, formula, columns, range, background, start = {} } = request;
  const database = databaseOf(context);
  // A y that has a start is a parameter, and does not make the table a map.
  const used = namesIn(parseFormula(formula).right).filter((each) => each !== 'y' || !Object.hasOwn(start, each));
  const entry = name === undefined || /^#\d*$/.test(name) ? undefined : database.find(name, KINDS);
  if (background && !range?.some((gate) => gate.background) && entry) {
    throw new UserError('background= needs regions of its own, as in range=640-688,bg:600-630');
  }
  const { file, pick } = database.selectionIn(entry?.name ?? '');
  const isTable = entry?.kind === 'foreign' && !range && typeof pick !== 'number';
  const text = isTable ? await tableTextAt(database.resolve(file), file) : undefined;
  if (text !== undefined) {
    const { columns: roles, ...points } = readCurveTable(text, file, used, columns ?? pick?.toString().split(','));
    return { ...fromPoints(file, points, request), columns: roles };
  }
  if (columns) throw new UserError('columns= is for a text table, which is fitted whole');
  const subject = await subjectOf(context, name, KINDS);
  const item = subject.dataset.item as Spectrum | Graph | PointMap;
  if (item.type === 'spectrum' && isTable)
    throw new UserError(`${subject.name} is a spectrum, not a table: give range=`);
  if (item.type === 'spectrum') return fromSpectrum(subject, item, request);
  if (range) throw new UserError(`${subject.name} is a ${item.type}, and range= is for spectra`);
  return fromItem(subject, item, request);
}
