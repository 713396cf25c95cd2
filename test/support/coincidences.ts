// Matrices of cascades on a steep continuum, whose background is known.
import { Random } from '../../src/common/random.js';
import { polynomial } from '../../src/spectra/calibration.js';
import { newSpectrum } from '../../src/spectra/spectrum.js';
import { poisson } from './synthetic.js';

export const fwhmOf = (channel: number) => Math.sqrt(6 + (channel / 350) ** 2);
const sumOf = (values: Float64Array) => values.reduce((sum, each) => sum + each, 0);

/** A line of unit area. */
export const lineShape = (side: number, centre: number) =>
  new Float64Array(side).map((_, at) => {
    const sigma = Math.sqrt((fwhmOf(centre) / 2.3548) ** 2 + 1 / 12);
    return Math.abs(at - centre) > 7 * sigma ? 0 : Math.exp(-0.5 * ((at - centre) / sigma) ** 2) / (2.5066 * sigma);
  });

/** The lines of a cascade, which are all in coincidence, and the size of each in the projection beside the others'. */
export type Cascade = { lines: number[]; size: number };

export const randomCascades = (random: Random, side: number, count: number): Cascade[] =>
  Array.from({ length: count }, () => ({
    lines: Array.from({ length: 10 }, () => 70 + (0.8 * side - 70) * random.next() ** 1.3),
    size: 100 ** -Math.sqrt(random.next()),
  }));

/** The expected projection: a threshold, a falling continuum with 70% of the counts, and the lines. */
export function projectionParts(side: number, cascades: Cascade[], total: number) {
  const slope = new Float64Array(side).map((_, at) => Math.exp((-5 * at) / side) / (1 + Math.exp((40 - at) / 3)));
  const peaks = new Float64Array(side);
  for (const { lines, size } of cascades)
    for (const centre of lines) lineShape(side, centre).forEach((value, at) => (peaks[at] += size * value));
  const [perSlope, perSize] = [(0.7 * total) / sumOf(slope), (0.3 * total) / sumOf(peaks)];
  return { continuum: slope.map((each) => each * perSlope), peaks: peaks.map((each) => each * perSize), perSize };
}

/** Lines meet the continuum at random, and each other only within a cascade. A channel is 1 keV. */
export function cascadeMatrix(side: number, cascades: Cascade[], total: number, seed = 1, isSymmetric = true) {
  const { continuum, peaks, perSize } = projectionParts(side, cascades, total);
  const net = new Float64Array(side * side);
  for (const { lines, size } of cascades) {
    const shapes = lines.map((centre) => lineShape(side, centre));
    const area = (0.3 * size * perSize) / (lines.length - 1);
    for (const one of shapes)
      for (const other of shapes.filter((each) => each !== one))
        one.forEach(
          (height, y) => height > 0 && other.forEach((value, x) => (net[y * side + x] += area * height * value)),
        );
  }
  const [random, counts] = [new Random(seed), new Uint32Array(side * side)];
  for (let y = 0; y < side; y++) {
    for (let x = isSymmetric ? y : 0; x < side; x++) {
      const mean = net[y * side + x] + (continuum[x] * (continuum[y] + peaks[y]) + peaks[x] * continuum[y]) / total;
      counts[y * side + x] = isSymmetric && x === y ? 2 * poisson(random, mean / 2) : poisson(random, mean);
      if (isSymmetric) counts[x * side + y] = counts[y * side + x];
    }
  }
  const matrix = newSpectrum(counts, [side, side]);
  for (const axis of matrix.axes) axis.calibration = polynomial([1e-6, 1]);
  /** What a gate on y should give. */
  const expected = ({ first, last }: { first: number; last: number }) =>
    new Float64Array(side).map((_, x) => {
      let sum = 0;
      for (let y = first; y <= last; y++) sum += net[y * side + x];
      return sum;
    });
  return { matrix, expected, continuum };
}
