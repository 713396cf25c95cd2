// A window on a matrix, and the channels round it that give its background.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { axisName } from '../../spectra/contents.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import { type Polygon, rowsInside } from '../../spectra/operations/polygon.js';
import { channelsOf, contains, spanOf } from '../../spectra/spectrum.js';

const MIN_SIDE_CHANNELS = 4;

/** Some of the channels of a matrix. */
export class ChannelSet {
  readonly rows = new Map<number, ChannelRange[]>();
  /** The least ranges that hold them all, x first. */
  readonly bounds: [ChannelRange, ChannelRange] = [
    { first: Infinity, last: -Infinity },
    { first: Infinity, last: -Infinity },
  ];
  count = 0;

  constructor(stretches: Iterable<ChannelRange & { y: number }>) {
    const [across, up] = this.bounds;
    for (const { first, last, y } of stretches) {
      if (first > last) continue;
      this.rows.set(y, [...(this.rows.get(y) ?? []), { first, last }]);
      [across.first, across.last] = [Math.min(across.first, first), Math.max(across.last, last)];
      [up.first, up.last] = [Math.min(up.first, y), Math.max(up.last, y)];
      this.count += last - first + 1;
    }
  }

  has(x: number, y: number): boolean {
    return this.rows.get(y)?.some((range) => contains(range, x)) ?? false;
  }
}

export interface Surroundings {
  window: ChannelSet;
  background: ChannelSet;
  /** The background's ranges on x and on y, or null if polygons gave it. */
  sides: [ChannelRange[], ChannelRange[]] | null;
}

export interface BackgroundPlaces {
  /** For x and for y. An axis with none gets a range on each side of the window, as wide as the window is. */
  sides?: readonly (readonly ChannelRange[])[] | undefined;
  polygons?: readonly Polygon[] | undefined;
}

const spelled = ({ first, last }: ChannelRange): string => `${first}-${last}`;

function sidesOn(
  axis: number,
  whole: ChannelRange,
  span: ChannelRange,
  given: readonly ChannelRange[],
): ChannelRange[] {
  if (given.length === 0) {
    const width = Math.max(MIN_SIDE_CHANNELS, spanOf(span));
    return [
      { first: Math.max(whole.first, span.first - width), last: span.first - 1 },
      { first: span.last + 1, last: Math.min(whole.last, span.last + width) },
    ].filter(({ first, last }) => first <= last);
  }
  const sorted = given.map(({ first, last }) => ({ first, last })).sort((a, b) => a.first - b.first);
  sorted.forEach((range, index) => {
    const what = `The background ${spelled(range)} of ${axisName(axis)}`;
    if (range.first < whole.first || range.last > whole.last)
      throw new UserError(`${what} is not within the channels ${spelled(whole)}`);
    const other = [span, ...sorted.slice(0, index)].find(
      ({ first, last }) => first <= range.last && last >= range.first,
    );
    if (other) throw new UserError(`${what} overlaps ${spelled(other)}`);
  });
  return sorted;
}

function without(range: ChannelRange, holes: readonly ChannelRange[]): ChannelRange[] {
  const firsts = [range.first, ...holes.map(({ last }) => last + 1)];
  return firsts.map((first, index) => ({
    first: Math.max(first, range.first),
    last: Math.min(range.last, (holes[index]?.first ?? Infinity) - 1),
  }));
}

export function surroundingsOf(
  matrix: Spectrum,
  polygons: readonly Polygon[],
  places: BackgroundPlaces,
  name: string,
): Surroundings {
  const wholes = matrix.axes.map(channelsOf) as [ChannelRange, ChannelRange];
  const window = new ChannelSet(rowsInside(polygons, ...wholes));
  if (window.count === 0) throw new UserError(`That window holds no channel of ${name}`);
  if (places.polygons) {
    const outside = [...rowsInside(places.polygons, ...wholes)].flatMap((row) =>
      without(row, window.rows.get(row.y) ?? []).map((range) => ({ ...range, y: row.y })),
    );
    return { window, background: new ChannelSet(outside), sides: null };
  }
  const [across, up] = window.bounds.map((span, axis) =>
    sidesOn(axis, at(wholes, axis), span, places.sides?.[axis] ?? []),
  ) as [ChannelRange[], ChannelRange[]];
  const rowsOf = (range: ChannelRange, columns: readonly ChannelRange[]): (ChannelRange & { y: number })[] =>
    Array.from({ length: spanOf(range) }, (_, row) =>
      columns.map((each) => ({ ...each, y: range.first + row })),
    ).flat();
  const frame = [
    ...rowsOf(window.bounds[1], across),
    ...up.flatMap((range) => rowsOf(range, [...across, window.bounds[0]])),
  ];
  return { window, background: new ChannelSet(frame), sides: [across, up] };
}
