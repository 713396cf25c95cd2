// EFFICIENCY for a source whose activities are known.
import type { NamedSpectrum } from '../../../analysis/activity/measurement.js';
import type { Stated } from '../../../analysis/activity/certified-sources.js';
import type { StandardCurve, StandardRequest } from '../../../analysis/activity/standard.js';
import type { Point } from '../../../analysis/calibration/points.js';
import { at } from '../../../common/collections.js';
import type { WrittenDate } from '../../../common/dates.js';
import { UserError } from '../../../common/errors.js';
import { readTextFile } from '../../../common/text-file.js';
import { DAY_MS } from '../../../common/units.js';
import { listed } from '../../../common/words.js';
import { nuclideNamed } from '../../../nuclides/line-table.js';
import type { LineTable } from '../../../nuclides/lines.js';
import { compute } from '../../../workspace/compute.js';
import type { Context } from '../../core/context.js';
import type { NamedFile } from '../../core/file-values.js';
import { spectrumNamed, zoneOf } from './sample-options.js';
import { lineTable } from './searching.js';

export interface StandardGiven {
  certificate: NamedFile | undefined;
  source: string[] | undefined;
  activity: number[] | undefined;
  age: number | undefined;
  measured: WrittenDate | undefined;
  background: string | undefined;
  summing: 'ON' | 'OFF' | undefined;
  peak_to_total: Point[] | undefined;
  scatter: number | undefined;
  scale_error: number | undefined;
  outliers: 'DROP' | 'KEEP' | undefined;
  lines: NamedFile | undefined;
}

export interface StandardRun extends StandardCurve {
  assumptions: string[];
  remarks: string[];
}

/** Peak shapes and continua are not ideal, so a point is known only this well, however many counts it has. */
const SCATTER = 0.008;

async function statedBy(
  given: StandardGiven,
  standard: NamedSpectrum,
  table: LineTable,
  context: Context,
): Promise<{ stated: Stated[]; assumptions: string[]; remarks: string[] }> {
  const { certificate, source = [], activity = [], age = 0 } = given;
  if (certificate) {
    const { parseCertificate } = await import('../../../nuclides/certificate.js');
    const { statedIn } = await import('../../../analysis/activity/certified-sources.js');
    const { neededStart, zoneAssumptions } = await import('../../../analysis/activity/start-time.js');
    const rows = parseCertificate(readTextFile(certificate.path, undefined, certificate.name), certificate.name);
    const start = neededStart(standard, given.measured, zoneOf(context));
    const { stated, assumptions } = statedIn(rows, table, start);
    const remarks = [
      ...start.assumptions,
      ...zoneAssumptions([start.date, ...rows.map(({ reference }) => reference)], start.zone),
    ];
    return { stated, assumptions, remarks };
  }
  if (activity.length !== source.length)
    throw new UserError('Give an activity for each source, to put their lines on one scale');
  const { withProgeny } = await import('../../../analysis/activity/emitters.js');
  const all = source.map((name) => nuclideNamed(name, table));
  const amounts = all.map(({ name }, index) => `${at(activity, index)} Bq of ${name}`);
  return {
    stated: all.map((nuclide, index) => ({
      nuclide,
      emitter: withProgeny(nuclide, table, all),
      activityBq: at(activity, index),
      error: 0,
      ageMs: age * DAY_MS,
    })),
    assumptions: [`The standard had ${listed(amounts, 'and')}, ${age} days before it was counted.`],
    remarks: [],
  };
}

export async function fromStandard(
  given: StandardGiven,
  standard: NamedSpectrum,
  context: Context,
): Promise<StandardRun> {
  const table = lineTable(context, given.lines);
  const { stated, assumptions, remarks } = await statedBy(given, standard, table, context);
  const { certifiedSources } = await import('../../../analysis/activity/certified-sources.js');
  const { sources, scaleError } = certifiedSources(stated, table, standard, given.scale_error);
  const request: StandardRequest = {
    ...{ ...standard, sources, peakToTotal: given.peak_to_total ?? [] },
    background: given.background === undefined ? undefined : await spectrumNamed(context, given.background),
    summing: given.summing && given.summing === 'ON',
    scatter: given.scatter ?? SCATTER,
    keepOutliers: given.outliers === 'KEEP',
  };
  const { efficiencyFromStandard: work } = await import('../../../analysis/activity/standard.js');
  const job = { module: 'analysis/activity/standard', name: 'efficiencyFromStandard', work, long: true };
  const curve = await compute<[StandardRequest], StandardCurve>(context, { ...job, input: [request] });
  const unused = stated
    .map(({ nuclide }) => nuclide.name)
    .filter((name) => !curve.points.some(({ nuclide }) => nuclide === name));
  const missing = curve.missing.map(({ nuclide, kev }) => `${nuclide} at ${kev.toFixed(1)} keV`);
  const dropped = curve.points
    .filter(({ isOutlier }) => isOutlier)
    .map(({ nuclide, x }) => `${nuclide} at ${x[0].toFixed(1)} keV`);
  return {
    ...curve,
    efficiency: { ...curve.efficiency, scaleError },
    remarks: [
      ...(unused.length > 0 ? [`No line of ${listed(unused, 'or')} was clear enough to use.`] : []),
      ...(missing.length > 0 ? [`These lines should have shown, and did not: ${missing.join(', ')}.`] : []),
      ...remarks,
    ],
    assumptions: [
      ...assumptions,
      `The standard's activities share an error of ${Number((100 * scaleError).toPrecision(2))}%.`,
      ...(dropped.length > 0 ? [`The curve leaves out these outlying points: ${dropped.join(', ')}.`] : []),
      ...remarks,
    ],
  };
}
