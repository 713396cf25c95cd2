// Carries out DCO.
import { dcoGating, dcoProjecting, linesOfEach } from '../../../analysis/angles/dco-gates.js';
import { dcoRatios, type DcoRequest } from '../../../analysis/angles/dco.js';
import { dcoGraph } from '../../../analysis/angles/graphs.js';
import type { Line } from '../../../analysis/gates/line.js';
import type { AngleResults, DcoGateFacts, DcoLine } from '../../../analysis/results/angles.js';
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { detectorsIn } from '../../../sort/provenance.js';
import { asSpectrum } from '../../../spectra/edits.js';
import type { Spectrum } from '../../../spectra/items.js';
import { inTurns } from '../../../spectra/turns.js';
import type { Outcome } from '../../../syntax/outcome.js';
import { subjectOf } from '../../../workspace/boxes/subject.js';
import { compute } from '../../../workspace/compute.js';
import type { Context } from '../../core/context.js';
import { report } from '../calibration/report.js';
import { type Outputs, type Plot, withPlot } from './plotting.js';
import { spectraNamed } from './rings.js';

export interface TypedDco extends Outputs {
  gate: number;
  name: string | undefined;
  lines: number[] | undefined;
  source: string | undefined;
}

const AXES = ['x', 'y'] as const;
const NOT_CORRECTED =
  'The ratios are not corrected for efficiency, so they are right only if the efficiency has the same shape on both axes. To correct them, give source=';

/** They are named one by one, as the order of a pattern's matches says nothing of which axis each is for. */
async function sourceFor(typed: string, matrix: Spectrum, context: Context): Promise<Spectrum[]> {
  const names = typed.split(',');
  const spectra = names.length === 2 ? await spectraNamed(context, names) : [];
  if (spectra.length !== 2)
    throw new UserError(
      'source= takes two spectra, the first from the detectors of the x axis and the second from those of y, as in source=eu/ends,eu/sides',
    );
  const own = spectra.map(({ spectrum }) => detectorsIn(spectrum.comments)?.join());
  const wanted = AXES.map((axis) => detectorsIn(matrix.comments, axis)?.join());
  const wrong = own.findIndex((each, axis) => each && wanted[axis] && each !== wanted[axis]);
  if (wrong < 0) return spectra.map(({ spectrum }) => spectrum);
  const advice = own[wrong] === wanted[1 - wrong] ? ': name the two the other way round' : '';
  throw new UserError(`${at(spectra, wrong).name} is not from the detectors of the ${at(AXES, wrong)} axis${advice}`);
}

function contaminantWarnings(gates: readonly DcoGateFacts[]): string[] {
  return gates.flatMap(({ axis, contaminants }) =>
    contaminants.map(
      ({ energy_kev: kev, share }) =>
        `${Math.round(100 * share)}% of the gate on ${axis} is the line at ${kev.toFixed(1)} keV`,
    ),
  );
}

function plotOf(result: AngleResults['dco']): Plot {
  const graph = {
    ...dcoGraph(result),
    title: `${result.name}, gate ${result.gate_kev.toFixed(1)} keV`,
    comments: result.warnings,
  };
  const top = Math.max(1, ...result.lines.map(({ ratio }) => (ratio ? ratio[0] + ratio[1] : 0)));
  return { name: 'ratios', graph, heights: { low: 0, high: 1.2 * top } };
}

export async function runDco(request: TypedDco, context: Context): Promise<Outcome> {
  const { name, dataset } = await subjectOf(context, request.name, ['spectrum2d']);
  const matrix = asSpectrum(dataset.item);
  const source = request.source === undefined ? undefined : await sourceFor(request.source, matrix, context);
  const [hasX, hasY] = matrix.axes.map(({ efficiency }) => efficiency !== null);
  if (!source && hasX !== hasY)
    throw new UserError(
      `Only the ${hasX ? 'x' : 'y'} axis of ${name} has an efficiency: give the other its own, or give source=`,
    );
  const found = await compute<[Spectrum[]], Line[][]>(context, {
    ...{ module: 'analysis/angles/dco-gates', name: 'linesOfEach', work: linesOfEach, long: true },
    input: [await inTurns(dcoProjecting(matrix, name), context)],
  });
  const both = await inTurns(dcoGating(matrix, found, request.gate, name), context);
  const gates = both.map(({ facts }) => facts).toReversed();
  const gateKev = (at(gates, 0).energy_kev + at(gates, 1).energy_kev) / 2;
  const lines = await compute<[DcoRequest], DcoLine[]>(context, {
    ...{ module: 'analysis/angles/dco', name: 'dcoRatios', work: dcoRatios, long: true },
    input: [{ gates: both.map(({ gate }) => gate), gateKev, linesKev: request.lines, source }],
  });
  const [first] = lines;
  if (!first) throw new UserError(`No line is strong in the gate at ${gateKev.toFixed(1)} keV: name some with lines=`);
  if (!lines.some(({ ratio }) => ratio))
    throw new UserError(`There is no ratio for ${first.energy_kev.toFixed(1)} keV. ${first.error ?? ''}`);
  const from = source ? 'source' : hasX ? 'curves' : null;
  const warnings = [...(from ? [] : [NOT_CORRECTED]), ...contaminantWarnings(gates)];
  const result = { name, gate_kev: gateKev, gates, efficiency_from: from, lines, warnings } as const;
  return withPlot(report(context, 'dco', result), plotOf(result), request, context);
}
