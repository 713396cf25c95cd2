import type { EfficiencyFit } from '../../../analysis/calibration/efficiency.js';
import { type Point, pointIn } from '../../../analysis/calibration/points.js';
import { energyScaleOf } from '../../../analysis/identification/energy-peaks.js';
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { formatMeasured, type Measured } from '../../../common/measured.js';
import { bqPerUnit } from '../../../nuclides/activity-units.js';
import { asSpectrum, axisOf } from '../../../spectra/edits.js';
import { efficiencyAt } from '../../../spectra/efficiency.js';
import { SPECTRUM_KINDS } from '../../../spectra/item-types.js';
import type { Spectrum, Standard } from '../../../spectra/items.js';
import { axis, listOf, numberIn, single, sizeIn } from '../../../syntax/numbers.js';
import { type Args, keyword, option, optional } from '../../../syntax/params.js';
import { subjectOf } from '../../../workspace/boxes/subject.js';
import { itemName } from '../../../workspace/database/names.js';
import type { Context } from '../../core/context.js';
import { fileName } from '../../core/file-values.js';
import { defineTableCommand } from '../../csv/table-command.js';
import { checkUnused, ON_ITEMS } from '../../database/editing.js';
import { report } from './report.js';
import { density, SAMPLE_OPTIONS } from './sample-options.js';
import { lines, nuclides, peaksIn, sourcesNamed } from './searching.js';
import { fromStandard, type StandardRun } from './standard-run.js';
import { changeOf, out, store } from './storing.js';
import { pointOptions, pointsGiven } from './typed-points.js';

/** A relative curve is not corrected for summing, which moves its points by about this much. */
const SOURCE_SCATTER = 0.015;

function activityIn(typed: string): number {
  const [, size = '', unit = ''] = /^(.*?)([a-zµμ]*)$/is.exec(typed) ?? [];
  const bq = unit === '' ? 1 : bqPerUnit(unit);
  if (bq === undefined) throw new UserError(`"${typed}" is not an activity such as 37000, 37kBq or 1uCi`);
  return sizeIn(size) * bq;
}

function ratioIn(typed: string): Point {
  const point = pointIn(typed);
  if (point.x[0] > 0 && point.y[0] > 0.01 && point.y[0] <= 1) return point;
  throw new UserError(`"${typed}" is not an energy and a ratio from 0.01 to 1, such as 661.7:0.31`);
}

const fraction = single('fraction', (typed) => {
  const value = typed.endsWith('%') ? sizeIn(typed.slice(0, -1)) / 100 : sizeIn(typed);
  if (value >= 1) throw new UserError(`Give a fraction below 1, such as 0.05 or 5%, not ${typed}`);
  return value;
});

const PARAMS = {
  name: optional(itemName('name', SPECTRUM_KINDS)),
  certificate: option(fileName('file')),
  source: option(nuclides),
  activity: option(listOf('Bq', activityIn)),
  age: option(single('days', numberIn)),
  ...pointOptions('keV:efficiency,...'),
  density: option(density),
  ...SAMPLE_OPTIONS,
  peak_to_total: option(listOf('keV:ratio,...', ratioIn)),
  form: option(keyword('SPLINE', 'RADWARE')),
  smooth: option(single('number', sizeIn)),
  scatter: option(fraction),
  outliers: option(keyword('DROP', 'KEEP')),
  scale_error: option(fraction),
  against: option(keyword('ENERGY', 'CHANNEL')),
  out,
  lines,
  axis: option(axis),
};

type Given = Args<typeof PARAMS>;
type NamedPoint = Point & { nuclide?: string; summing?: number; isOutlier?: boolean };

async function pointsFor(
  context: Context,
  given: Given,
  name: string,
  spectrum: Spectrum,
): Promise<NamedPoint[] | StandardRun> {
  const { certificate, source, activity, age, against, background, measured, summing } = given;
  const typed = pointsGiven(given, against === 'CHANNEL' ? 'channel' : 'energy', 'efficiency');
  if (certificate && (typed ?? source))
    throw new UserError('Give only one of certificate=, source=, points= and table=');
  if (!source) checkUnused({ activity, age }, 'source=');
  if (!activity) checkUnused({ age }, 'activity=');
  if (!certificate) checkUnused({ measured }, 'certificate=');
  if (!certificate && !activity) checkUnused({ background, summing }, 'certificate= or activity=');
  if (!source && !certificate) {
    checkUnused({ lines: given.lines }, 'source= or certificate=');
    if (!typed) throw new UserError('Give certificate=, source=Eu-152, points= or table=');
    return typed.toSorted((a, b) => a.x[0] - b.x[0]);
  }
  checkUnused({ against, axis: given.axis }, 'points');
  if (spectrum.axes.length > 1) throw new UserError(`${name} is not a spectrum of one dimension`);
  energyScaleOf(spectrum, name);
  if (!source || activity) return fromStandard(given, { name, spectrum }, context);
  const sources = sourcesNamed(context, source, given.lines);
  const { efficiencyPoints } = await import('../../../analysis/calibration/source-efficiency.js');
  return efficiencyPoints(spectrum, await peaksIn(context, spectrum), sources);
}

/** A standard has its curve already, unless the user asks for another form or another smoothness. */
async function curveFor(
  given: Given,
  points: readonly NamedPoint[],
  run: StandardRun | undefined,
): Promise<EfficiencyFit> {
  const { form, smooth, source } = given;
  const { fitEfficiency, residualsAbout } = await import('../../../analysis/calibration/efficiency.js');
  const outliers = points.flatMap(({ isOutlier }, index) => (isOutlier ? index : []));
  if (run && form !== 'RADWARE' && smooth === undefined)
    return { ...run, outliers, residuals: residualsAbout(run.efficiency, points) };
  const fit = fitEfficiency(
    points.filter(({ isOutlier }) => !isOutlier),
    {
      form: form === 'RADWARE' ? 'radware' : 'spline',
      against: given.against === 'CHANNEL' ? 'channel' : 'energy',
      smoothness: smooth,
      scatter: run ? 0 : (given.scatter ?? (source ? SOURCE_SCATTER : 0)),
      scaleError: run?.efficiency.scaleError ?? given.scale_error,
      keepOutliers: run !== undefined || (given.outliers && given.outliers === 'KEEP'),
    },
  );
  return run ? { ...fit, outliers, residuals: residualsAbout(fit.efficiency, points) } : fit;
}

/** What ACTIVITY will need to know. Undefined if nothing is known beyond the curve. */
async function standardFor(
  given: Given,
  spectrum: Spectrum,
  fit: EfficiencyFit,
  run: StandardRun | undefined,
): Promise<Standard | undefined> {
  const { density: own = null, thickness: thicknessCm = null, matrix = null, peak_to_total: ratios } = given;
  if (!run && !ratios && (own ?? thicknessCm ?? matrix) === null) return undefined;
  const { deadTimeOf } = await import('../../../analysis/activity/measurement.js');
  const { summingFromRatios, withoutCurve } = await import('../../../analysis/activity/curve-prior.js');
  const summing = run ? run.summing : ratios ? summingFromRatios(ratios) : null;
  const from = ratios ? ['The total efficiency rests on measured ratios of peak to total.'] : [];
  return {
    ...{ density: own, thicknessCm, matrix, xRays: run?.xRays ?? [], deadTime: run ? deadTimeOf(spectrum) : null },
    isCertified: run !== undefined,
    assumptions: [...(run?.assumptions ?? []), ...from],
    summing: summing && (fit.efficiency === run?.efficiency ? summing : withoutCurve(summing)),
  };
}

function totalOverPeak({ summing }: Partial<Standard> = {}): Measured | null {
  return summing ? [at(summing.parameters, 0), Math.hypot(...summing.shifts.map((shift) => at(shift, 0)))] : null;
}

function summingRemark(ratio: Measured | null, { summing }: Given): string {
  if (ratio)
    return `Summing is corrected. At 662 keV the total efficiency is ${formatMeasured(ratio)} times the peak's.`;
  const cause =
    summing === 'OFF'
      ? 'summing=OFF was given'
      : 'these lines do not determine the total efficiency (you can give it with peak_to_total=)';
  return `Summing is not corrected, as ${cause}. Its likely size is in the errors.`;
}

export const efficiency = defineTableCommand({
  ...ON_ITEMS,
  spelling: 'EFFICIENCY',
  summary: 'Fit the efficiency curve to a certified source, or to points',
  views: ['efficiencyFit'],
  alsoShows: true,
  params: PARAMS,
  async run(given, context) {
    const { name, source, form, smooth, axis: index = 0 } = given;
    if (form === 'RADWARE') checkUnused({ smooth }, 'the spline');
    const subject = await subjectOf(context, name, SPECTRUM_KINDS);
    const spectrum = asSpectrum(subject.dataset.item);
    axisOf(spectrum, index);
    const found = await pointsFor(context, given, subject.name, spectrum);
    const [measured, run]: [NamedPoint[], StandardRun?] = Array.isArray(found) ? [found] : [found.points, found];
    const fit = await curveFor(given, measured, run);
    const standard = await standardFor(given, spectrum, fit, run);
    const kept = measured.map(({ x, y }, point) => [
      x[0],
      y[0],
      y[0] * at(fit.residuals, point)[1],
      Number(fit.outliers.includes(point)),
    ]);
    const [curve, ratio] = [
      { ...fit.efficiency, points: kept, ...(standard && { standard }) },
      totalOverPeak(standard),
    ];
    const points = measured.map(({ x, y, nuclide = null, summing = null }, point) => ({
      ...{ x, efficiency: y, nuclide, summing: ratio && summing },
      fitted: efficiencyAt(curve, x[0]),
      residual: at(fit.residuals, point),
      outlier: fit.outliers.includes(point),
    }));
    const facts = {
      ...{ name: subject.name, efficiency: curve, relative: Boolean(source && !given.activity) },
      ...{ chi2: fit.chi2, dof: fit.dof, points, total_over_peak: ratio },
      remarks: run ? [summingRemark(ratio, given), ...run.remarks] : [],
    };
    return store(context, {
      changes: [changeOf(context, name, subject, index, { efficiency: curve })],
      out: given.out,
      several: false,
      finish: (stored) => report(context, 'efficiencyFit', { ...facts, ...stored }),
    });
  },
});
