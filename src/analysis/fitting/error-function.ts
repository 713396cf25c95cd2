const TWO_BY_ROOT_PI = 2 / Math.sqrt(Math.PI);
const NODES_PER_UNIT = 16;
const TABLE_END = 12;
const TERMS = 9;

/** Laplace's continued fraction, which is slow to settle near zero. */
function byFraction(z: number, depth: number): number {
  let below = z;
  for (let level = depth; level > 0; level--) below = z + level / 2 / below;
  return TWO_BY_ROOT_PI / 2 / below;
}

function bySeries(z: number): number {
  let sum = 0;
  for (let order = 0, term = z; order < 30; order++, term *= (2 * z * z) / (2 * order + 1)) sum += term;
  return Math.exp(z * z) - TWO_BY_ROOT_PI * sum;
}

/** Taylor coefficients about each node. They follow from f' = 2zf - 2/sqrt(pi). */
const TAYLOR = new Float64Array((TABLE_END * NODES_PER_UNIT + 1) * TERMS);
for (let node = 0; node <= TABLE_END * NODES_PER_UNIT; node++) {
  const z = node / NODES_PER_UNIT;
  let before = -TWO_BY_ROOT_PI / 2;
  let coefficient = z < 1 ? bySeries(z) : byFraction(z, Math.ceil(20 + 300 / z ** 2));
  for (let order = 0; order < TERMS; order++) {
    TAYLOR[node * TERMS + order] = coefficient;
    [before, coefficient] = [coefficient, (2 * (z * coefficient + before)) / (order + 1)];
  }
}

/** exp(z^2) erfc(z) for z of zero or more, where it neither overflows nor underflows. */
export function scaledErfc(z: number): number {
  if (!(z < TABLE_END)) return byFraction(z, 10);
  const node = Math.round(z * NODES_PER_UNIT);
  const offset = z - node / NODES_PER_UNIT;
  let sum = 0;
  for (let order = TERMS - 1; order >= 0; order--) sum = sum * offset + (TAYLOR[node * TERMS + order] ?? 0);
  return sum;
}

export function erfc(z: number): number {
  const upper = Math.exp(-z * z) * scaledErfc(Math.abs(z));
  return z < 0 ? 2 - upper : upper;
}
