// The strong lines of a detector's spectrum, and how they have moved and widened since a reference was taken. It runs
// for every detector every few seconds, so it uses weighted moments, which cost a thousandth of what PEAKFIND's fits do.
import { runningSum, sumOf } from '../../../common/collections.js';
import type { Measured } from '../../../common/measured.js';

export interface Line {
  channel: Measured;
  sigma: Measured;
  /** Its area, in standard errors. */
  significance: number;
}

export interface Reference {
  lines: Line[];
  /** In the spectrum that they were found in. */
  hits: number;
}

/** Both are logarithms of the ratio to the reference, so that 0.001 is 0.1% more. */
export interface Change {
  gain: Measured;
  width: Measured;
  /** The same without the line that speaks most for each, since a neighbour may have grown beside one line. */
  gainWithoutBest: Measured;
  widthWithoutBest: Measured;
}

const MAX_LINES = 6;
const SIGNIFICANCE = { ofReference: 8, expected: 6, found: 3 };
const HALF_WIDTHS = [1, 2, 3, 5, 8, 12, 20, 32, 50, 80];
/** Narrower than this it is an overflow or a stuck bit, which does not follow the gain. */
const LEAST_SIGMA = 0.5;
/** The factors within which a gain is looked for. */
const GAINS = { near: 1.05, far: 2.2 };
/** It takes this many lines that all fit to tell a large jump of the gain from another source. */
export const LINES_FOR_A_JUMP = 3;
/** In sigmas: the width of the weights, and where the background is taken. */
const SHAPE = { weight: 1.5, backgroundFrom: 4, backgroundTo: 8 };
const ROUNDS = 6;
/** A line that comes out narrower than this part of its width in the reference may not have been measured whole. */
const WHOLE_LINE = 0.7;

type Sum = ReturnType<typeof runningSum>;

/** The counts in a band, and in a band of the same width on each side of it. */
function bandsAt(sum: Sum, channel: number, half: number): { middle: number; left: number; right: number } {
  const [from, width] = [channel - half, 2 * half + 1];
  return { middle: sum(from, width), left: sum(from - width, width), right: sum(from + width, width) };
}

/** Against the higher side, so that an edge does not count. */
function excess({ middle, left, right }: ReturnType<typeof bandsAt>): number {
  const side = Math.max(left, right);
  return (middle - side) / Math.sqrt(middle + side + 1);
}

export function findLines(counts: Float64Array): Line[] {
  const sum = runningSum(counts);
  const candidates: { channel: number; half: number; score: number }[] = [];
  for (const half of HALF_WIDTHS) {
    for (let channel = 3 * half + 1; channel < counts.length - 3 * half - 1; channel += Math.ceil(half / 2)) {
      const bands = bandsAt(sum, channel, half);
      // What rises from nothing is the threshold.
      const isThreshold = bands.right > 20 && bands.left < 0.1 * bands.right;
      const score = isThreshold ? 0 : excess(bands);
      if (score >= SIGNIFICANCE.expected) candidates.push({ channel, half, score });
    }
  }
  const tried: typeof candidates = [];
  const lines: Line[] = [];
  for (const candidate of candidates.sort((a, b) => b.score - a.score)) {
    const { channel, half } = candidate;
    if (tried.some((other) => Math.abs(other.channel - channel) < 2 * (other.half + half))) continue;
    tried.push(candidate);
    const line = measureLine(counts, channel, half / SHAPE.weight);
    if (line && line.significance >= SIGNIFICANCE.ofReference && line.sigma[0] >= LEAST_SIGMA) lines.push(line);
    if (lines.length === MAX_LINES || tried.length === 4 * MAX_LINES) break;
  }
  return lines;
}

/** Moments under a Gaussian weight that follows the line, above a straight background. */
function measureLine(counts: Float64Array, startChannel: number, startSigma: number): Line | undefined {
  let line: Line | undefined;
  let [centre, sigma] = [startChannel, startSigma];
  for (let round = 0; round < ROUNDS; round++) {
    const spread = SHAPE.weight * Math.max(LEAST_SIGMA, sigma);
    const [inner, outer] = [SHAPE.backgroundFrom, SHAPE.backgroundTo].map((sigmas) =>
      Math.ceil((sigmas * spread) / SHAPE.weight),
    ) as [number, number];
    const middle = Math.round(centre);
    if (middle < outer || middle + outer >= counts.length) return undefined;
    const mean = (from: number): number =>
      counts.subarray(from, from + outer - inner).reduce((a, b) => a + b, 0) / (outer - inner);
    const [left, right] = [mean(middle - outer), mean(middle + inner + 1)];
    const terms = Array.from(counts.subarray(middle - inner, middle + inner + 1), (count, index) => {
      const x = middle - inner + index - centre;
      const background = (left + right) / 2 + ((right - left) * x) / (inner + outer + 1);
      return { x, count, net: count - background, weight: Math.exp((-x * x) / (2 * spread * spread)) };
    });
    /** The weighted sum of a function of x over the net counts, with its error. */
    const total = (of: (x: number) => number): Measured => {
      const weights = sumOf(terms.map(({ x, weight }) => weight * of(x)));
      const variance = sumOf(terms.map(({ x, count, weight }) => count * (weight * of(x)) ** 2));
      const ofBackground = (weights ** 2 * (left + right)) / (4 * (outer - inner));
      return [sumOf(terms.map(({ x, net, weight }) => net * weight * of(x))), Math.sqrt(variance + ofBackground)];
    };
    const [area, areaError] = total(() => 1);
    if (!(area > 0)) return undefined;
    const [moment, momentError] = total((x) => x);
    const shift = moment / area;
    const variance = total((x) => (x - shift) ** 2)[0] / area;
    const varianceError = total((x) => (x - shift) ** 2 - variance)[1] / area;
    // The weights narrow a Gaussian line and pull it towards their centre, both by this factor.
    const narrowing = 1 - Math.min(0.8, Math.max(0, variance) / (spread * spread));
    centre += shift / narrowing;
    sigma = Math.sqrt(Math.max(variance, 0.01) / narrowing);
    line = {
      channel: [centre, momentError / area / narrowing],
      sigma: [sigma, varianceError / (2 * sigma * narrowing ** 2)],
      significance: area / areaError,
    };
    sigma = Math.min(Math.max(sigma, startSigma / 3), 6 * startSigma);
  }
  return line;
}

/** The lines of the reference that so many hits should show well. None until there are enough of them. */
export function linesToExpect({ lines, hits: referenceHits }: Reference, hits: number): Line[] {
  const clear = lines.filter(
    ({ significance }) => significance * Math.sqrt(hits / referenceHits) >= SIGNIFICANCE.expected,
  );
  return clear.length >= Math.min(2, lines.length) ? clear : [];
}

/** The gains to try lie within a factor of another. A line may then be so many sigmas from its place. */
interface Search {
  from: number;
  farthest: number;
  sigmas: number;
}

/** The factor that best brings the lines onto the spectrum's peaks. */
function roughGain(counts: Float64Array, lines: readonly Line[], { from, farthest }: Search): number {
  const sum = runningSum(counts);
  const step = Math.min(...lines.map(({ channel, sigma }) => sigma[0] / channel[0])) / 2;
  const scoreOf = (gain: number): number =>
    sumOf(
      lines.map(({ channel, sigma }) => {
        const [middle, half] = [Math.round(gain * channel[0]), Math.ceil(2 * sigma[0])];
        const fits = middle > 3 * half && middle + 3 * half + 1 < counts.length;
        return fits ? Math.max(0, excess(bandsAt(sum, middle, half))) : 0;
      }),
    );
  let best = { gain: from, score: scoreOf(from) };
  for (let gain = from / farthest; gain <= from * farthest; gain *= 1 + step) {
    const score = scoreOf(gain);
    if (score > best.score) best = { gain, score };
  }
  return best.gain;
}

function pairsNear(counts: Float64Array, expected: readonly Line[], search: Search): { then: Line; now: Line }[] {
  const gain = roughGain(counts, expected, search);
  return expected.flatMap((then) => {
    const [channel, sigma] = [gain * then.channel[0], gain * then.sigma[0]];
    const now = measureLine(counts, channel, sigma);
    const isThere =
      now && now.significance >= SIGNIFICANCE.found && Math.abs(now.channel[0] - channel) < search.sigmas * sigma;
    return isThere ? [{ then, now: allowingForPart(now, sigma) }] : [];
  });
}

/** With few counts, a broad line can be measured as one narrow part of itself. That part may lie anywhere within it. */
function allowingForPart(now: Line, expectedSigma: number): Line {
  const [[channel, error], [sigma]] = [now.channel, now.sigma];
  if (sigma > WHOLE_LINE * expectedSigma) return now;
  return { ...now, channel: [channel, Math.sqrt(error ** 2 + expectedSigma ** 2 - sigma ** 2)] };
}

/** Undefined if most of the lines are not there. */
export function compareLines(counts: Float64Array, expected: readonly Line[], lastGain: number): Change | undefined {
  let pairs = pairsNear(counts, expected, { from: lastGain, farthest: GAINS.near, sigmas: 4 });
  if (2 * pairs.length <= expected.length && lastGain !== 1) return compareLines(counts, expected, 1);
  if (2 * pairs.length <= expected.length) {
    pairs = pairsNear(counts, expected, { from: 1, farthest: GAINS.far, sigmas: 1.5 });
    if (pairs.length < Math.max(LINES_FOR_A_JUMP, expected.length - 1)) return undefined;
  }
  const gains = pairs.map(({ then, now }) => logRatio(now.channel, then.channel));
  const widths = pairs.map(({ then, now }) => logRatio(now.sigma, then.sigma));
  return {
    gain: meanOf(gains),
    width: meanOf(widths),
    gainWithoutBest: withoutBest(gains),
    widthWithoutBest: withoutBest(widths),
  };
}

const logRatio = ([a, aError]: Measured, [b, bError]: Measured): Measured => [
  Math.log(a / b),
  Math.hypot(aError / a, bError / b),
];

function meanOf(values: readonly Measured[]): Measured {
  const weight = sumOf(values.map(([, error]) => error ** -2));
  return [sumOf(values.map(([value, error]) => value * error ** -2)) / weight, weight ** -0.5];
}

function withoutBest(values: readonly Measured[]): Measured {
  const sign = Math.sign(meanOf(values)[0]);
  const byStrength = values.toSorted(([a, aError], [b, bError]) => sign * (b / bError - a / aError));
  return meanOf(values.length > 1 ? byStrength.slice(1) : values);
}
