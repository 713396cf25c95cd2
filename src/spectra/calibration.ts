import { clamp, dotProduct } from '../common/collections.js';
import type { Calibration, ChannelRange } from './items.js';
import { curvaturesOf, splineAt } from './natural-spline.js';

export type { Calibration };

const KEV_PER_UNIT = new Map(Object.entries({ ev: 1e-3, kev: 1, mev: 1e3, gev: 1e6 }));

/** Null for what an analyser stores when it was never calibrated. */
export function polynomial(coefficients: readonly number[], unit = 'keV'): Calibration | null {
  if (isPlaceholder(coefficients)) return null;
  return { form: 'polynomial', coefficients: [...coefficients], covariance: null, unit };
}

/** Analysers that were never calibrated store all zeros, or `0 1`. */
export function isPlaceholder([offset = 0, gain = 0, ...higher]: readonly number[]): boolean {
  return offset === 0 && (gain === 0 || gain === 1) && higher.every((coefficient) => coefficient === 0);
}

export function sumAt(coefficients: readonly number[], channel: number): number {
  return coefficients.reduceRight((sum, coefficient) => sum * channel + coefficient, 0);
}

export const MAX_DEVIATIONS = 2 ** 17;
type Deviations = NonNullable<Calibration['deviations']>;

/** What the polynomial alone gives at each of the true energies. */
const knotsOf = (deviations: Deviations): number[] => deviations.map(([energy, offset]) => energy - offset);

export function areInOrder(deviations: Deviations): boolean {
  return knotsOf(deviations).every((knot, index, knots) => knot > (knots[index - 1] ?? -Infinity));
}

type Curve = { joined: Calibration['joined'] } & Record<'knots' | 'offsets' | 'curves', number[]>;
/** A frame asks for thousands of energies, and a table may have as many pairs. */
const CURVES = new WeakMap<Deviations, Curve>();

function deviationAt(deviations: Deviations, joined: Calibration['joined'], uncorrected: number): number {
  let curve = CURVES.get(deviations);
  if (!curve || curve.joined !== joined) {
    const [knots, offsets] = [knotsOf(deviations), deviations.map(([, offset]) => offset)];
    const curves = joined === 'lines' ? knots.map(() => 0) : curvaturesOf(knots, offsets, joined === 'spline');
    CURVES.set(deviations, (curve = { joined, knots, offsets, curves }));
  }
  const { knots, offsets, curves } = curve;
  return splineAt(knots, offsets, curves, clamp(uncorrected, knots[0] ?? 0, knots.at(-1) ?? 0));
}

/** In the calibration's own unit. */
export function energyAt({ form, coefficients, deviations, joined }: Calibration, channel: number): number {
  const sum = sumAt(coefficients, channel);
  if (deviations) return sum + deviationAt(deviations, joined, sum);
  return form === 'square-root' ? sum * sum : sum;
}

/** Whether it is a table of energies, such as the edges of variable bins, of which its polynomial tells too little. */
export function isTable({ coefficients: [, gain = 0], deviations = [], joined }: Calibration): boolean {
  return joined === 'lines' && deviations.some(([, offset]) => Math.abs(offset) > 0.1 * Math.abs(gain));
}

/** Null for a table, which they do not describe. */
export function coefficientsOf(calibration: Calibration | null | undefined): number[] | null {
  return calibration && !isTable(calibration) ? calibration.coefficients : null;
}

/** The variance of a quantity with these derivatives by the parameters of an error matrix. */
export function varianceOf(slopes: readonly number[], covariance: readonly (readonly number[])[]): number {
  return Math.max(0, dotProduct(slopes, times(covariance, slopes)));
}

/** The standard error of `energyAt`, or null without an error matrix. */
export function energyErrorAt(calibration: Calibration, channel: number): number | null {
  return calibration.covariance && Math.sqrt(varianceOf(slopesAt(calibration, channel), calibration.covariance));
}

/** The width of a channel in the calibration's unit, which is negative where the scale falls. */
export function gainAt(calibration: Calibration, channel: number): number {
  return energyAt(calibration, channel + 0.5) - energyAt(calibration, channel - 0.5);
}

/** The standard error of a channel's width, which is zero without an error matrix. */
export function gainErrorAt(calibration: Calibration, channel: number): number {
  const below = slopesAt(calibration, channel - 0.5);
  const slopes = slopesAt(calibration, channel + 0.5).map((slope, power) => slope - (below[power] ?? 0));
  return calibration.covariance ? Math.sqrt(varianceOf(slopes, calibration.covariance)) : 0;
}

/** How the energy of a channel changes with each coefficient. */
function slopesAt({ form, coefficients }: Calibration, channel: number): number[] {
  const outer = form === 'square-root' ? 2 * sumAt(coefficients, channel) : 1;
  return coefficients.map((_, power) => outer * channel ** power);
}

/** Undefined if the unit is not one of energy. */
export function kevPerUnit(unit: string): number | undefined {
  return KEV_PER_UNIT.get(unit.trim().toLowerCase());
}

/** The same calibration in keV, or null if its unit is not one of energy. */
export function inKev(calibration: Calibration | null): Calibration | null {
  const kev = calibration && kevPerUnit(calibration.unit);
  if (!calibration || !kev) return null;
  if (kev === 1) return { ...calibration, unit: 'keV' };
  const factor = calibration.form === 'square-root' ? Math.sqrt(kev) : kev;
  return {
    ...calibration,
    coefficients: calibration.coefficients.map((coefficient) => coefficient * factor),
    covariance: calibration.covariance?.map((row) => row.map((entry) => entry * factor ** 2)) ?? null,
    unit: 'keV',
    ...(calibration.deviations && {
      deviations: calibration.deviations.map(([energy, offset]) => [energy * kev, offset * kev]),
    }),
  };
}

/** The calibration for channels that are counted from `origin`. */
export function fromOrigin(calibration: Calibration, origin: number): Calibration {
  const { coefficients, covariance } = calibration;
  // Row k holds the coefficient of x^k in each (x + origin)^n.
  const change = coefficients.map((_, k) => coefficients.map((_, n) => (n < k ? 0 : choose(n, k) * origin ** (n - k))));
  return {
    ...calibration,
    coefficients: times(change, coefficients),
    covariance: covariance && change.map((row) => times(change, times(covariance, row))),
  };
}

function choose(n: number, k: number): number {
  return k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k;
}

function times(matrix: readonly (readonly number[])[], vector: readonly number[]): number[] {
  return matrix.map((row) => dotProduct(row, vector));
}

/** Whether each of these channels has a higher energy than the one before, so that an energy names one place. */
export function risesOver(calibration: Calibration, { first, last }: ChannelRange): boolean {
  // A square-root scale that starts from zero turns back in the lower half of its first channel.
  let before = energyAt(calibration, calibration.form === 'square-root' ? first : first - 0.5);
  for (let channel = first; channel <= last; channel++) {
    const edge = energyAt(calibration, channel + 0.5);
    if (!(edge - before > 0 && edge - before < Infinity)) return false;
    before = edge;
  }
  return true;
}

/** The fractional channel of an energy, or the nearer edge of a range over which the calibration rises. */
export function channelAt(calibration: Calibration, energy: number, { first, last }: ChannelRange): number {
  let low = first - 0.5;
  let high = last + 0.5;
  for (let halvings = 0; halvings < 50; halvings++) {
    const middle = (low + high) / 2;
    if (energyAt(calibration, middle) < energy) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

export function polynomialProduct(a: readonly number[], b: readonly number[]): number[] {
  return Array.from({ length: a.length + b.length - 1 }, (_, power) =>
    a.reduce((sum, value, index) => sum + value * (b[power - index] ?? 0), 0),
  );
}
