// The axis that a re-scaling leads to, with its calibration.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { channelAt, energyAt, inKev, polynomialProduct, risesOver } from '../calibration.js';
import type { Axis, Calibration, Efficiency } from '../items.js';
import { MAX_COEFFICIENTS } from '../native/check.js';
import { channelsOf, checkSize } from '../spectrum.js';

export type NewScale =
  /** Measured from the lower edge of channel 0, x' = shift + factor * x. A factor of 0.5 adds channels in pairs. */
  | { type: 'linear'; factor: number; shift: number }
  /** x' goes as the square root of x, so that peaks keep about one width. */
  | { type: 'root'; channels: number }
  /** Channel n is at n times this many keV. */
  | { type: 'gain'; kevPerChannel: number }
  /** The channels and calibration of another spectrum. */
  | { type: 'like'; axis: Pick<Axis, 'first' | 'length' | 'calibration'> };

export interface AxisChange {
  axis: Axis;
  /** Where a place on the new axis was on the old one. It never falls. */
  oldPlace: (place: number) => number;
  newPlace: (place: number) => number;
}

type Shape = Omit<AxisChange, 'axis'> & Omit<Axis, 'efficiency'>;

/** Rounding must not add an empty channel at an end. */
const SLACK_CHANNELS = 1e-9;

export function changeOfAxis(old: Axis, scale: NewScale, name: string): AxisChange {
  const { first, length, calibration, oldPlace, newPlace } = shapeOf(old, scale, name);
  checkSize([length], 'The new spectrum');
  const widths = old.widths
    ?.map(([channel, fwhm]): [number, number] => [
      newPlace(channel),
      newPlace(channel + fwhm / 2) - newPlace(channel - fwhm / 2),
    ])
    .filter(([channel, fwhm], index, all) => fwhm > 0 && channel > (all[index - 1]?.[0] ?? -Infinity));
  const axis = { first, length, calibration, efficiency: carried(old.efficiency, newPlace) };
  return { axis: widths?.length ? { ...axis, widths } : axis, oldPlace, newPlace };
}

function shapeOf(old: Axis, scale: NewScale, name: string): Shape {
  switch (scale.type) {
    case 'linear':
      return linear(old, scale.factor, scale.shift);
    case 'root':
      return root(old, scale.channels);
    case 'like':
      return matched(old, scale.axis, name);
    case 'gain': {
      const { kevPerChannel: gain } = scale;
      if (!(gain > 0 && gain < Infinity)) throw new UserError('The keV per channel must be more than zero');
      const top = energyAt(rising(old, name), channelsOf(old).last + 0.5);
      const calibration: Calibration = { form: 'polynomial', coefficients: [0, gain], covariance: null, unit: 'keV' };
      const length = checkSize([Math.max(1, Math.ceil(top / gain + 0.5 - SLACK_CHANNELS))], 'The new spectrum');
      return matched(old, { first: 0, length, calibration }, name);
    }
  }
}

function linear(old: Axis, factor: number, shift: number): Shape {
  if (!(factor > 0 && factor < Infinity)) throw new UserError('The factor must be more than zero');
  if (!(Math.abs(shift) < 2 ** 31)) throw new UserError('The shift is too great');
  const origin = (0.5 - shift) / factor - 0.5;
  const newPlace = (place: number): number => (place - origin) * factor;
  const first = Math.floor(newPlace(old.first - 0.5) + 0.5 + SLACK_CHANNELS);
  const end = Math.ceil(newPlace(old.first + old.length - 0.5) + 0.5 - SLACK_CHANNELS);
  const calibration = old.calibration && substituted(old.calibration, [origin, 1 / factor]);
  const oldPlace = (place: number): number => (place + 0.5 - shift) / factor - 0.5;
  return { first, length: Math.max(1, end - first), calibration, oldPlace, newPlace };
}

function root(old: Axis, length: number): Shape {
  const [start, k] = [old.first - 0.5, old.length / length ** 2];
  return {
    first: 0,
    length,
    calibration: old.calibration && substituted(old.calibration, [start + k / 4, k, k]),
    oldPlace: (place) => start + k * (place + 0.5) ** 2,
    newPlace: (place) => Math.sqrt(Math.max(0, place - start) / k) - 0.5,
  };
}

function rising(axis: Pick<Axis, 'first' | 'length' | 'calibration'>, name: string): Calibration {
  const calibration = inKev(axis.calibration) ?? axis.calibration;
  if (!calibration) throw new UserError(`${name} has no calibration to match by: CALIBRATE it first`);
  if (risesOver(calibration, channelsOf(axis))) return calibration;
  throw new UserError(`The calibration of ${name} does not rise over all its channels`);
}

function matched(old: Axis, model: Pick<Axis, 'first' | 'length' | 'calibration'>, name: string): Shape {
  const [own, wanted] = [rising(old, name), rising(model, 'The spectrum to match')];
  if (own.unit !== wanted.unit) throw new UserError(`${name} is calibrated in ${own.unit}, not ${wanted.unit}`);
  const [range, target] = [channelsOf(old), channelsOf(model)];
  const oldPlace = (place: number): number => channelAt(own, energyAt(wanted, place), range);
  const newPlace = (place: number): number => channelAt(wanted, energyAt(own, place), target);

  // The new energies are as uncertain as the old ones were, whatever is known of the model's own calibration.
  const [low, high] = [newPlace(range.first), newPlace(range.last)];
  if (!(high > low)) throw new UserError(`${name} has no energies in common with the new scale`);
  const slope = (oldPlace(high) - oldPlace(low)) / (high - low);
  const plain = own.form === 'polynomial' && wanted.form === 'polynomial';
  const errors = plain ? substituted(own, [oldPlace(low) - slope * low, slope]).covariance : null;
  const terms = Array.from({ length: Math.max(wanted.coefficients.length, errors?.length ?? 0) }, (_, power) => power);
  const calibration: Calibration = {
    ...wanted,
    coefficients: terms.map((power) => wanted.coefficients[power] ?? 0),
    covariance: errors && terms.map((row) => terms.map((column) => errors[row]?.[column] ?? 0)),
  };
  delete calibration.offByChannels;
  if (own.offByChannels) calibration.offByChannels = own.offByChannels / slope;
  return { first: model.first, length: model.length, calibration, oldPlace, newPlace };
}

/** The calibration for x', where the old channel is a polynomial in x'. It is exact, and so is its error matrix. */
function substituted(calibration: Calibration, inner: readonly number[]): Calibration {
  const { coefficients, covariance } = calibration;
  const used = coefficients.findLastIndex((value, power) => value !== 0 || covariance?.[power]?.[power]) + 1;
  const powers = [[1]];
  while (powers.length < used) powers.push(polynomialProduct(at(powers, powers.length - 1), inner));
  const { length } = at(powers, powers.length - 1);
  if (length > MAX_COEFFICIENTS) throw new UserError('The calibration has too many terms to be carried to that scale');
  const terms = Array.from({ length }, (_, term) => term);
  const change = (old: readonly number[]): number[] =>
    terms.map((term) => powers.reduce((sum, power, index) => sum + (power[term] ?? 0) * at(old, index), 0));
  const half = covariance?.map(change);
  const whole = half && terms.map((term) => change(half.map((row) => at(row, term))));
  // Taking one triangle keeps it symmetric to the last bit.
  const symmetric = whole?.map((_, i) => terms.map((j) => at(at(whole, Math.min(i, j)), Math.max(i, j))));
  const { offByChannels, ...rest } = calibration;
  const off = offByChannels && inner.length === 2 ? { offByChannels: offByChannels / at(inner, 1) } : {};
  return { ...rest, ...off, coefficients: change(coefficients), covariance: symmetric ?? null };
}

/** A curve against channels moves with them, if it has knots that can. */
function carried(efficiency: Efficiency | null, newPlace: AxisChange['newPlace']): Efficiency | null {
  if (efficiency?.against !== 'channel') return efficiency;
  if (efficiency.form !== 'spline') return null;
  const knots = efficiency.knots.map(newPlace);
  const points = efficiency.points?.map((point) => point.with(0, newPlace(at(point, 0))));
  return knots.every((knot, index) => knot > (knots[index - 1] ?? 0))
    ? { ...efficiency, knots, ...(points && { points }) }
    : null;
}
