// Holds a gate against its prediction, and finds the lines at which they differ.
import { at, partialSums } from '../../common/collections.js';
import { orUndefined } from '../../common/errors.js';
import type { Measured } from '../../common/measured.js';
import type { Spectrum } from '../../spectra/items.js';
import { type Background, gateMatrix, leastOf, type WeightedRange, weightsOn } from '../gates/gate.js';
import { fractionIn } from '../gates/line.js';
import { fwhmAt, type Projection } from '../gates/projection.js';
import { withSideGates } from '../gates/side-gates.js';
import { type MisfitKind, misfitKind, TO_NAME } from './misfit.js';
import type { PredictedGate, Prediction } from './predict.js';
import { energyScale } from './scheme-lines.js';

/** In FWHM from a line: its middle, and the bands beside it that give the level under it. */
const [CORE, BESIDE] = [0.7, { from: 1.2, to: 3.2 }];
/** In standard deviations: what must be left of a misfit when the background is taken from beside the gate. */
const TO_CONFIRM = 3;

export interface GateMisfit {
  kind: MisfitKind;
  channel: number;
  energy_kev: number;
  /** The line's area in the gate. */
  observed: Measured;
  predicted: number;
  sigmas: number;
}

export interface GateComparison {
  predicted: Float64Array;
  /** The data less the prediction over the width of a line, in standard deviations that include the prediction's doubt. */
  residuals: Float64Array;
  /** The most significant first. */
  misfits: GateMisfit[];
}

/** The sums of an AND gate, or just one. */
type Sums = readonly (readonly WeightedRange[])[];

interface Excess {
  index: number;
  fwhm: number;
  area: Measured;
  predicted: number;
  sigmas: number;
}

class Difference {
  readonly values: Float64Array;
  readonly #sums: Record<'values' | 'variances' | 'counts' | 'doubts', Float64Array>;

  constructor(
    prediction: Prediction,
    sums: Sums,
    axis: number,
    background: Background,
    data = leastOf(sums.map((sum) => gateMatrix(prediction.studied.matrix, sum, { axis, background }))),
  ) {
    const projection = at(prediction.studied.projections, axis);
    const all = sums.map((sum) => {
      const own = weightsOn(projection.axis, sum);
      return prediction.gate(background === 'local' ? withSideGates(projection, own) : own, axis);
    });
    const least = (key: keyof PredictedGate): Float64Array =>
      at(all, 0)[key].map((_, index) =>
        at(all.reduce((a, b) => (at(b.counts, index) < at(a.counts, index) ? b : a))[key], index),
      );
    const expected = all.length === 1 ? at(all, 0) : { counts: least('counts'), doubts: least('doubts') };
    const { counts, errors } = data;
    this.values = expected.counts.map((count, index) => at(counts, index) - count);
    // A line that is not there would have had the noise of its counts.
    const variances = this.values.map(
      (value, index) =>
        Math.max(0, -value) + (errors && errors !== 'counting' ? at(errors, index) ** 2 : Math.abs(at(counts, index))),
    );
    this.#sums = {
      ...{ values: partialSums(this.values), variances: partialSums(variances) },
      ...{ counts: partialSums(expected.counts), doubts: partialSums(expected.doubts) },
    };
  }

  /** A line must stand clear of zero and of the level on each side, which a Compton edge does not. */
  excessAt(channel: number, fwhm: number): Excess {
    const sum = (key: keyof PredictedGate | 'values' | 'variances', from: number, to: number): number =>
      (this.#sums[key][channel + to + 1] ?? NaN) - (this.#sums[key][channel + from] ?? NaN);
    const [half, near, far] = [Math.round(CORE * fwhm), Math.ceil(BESIDE.from * fwhm), Math.ceil(BESIDE.to * fwhm)];
    const [core, ratio] = [sum('values', -half, half), (2 * half + 1) / (far - near + 1)];
    const [left, right] = [core - ratio * sum('values', -far, -near), core - ratio * sum('values', near, far)];
    const net = core > 0 ? Math.max(0, Math.min(core, left, right)) : Math.min(0, Math.max(core, left, right));
    const noise = Math.sqrt(1 + sum('variances', -half, half));
    const fraction = fractionIn({ channel: 0, fwhm }, { first: -half, last: half });
    return {
      index: channel,
      fwhm,
      area: [core / fraction, noise / fraction],
      predicted: sum('counts', -half, half) / fraction,
      sigmas: net / Math.hypot(noise, sum('doubts', -half, half)) || 0,
    };
  }

  centroidAt(channel: number, fwhm: number, sign: number): number {
    let [sum, moment] = [0, 0];
    for (let offset = -Math.round(fwhm); offset <= Math.round(fwhm); offset++) {
      const value = Math.max(0, sign * (this.values[channel + offset] ?? 0));
      [sum, moment] = [sum + value, moment + value * offset];
    }
    return channel + moment / sum;
  }
}

/**
 * Radford's background leaves false lines where the continuum under the gate has coincidences of its own, so a misfit
 * is named only if it also stands with the background from beside the gate, wherever there is room for that.
 */
function misfitsOf(
  along: Projection,
  net: Difference,
  excesses: readonly Excess[],
  confirming: () => Difference[],
): GateMisfit[] {
  const { first } = along.axis;
  const tried = excesses
    .filter(({ sigmas, predicted, area }) => sigmas > TO_NAME || (sigmas < -TO_NAME && predicted > -area[0] / 2))
    .sort((a, b) => Math.abs(b.area[0]) - Math.abs(a.area[0]));
  const found: typeof tried = [];
  for (const each of tried)
    if (found.every(({ index }) => Math.abs(index - each.index) > 1.5 * each.fwhm)) found.push(each);
  const [others, energies] = [found.length > 0 ? confirming() : [], energyScale(along.axis)];
  return found
    .filter(({ index, fwhm, sigmas }) =>
      others.some((other) => Math.sign(sigmas) * other.excessAt(index, fwhm).sigmas > TO_CONFIRM),
    )
    .map(({ index, fwhm, sigmas, predicted, area: [excess, error] }) => {
      const channel = first + net.centroidAt(index, fwhm, Math.sign(sigmas));
      const observed: Measured = [predicted + excess, error];
      return {
        kind: misfitKind(observed, predicted),
        channel,
        energy_kev: energies.kevAt(channel),
        observed,
        predicted,
        sigmas,
      };
    })
    .sort((a, b) => Math.abs(b.sigmas) - Math.abs(a.sigmas));
}

/** `shown` is the gate itself. If that is raw, the background is added to the prediction. */
export function compareGate(
  prediction: Prediction,
  shown: Spectrum,
  sums: Sums,
  axis: number,
  background: Background,
): GateComparison {
  const net =
    background === 'none'
      ? new Difference(prediction, sums, axis, 'auto')
      : new Difference(prediction, sums, axis, background, shown);
  const along = at(prediction.studied.projections, 1 - axis);
  const excesses = Array.from(net.values, (_, index) => net.excessAt(index, fwhmAt(along, along.axis.first + index)));
  const confirming = (): Difference[] =>
    sums.map(
      (sum) =>
        orUndefined(() => new Difference(prediction, [sum], axis, 'local')) ??
        new Difference(prediction, [sum], axis, 'auto'),
    );
  return {
    predicted: net.values.map((value, index) => at(shown.counts, index) - value),
    residuals: Float64Array.from(excesses, ({ sigmas }) => sigmas),
    misfits: misfitsOf(along, net, excesses, confirming),
  };
}
