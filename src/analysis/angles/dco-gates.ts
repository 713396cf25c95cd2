// The two gates of a DCO ratio: on the same line, on each axis in turn.
import { at, sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { channelAt, energyAt, gainAt } from '../../spectra/calibration.js';
import type { Spectrum } from '../../spectra/items.js';
import { channelsOf } from '../../spectra/spectrum.js';
import type { Work } from '../../spectra/turns.js';
import { type ChosenGate, gateAt } from '../gates/choose-gate.js';
import { gating, type WeightedRange } from '../gates/gate.js';
import { fractionIn, type Line } from '../gates/line.js';
import { projectionOf, studyingMatrix } from '../gates/matrix.js';
import type { Projection } from '../gates/projection.js';
import { energyScaleOf } from '../identification/energy-peaks.js';
import { findPeaks } from '../peaks/index.js';
import type { DcoGateFacts } from '../results/angles.js';
import type { DcoGate } from './dco.js';

/** An energy may have been typed to the nearest keV. */
const SLACK_KEV = 0.5;

/** As a part of the gating line's counts: a neighbour that has less in the gate is left there. */
const MIN_LEAK = 0.002;
/** With less of a neighbour outside the gate than this, taking it off would add more noise than it removes bias. */
const MIN_OUTSIDE = 0.5;

/**
 * A neighbour's tail brings its own coincidences into the gate, by another amount on each axis, which would give them
 * ratios that mean nothing. So the rest of the worst such line on each side is gated too, with the weight that cancels it.
 */
function cancelling({ lines }: Projection, gate: ChosenGate, own: Line): { line: Line; range: WeightedRange }[] {
  const leakOf = (line: Line): number => line.area * fractionIn(line, gate);
  return [-1, 1].flatMap((side) => {
    const [line] = lines
      .filter((each) => side * (each.channel - own.channel) > 0 && leakOf(each) > MIN_LEAK * leakOf(own))
      .sort((a, b) => leakOf(b) - leakOf(a));
    if (!line) return [];
    const [low, high] = [Math.round(line.channel - line.fwhm / 2), Math.round(line.channel + line.fwhm / 2)];
    const range =
      side > 0
        ? { first: Math.max(low, gate.last + 1), last: high }
        : { first: low, last: Math.min(high, gate.first - 1) };
    const outside = fractionIn(line, range);
    return outside < MIN_OUTSIDE ? [] : { line, range: { ...range, weight: -fractionIn(line, gate) / outside } };
  });
}

/** The total projections onto x and onto y. */
export function* dcoProjecting(matrix: Spectrum, name: string): Work<Spectrum[]> {
  for (const axis of matrix.axes) energyScaleOf({ ...matrix, axes: [axis] }, name);
  const { sums } = yield* studyingMatrix(matrix);
  if (sums.isSymmetric)
    throw new UserError(`${name} is symmetric, so every ratio would be 1: sort one set of angles against another`);
  return [0, 1].map((onto) => projectionOf(matrix, sums, onto));
}

/** A ratio rests on the part of its line that each gate holds, so the full search finds these, and not GATE's quick one. */
export function linesOfEach(projections: readonly Spectrum[]): Line[][] {
  return projections.map((projection) =>
    findPeaks(projection).peaks.flatMap(({ centroid: [channel], fwhm: [fwhm], area: [area], doubtful }) =>
      doubtful ? [] : { channel, fwhm, area },
    ),
  );
}

/** The spectra along x and along y, which have their gates on y and on x. `lines` are those of each projection. */
export function* dcoGating(
  matrix: Spectrum,
  lines: readonly Line[][],
  kev: number,
  name: string,
): Work<{ gate: DcoGate; facts: DcoGateFacts }[]> {
  const scales = matrix.axes.map((axis) => energyScaleOf({ ...matrix, axes: [axis] }, name));
  const studied = yield* studyingMatrix(matrix);
  const projections = studied.projections.map((projection, axis) => ({ ...projection, lines: at(lines, axis) }));
  const both = [];
  for (const axis of [1, 0]) {
    const [projection, scale, letter] = [at(projections, axis), at(scales, axis), at(['x', 'y'] as const, axis)];
    const channel = channelAt(scale, kev, channelsOf(projection.axis));
    const chosen = gateAt(projection, channel, SLACK_KEV / gainAt(scale, channel));
    const { first, last, line, contaminants } = chosen;
    if (!line || Math.abs(energyAt(scale, channel) - kev) > SLACK_KEV)
      throw new UserError(`No line stands out at ${kev} keV on the ${letter} axis of ${name}`);
    const cancelled = cancelling(projection, chosen, line);
    const ranges: WeightedRange[] = [{ first, last }, ...cancelled.map(({ range }) => range)];
    const fraction = sumOf(ranges.map((range) => (range.weight ?? 1) * fractionIn(line, range)));
    const net = yield* gating(matrix, ranges, { axis });
    const raw = yield* gating(matrix, ranges, { axis, background: 'none' });
    const counts = Float64Array.from(raw.counts, (count, index) => count - at(net.counts, index));
    const facts: DcoGateFacts = {
      axis: letter,
      energy_kev: energyAt(scale, line.channel),
      channels: [first, last],
      range_kev: [energyAt(scale, first - 0.5), energyAt(scale, last + 0.5)],
      fraction,
      contaminants: contaminants
        .filter((each) => !cancelled.some((other) => other.line.channel === each.channel))
        .map((each) => ({ energy_kev: energyAt(scale, each.channel), share: each.share })),
      subtracted_kev: cancelled.map((each) => energyAt(scale, each.line.channel)),
    };
    both.push({
      gate: { net, subtracted: { ...net, counts }, fraction, isOfCounts: matrix.errors === 'counting' },
      facts,
    });
  }
  return both;
}
