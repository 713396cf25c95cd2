import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import type { Column, Item } from '../items.js';
import { formulaOf } from './combine.js';
import type { Derived } from './derive.js';
import { columnFrom, heightFrom, heightsOf, interpolantOf, placesOf, type Points, pointsFrom } from './interpolants.js';

export interface PointsTerm {
  name: string;
  item: Item;
  coefficient: number;
}

export const isPoints = (item: Item): item is Points => item.type === 'graph' || item.type === 'map';

/**
 * A linear combination of graphs, or of maps, at the points of the first. A term whose points lie elsewhere is
 * interpolated linearly, and a point that one of them does not reach is left out.
 */
export function combinePoints(terms: readonly PointsTerm[]): Derived<Points> {
  const [first] = terms;
  if (!first) throw new UserError('There is nothing to combine');
  if (!isPoints(first.item))
    throw new UserError(
      `${first.name} is a ${first.item.type}: to add a graph or map to it, INTERPOLATE that into=SPECTRUM`,
    );
  const lead = first.item;
  // One that is given twice is one set of points, whose errors do not average out.
  const merged = new Map<Points, { name: string; weight: number }>();
  for (const { name, item, coefficient } of terms) {
    if (!isPoints(item) || item.type !== lead.type) {
      throw new UserError(`${name} is a ${item.type}, and ${first.name} is a ${lead.type}`);
    }
    merged.set(item, { name, weight: (merged.get(item)?.weight ?? 0) + coefficient });
  }
  const remarks: string[] = [];
  const places = lead.x.values.map((_, point) => placesOf(lead).map(({ values }) => at(values, point)));
  const parts = [...merged].map(([item, { name, weight }]) => {
    const weightsAt = coincide(item, lead) ? null : interpolantOf(item, 'linear', places.length, name);
    if (weightsAt) remarks.push(`${name} is interpolated at the points of ${first.name}`);
    return places.map((place, point) => {
      const weights = weightsAt ? weightsAt(place) : [[point, 1] as const];
      const shares = weights?.map(([index, share]): [number, number] => [index, share * weight]);
      return shares && heightFrom(heightsOf(item), shares);
    });
  });
  const kept = [...places.keys()].filter((point) => parts.every((part) => part[point]));
  if (kept.length === 0) throw new UserError(`No point of ${first.name} lies within the range of every term`);
  if (kept.length < places.length) {
    remarks.push(`${counted(places.length - kept.length, 'point')} outside the common range had to be left out`);
  }
  const heights = kept.map((point) => {
    const sum = (field: 'value' | 'below' | 'above'): number =>
      parts.reduce((total, part) => total + (part[point]?.[field] ?? 0), 0);
    return { value: sum('value'), below: sum('below'), above: sum('above') };
  });
  if (!heights.every(({ value, below, above }) => Number.isFinite(value + below + above))) {
    throw new UserError('The coefficients make values too large to store');
  }
  const bare = [...merged].filter(([item]) => !heightsOf(item).errors).map(([, { name }]) => name);
  if (bare[0] !== undefined && bare.length < merged.size)
    remarks.push(`${bare[0]} has no errors, so the result has none`);
  const columns = placesOf(lead).map((column) => only(column, kept));
  const combined = columnFrom(heightsOf(lead).label, heights, bare.length === 0);
  return { item: pointsFrom(columns, combined, formulaOf(terms), [...remarks]), remarks };
}

function coincide(a: Points, b: Points): boolean {
  return placesOf(a).every(({ values }, axis) => {
    const others = at(placesOf(b), axis).values;
    return values.length === others.length && values.every((value, point) => value === others[point]);
  });
}

function only({ label, values, errors }: Column, points: readonly number[]): Column {
  const pick = (list: readonly number[]): number[] => points.map((point) => at(list, point));
  return { label, values: pick(values), errors: errors && { minus: pick(errors.minus), plus: pick(errors.plus) } };
}
