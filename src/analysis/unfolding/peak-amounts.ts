// The gamma rays, none of them negative, whose full-energy peaks best describe what stripping has left.
import { at } from '../../common/collections.js';
import { extremesOf } from '../../spectra/spectrum.js';
import { PIECE_CHANNELS, type Work } from '../../spectra/turns.js';
import type { Band, Response } from './response.js';

/** Lines are tried this many standard deviations apart, which widens one that lies between two by under 1%. */
const SPACING = 0.25;
const ITERATIONS = 150;
const SEED_SHARE = 0.001;

export interface TrialLine extends Band {
  channel: number;
  area: number;
}

export function* trialLinesOf({ known, sigmas, peakAreas, peakOf }: Response): Work<TrialLine[]> {
  const lines: TrialLine[] = [];
  for (let channel = known.first; channel <= known.last;) {
    lines.push({ channel, area: at(peakAreas, channel), ...peakOf(channel) });
    channel += Math.max(1, Math.floor(SPACING * at(sigmas, channel)));
    yield;
  }
  return lines;
}

/** Adds the peaks of some amounts of the lines. */
export function addPeaks(lines: readonly TrialLine[], amounts: Float64Array, into: Float64Array): Float64Array {
  lines.forEach(({ start, values }, line) => {
    const amount = amounts[line] ?? 0;
    for (let index = 0; index < values.length; index++)
      into[start + index] = (into[start + index] ?? 0) + amount * (values[index] ?? 0);
  });
  return into;
}

/**
 * Richardson and Lucy's iteration, for `net` counts that stood on a `floor`. Each step is carried further along the one
 * before, as by Biggs and Andrews, since a sharp line otherwise takes thousands.
 */
export function* fittingAmounts(
  lines: readonly TrialLine[],
  net: Float64Array,
  floor: Float64Array,
): Work<Float64Array> {
  const gross = net.map((value, index) => Math.max(0, value + at(floor, index)));
  const highest = Math.max(0, extremesOf(net).high);
  const ratios = new Float64Array(net.length);
  const stepFrom = (amounts: Float64Array): Float64Array => {
    ratios.set(floor);
    addPeaks(lines, amounts, ratios);
    for (let index = 0; index < ratios.length; index++) {
      const model = ratios[index] ?? 0;
      ratios[index] = model > 0 ? (gross[index] ?? 0) / model : 0;
    }
    return amounts.map((amount, line) => {
      const { start, values, area } = at(lines, line);
      let sum = 0;
      for (let index = 0; index < values.length; index++) sum += (values[index] ?? 0) * (ratios[start + index] ?? 0);
      return Math.max(0, (amount * sum) / area);
    });
  };
  // An amount that starts at nothing would stay there.
  const least = (channel: number): number => SEED_SHARE * Math.min(highest, at(floor, channel)) + 1e-30;
  let amounts: Float64Array = Float64Array.from(
    lines,
    ({ channel, area }) => (Math.max(0, at(net, channel)) + least(channel)) / area,
  );
  let before = amounts;
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const [momentum, earlier] = [Math.max(0, (iteration - 3) / (iteration + 3)), before];
    before = amounts;
    amounts = stepFrom(
      amounts.map((each, line) => Math.max(each / 2, each + momentum * (each - (earlier[line] ?? 0)))),
    );
    if (net.length > PIECE_CHANNELS / 256) yield;
  }
  return amounts;
}
