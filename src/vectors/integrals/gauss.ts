// The Gauss-Legendre rules on the range from -1 to 1.
import { fixed, float, type Float, fromDouble } from '../numbers/float.js';

export const ORDERS = [2, 4, 8, 12, 16, 20, 26, 32, 48];
/** Far more than the sums need, so the nodes and weights are taken as exact. */
const PLACES = 256n;
const ONE = 1n << PLACES;
const NEWTON_STEPS = 8;

/**
 * The error of a rule is below two to this power, times the most by which the function strays from a constant within
 * the disc of radius 2. That holds the Bernstein ellipse with rho = 2 + sqrt(3), and the bound for n points is
 * (64/15) rho^(2 - 2n) / (rho^2 - 1).
 */
export const errorOrder = (points: number): number => Math.ceil(-1.5 - 2 * (points - 1) * Math.log2(2 + Math.sqrt(3)));

function legendre(order: bigint, x: bigint): { value: bigint; slope: bigint } {
  let [before, value] = [ONE, x];
  for (let n = 2n; n <= order; n++)
    [before, value] = [value, ((2n * n - 1n) * ((x * value) >> PLACES) - (n - 1n) * before) / n];
  return { value, slope: (order * (x * value - before * ONE)) / (((x * x) >> PLACES) - ONE) };
}

const rules = new Map<number, { node: Float; weight: Float }[]>();

export function ruleOf(points: number): { node: Float; weight: Float }[] {
  const rule =
    rules.get(points) ??
    Array.from({ length: points }, (_, index) => {
      let x = fixed(fromDouble(Math.cos((Math.PI * (index + 0.75)) / (points + 0.5))), Number(PLACES));
      for (let step = 0; step < NEWTON_STEPS; step++) {
        const { value, slope } = legendre(BigInt(points), x);
        x -= (value * ONE) / slope;
      }
      const { slope } = legendre(BigInt(points), x);
      const weight = (2n * ONE ** 5n) / ((ONE * ONE - x * x) * slope * slope);
      return { node: float(x, -Number(PLACES)), weight: float(weight, -Number(PLACES)) };
    });
  rules.set(points, rule);
  return rule;
}
