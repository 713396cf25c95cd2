// Carries out ANGLES.
import { angularDistribution, type DistributionRequest } from '../../../analysis/angles/distribution.js';
import { distributionCurve, distributionGraph } from '../../../analysis/angles/graphs.js';
import type { Normalisation, Ring } from '../../../analysis/angles/ring-efficiency.js';
import { type AngleResults, type Distribution, distributionLines } from '../../../analysis/results/angles.js';
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { betaIn, detectorsIn, DOPPLER_CORRECTED_COMMENT } from '../../../sort/provenance.js';
import type { Outcome } from '../../../syntax/outcome.js';
import { compute } from '../../../workspace/compute.js';
import type { Context } from '../../core/context.js';
import type { NamedFile } from '../../core/file-values.js';
import { report } from '../calibration/report.js';
import { type Outputs, type Plot, withPlot } from './plotting.js';
import { pairedWith, placedRings, spectraNamed } from './rings.js';

export interface AnglesRequest extends Outputs {
  names: string[];
  line: number;
  source: string | undefined;
  isotropic: number | undefined;
  efficiency: 'EQUAL' | undefined;
  angles: number[] | undefined;
  table: NamedFile | undefined;
  beta: number | undefined;
  a4: 'FREE' | 'ZERO' | undefined;
}

async function normalisationOf(
  request: AnglesRequest,
  rings: readonly Ring[],
  context: Context,
): Promise<Normalisation> {
  const { source, isotropic, efficiency, line } = request;
  if ([source, isotropic, efficiency].filter((each) => each !== undefined).length > 1)
    throw new UserError('Give only one of source=, isotropic= and efficiency=');
  if (isotropic !== undefined && Math.abs(isotropic - line) < 1)
    throw new UserError('isotropic= and line= must name different lines');
  if (isotropic !== undefined) return { by: 'isotropic', kev: isotropic };
  if (efficiency && new Set(rings.map(({ spectrum }) => !detectorsIn(spectrum.comments))).size > 1)
    throw new UserError(
      'Only some of these spectra say how many detectors they hold, so efficiency=EQUAL cannot compare them',
    );
  if (source === undefined) return { by: efficiency ? 'equal' : 'curves' };
  const paired = pairedWith(rings, await spectraNamed(context, [source]));
  const same = paired.find(({ name }) => rings.some((ring) => ring.name === name));
  if (same) throw new UserError(`${same.name} cannot be its own source run`);
  return { by: 'source', spectra: paired.map(({ spectrum }) => spectrum) };
}

function plotOf(result: AngleResults['distribution']): Plot {
  const [values, lines] = [distributionCurve(result), distributionLines(result)];
  const heights = [...values, ...result.spectra.flatMap(({ w: [value, error] }) => [value - error, value + error])];
  return {
    name: 'distribution',
    graph: { ...distributionGraph(result), title: `${result.line_kev} keV`, comments: lines },
    fit: { curves: [{ role: 'total', first: 0, step: 1, values }], lines },
    heights: { low: Math.min(...heights) - 0.1, high: Math.max(...heights) + 0.1 },
  };
}

export async function runDistribution(request: AnglesRequest, context: Context): Promise<Outcome> {
  const rings = placedRings(await spectraNamed(context, request.names), request.table, request.angles);
  const normalisation = await normalisationOf(request, rings, context);
  const corrected = rings.filter(({ spectrum }) => spectrum.comments.includes(DOPPLER_CORRECTED_COMMENT));
  if (corrected.length > 0 && corrected.length < rings.length)
    throw new UserError(`${at(corrected, 0).name} is Doppler-corrected, and not all of the others are`);
  const beta = request.beta ?? betaIn(at(rings, 0).spectrum.comments);
  const found = await compute<[DistributionRequest], Distribution>(context, {
    ...{ module: 'analysis/angles/distribution', name: 'angularDistribution', work: angularDistribution, long: true },
    input: [
      {
        rings,
        kev: request.line,
        normalisation,
        beta,
        isCorrected: corrected.length > 0,
        holdsA4: request.a4 === 'ZERO',
      },
    ],
  });
  const result = { ...found, beta: beta ?? 0, efficiency_from: normalisation.by };
  return withPlot(report(context, 'distribution', result), plotOf(result), request, context);
}
