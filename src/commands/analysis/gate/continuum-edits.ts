// The ways in which a user changes the continuum under a projection.
import type { Projection } from '../../../analysis/gates/projection.js';
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { type Calibration, energyAt } from '../../../spectra/calibration.js';
import type { Spectrum } from '../../../spectra/items.js';
import { weightsOf } from '../../../spectra/operations/slice.js';
import { channelsOf, contains } from '../../../spectra/spectrum.js';
import { inChannels, type TypedGate } from '../../../syntax/gates.js';
import type { Quantity } from '../../../syntax/quantities.js';

export interface ContinuumEdit {
  /** Takes the place of the whole curve. */
  own?: Spectrum | undefined;
  /** Straight lines through these take the place of the curve between them. */
  points?: (readonly [place: Quantity, counts: number])[] | undefined;
  by?: number | undefined;
  /** Where `by` applies, if not everywhere. */
  over?: TypedGate[] | undefined;
}

function countsOf(own: Spectrum, { axis }: Projection, name: string): Float64Array {
  const { first, length, calibration } = at(own.axes, 0);
  const ends = (scale: Calibration): number[] => [first, first + length].map((channel) => energyAt(scale, channel));
  const [mine, theirs] = [calibration && ends(calibration), axis.calibration && ends(axis.calibration)];
  const channel = theirs ? Math.abs(at(theirs, 1) - at(theirs, 0)) / length : 0;
  const isShifted = mine && theirs?.some((end, index) => Math.abs(end - at(mine, index)) > channel);
  if (first !== axis.first || length !== axis.length || isShifted)
    throw new UserError(
      `The continuum must have the channels and calibration of the projection of ${name}: rebin it with XSCALE like=`,
    );
  return new Float64Array(own.counts);
}

function drawThrough(
  points: NonNullable<ContinuumEdit['points']>,
  values: Float64Array,
  { axis }: Projection,
  name: string,
): void {
  const places = points.map(([{ value, unit }]) => ({ from: value, to: value, unit, background: false }));
  const indexes = inChannels(places, axis, name).map(({ first }) => first - axis.first);
  if (indexes.length < 2 || indexes.some((index, point) => index <= (indexes[point - 1] ?? -Infinity)))
    throw new UserError('Give two or more points in rising order, as in points=100keV:52000,180keV:41000');
  if (!indexes.every((index) => contains(channelsOf(axis), axis.first + index)))
    throw new UserError(`A point lies outside ${name}`);
  indexes.slice(1).forEach((end, point) => {
    const [start, from, to] = [at(indexes, point), at(points, point)[1], at(points, point + 1)[1]];
    for (let index = start; index <= end; index++)
      values[index] = from + ((to - from) * (index - start)) / (end - start);
  });
}

/** In the form that an axis carries. `name` is that of the matrix. */
export function editedContinuum(
  projection: Projection,
  { own, points, by = 1, over }: ContinuumEdit,
  name: string,
): number[] {
  if (!(projection.total > 0)) throw new UserError(`${name} has no counts to put a continuum under`);
  const values = own ? countsOf(own, projection, name) : projection.continuum.slice();
  if (points) drawThrough(points, values, projection, name);
  const weights = over && weightsOf(projection.axis, inChannels(over, projection.axis, name), name).each;
  // Seven figures are more than the counts can tell, and keep the item's details short.
  return Array.from(values, (value, index) =>
    Number(((value * (weights?.[index] === 0 ? 1 : by)) / projection.total).toPrecision(7)),
  );
}
