// The matrix of a level scheme, made by following every path down it.
import { Random } from '../../src/common/random.js';
import type { Level, Scheme, Transition } from '../../src/nuclides/scheme/model.js';
import { polynomial } from '../../src/spectra/calibration.js';
import { newSpectrum } from '../../src/spectra/spectrum.js';
import { fwhmOf, lineShape } from './coincidences.js';
import { poisson } from './synthetic.js';

const efficiencyOf = (kev: number) => (kev / 100) ** -0.5;
const flowOf = ({ intensity, alpha }: Transition) => intensity.value * (1 + (alpha?.value ?? 0));

/** Each transition at or below a level, with its photons for each arrival there. */
function photonsBelow(scheme: Scheme, level: Level, withinS: number, known: Map<Level, Map<Transition, number>>) {
  if (known.has(level)) return known.get(level);
  const [found, leaving] = [new Map<Transition, number>(), scheme.transitions.filter(({ from }) => from === level)];
  const inTime = level.halfLife ? 1 - Math.exp((-Math.LN2 * withinS) / level.halfLife.seconds) : 1;
  const part = inTime / leaving.reduce((sum, each) => sum + flowOf(each), 0);
  for (const each of leaving) {
    found.set(each, part * each.intensity.value);
    for (const [lower, photons] of photonsBelow(scheme, each.to, withinS, known))
      found.set(lower, (found.get(lower) ?? 0) + part * flowOf(each) * photons);
  }
  known.set(level, found);
  return found;
}

/** A pair of unit intensity and efficiency has `scale` counts. Half of all hits are continuum, which meets the lines at random. */
export function schemeMatrix(
  scheme: Scheme,
  { side = 500, kevPerChannel = 1, scale = 1000, withinS = 1, seed = 1 } = {},
) {
  const [net, peaks, known] = [new Float32Array(side * side), new Float64Array(side), new Map()];
  const shapeOf = ({ energy }: Transition) =>
    [...lineShape(side, energy.kev / kevPerChannel).entries()].filter(([, height]) => height > 0);
  const shapes = new Map(scheme.transitions.map((each) => [each, shapeOf(each)]));
  for (const upper of scheme.transitions)
    for (const [lower, photons] of photonsBelow(scheme, upper.to, withinS, known)) {
      const area =
        scale * upper.intensity.value * photons * efficiencyOf(upper.energy.kev) * efficiencyOf(lower.energy.kev);
      for (const [x, along] of shapes.get(upper))
        for (const [y, up] of shapes.get(lower)) {
          const counts = area * along * up;
          net[y * side + x] += counts;
          net[x * side + y] += counts;
          peaks[x] += counts;
          peaks[y] += counts;
        }
    }
  const slope = peaks.map((_, at) => Math.exp((-3 * at) / side) / (1 + Math.exp((20 - at) / 3)));
  const [total, under] = [peaks, slope].map((values) => values.reduce((sum, each) => sum + each, 0));
  const [random, counts] = [new Random(seed), new Uint32Array(side * side)];
  for (let y = 0; y < side; y++)
    for (let x = y; x < side; x++) {
      const [across, up] = [slope[x] / under, slope[y] / under];
      const mean = net[y * side + x] + across * peaks[y] + peaks[x] * up + total * across * up;
      counts[y * side + x] = counts[x * side + y] = x === y ? 2 * poisson(random, mean / 2) : poisson(random, mean);
    }
  const [matrix, knots] = [newSpectrum(counts, [side, side]), [30, 5000]];
  for (const axis of matrix.axes) {
    axis.calibration = polynomial([1e-6, kevPerChannel]);
    axis.widths = [0, side / 4, side / 2, side].map((channel) => [channel, fwhmOf(channel)]);
    const values = knots.map((kev) => Math.log(efficiencyOf(kev)));
    axis.efficiency = { form: 'spline', against: 'energy', knots, values, covariance: null, scaleError: 0 };
  }
  return matrix;
}
