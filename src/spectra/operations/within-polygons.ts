// Slices and integrals of the part of a matrix that polygons hold. A channel that several hold counts once.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { axisName } from '../contents.js';
import type { Axis, Spectrum } from '../items.js';
import { channelsOf, spanOf } from '../spectrum.js';
import { atOnce, PIECE_CHANNELS, type Work } from '../turns.js';
import { findingMirroredVariance } from './mirrored.js';
import { type Polygon, rowsInside, spellPolygon } from './polygon.js';
import { addRun, contentsOf, emptySums } from './sums.js';

/** A value with its standard error, which is null if the spectrum has no errors. */
export type Estimate = [value: number, error: number | null];

export interface PolygonIntegral {
  channels: number;
  area: Estimate;
  /** In channels, x first. Null unless the area is positive. */
  centroid: [Estimate, Estimate] | null;
}

function axesOf({ axes }: Spectrum, name: string): [Axis, Axis] {
  if (axes.length === 2) return [at(axes, 0), at(axes, 1)];
  throw new UserError(`A polygon needs a matrix, and ${name} has ${counted(axes.length, 'dimension')}`);
}

export function* slicingPolygons(
  source: Spectrum,
  polygons: readonly Polygon[],
  onto: number,
  name = 'a matrix',
): Work<Spectrum> {
  const [x, y] = axesOf(source, name);
  const kept = [x, y][onto];
  if (!kept) throw new UserError(`${name} has 2 axes, and no ${axisName(onto)}`);
  const sums = yield* emptySums(kept.length, [source], true);
  let channelsSincePause = 0;
  for (const row of rowsInside(polygons, channelsOf(x), channelsOf(y))) {
    const [across, up] = [row.first - x.first, row.y - y.first];
    const target = onto === 0 ? ({ to: across, step: 1 } as const) : ({ to: up, step: 0 } as const);
    addRun(sums, source, { from: up * x.length + across, length: spanOf(row), weight: 1, ...target });
    channelsSincePause += spanOf(row);
    if (channelsSincePause < PIECE_CHANNELS) continue;
    channelsSincePause = 0;
    yield;
  }
  return {
    ...source,
    ...(yield* contentsOf(sums)),
    axes: [structuredClone(kept)],
    title: `Slice of ${name} onto ${axisName(onto)}, within ${counted(polygons.length, 'polygon')}`,
    comments: polygons.map((polygon) => `Polygon ${spellPolygon(polygon)}`),
    partitions: [],
  };
}

export const slicePolygons = atOnce(slicingPolygons);

/** No background is taken off. */
export function* integratingPolygons(
  source: Spectrum,
  polygons: readonly Polygon[],
  name = 'a matrix',
): Work<PolygonIntegral> {
  const [x, y] = axesOf(source, name);
  let channels = 0;
  for (const row of rowsInside(polygons, channelsOf(x), channelsOf(y))) channels += spanOf(row);
  const across = momentsOf(yield* slicingPolygons(source, polygons, 0, name));
  const up = momentsOf(yield* slicingPolygons(source, polygons, 1, name));
  const { sum, byX, byXy } = (yield* findingMirroredVariance(source, polygons)) ?? { sum: 0, byX: 0, byXy: 0 };
  const widened = ([value, error]: Estimate, more: number): Estimate => [
    value,
    error && Math.sqrt(Math.max(0, error ** 2 + more)),
  ];
  const centred = (centroid: Estimate): Estimate =>
    widened(centroid, (byXy - 2 * centroid[0] * byX + centroid[0] ** 2 * sum) / across.area[0] ** 2);
  return {
    channels,
    area: widened(across.area, sum),
    centroid: across.centroid && up.centroid && [centred(across.centroid), centred(up.centroid)],
  };
}

export const integratePolygons = atOnce(integratingPolygons);

function momentsOf({ axes, counts, errors }: Spectrum): { area: Estimate; centroid: Estimate | null } {
  const sum = (term: (index: number) => number): number => {
    let total = 0;
    for (let index = 0; index < counts.length; index++) total += term(index);
    return total;
  };
  const errorOf = (slope: (index: number) => number): number | null =>
    errors && Math.sqrt(sum((i) => slope(i) ** 2 * (errors === 'counting' ? at(counts, i) : at(errors, i) ** 2)));
  const area = sum((index) => at(counts, index));
  const mean = sum((index) => index * at(counts, index)) / area;
  return {
    area: [area, errorOf(() => 1)],
    centroid: area > 0 ? [at(axes, 0).first + mean, errorOf((index) => (index - mean) / area)] : null,
  };
}
