// What a command tells a script about a box.
import type { Box } from './box.js';
import { dataAxesOf } from './navigation.js';
import { type AxisName, channelsWithin } from './region.js';

function rangeOf(box: Box, axis: AxisName): [number, number] {
  const { low, high } = box.shown(axis);
  if (box.ruler(axis).measures !== 'channels') return [low, high];
  const own = axis === 'x' ? { low: box.toOwn(low), high: box.toOwn(high) } : { low, high };
  const { first, last } = channelsWithin(own);
  return [first, last];
}

export function factsOf(box: Box): object {
  const { scales, marker, markers } = box.view;
  return {
    name: box.name,
    range: rangeOf(box, 'x'),
    y_range: rangeOf(box, 'y'),
    scale: scales[box.dimensions === 1 ? 'y' : 'z'],
    scales,
    marker: marker && box.readingAt(marker),
    markers: markers.map((each) => ({ type: each.type, label: each.label, ...box.readingAt(each) })),
    ...box.fields?.(),
  };
}

export function summaryOf(number: number, box: Box): string {
  if (box.summary) return `Box ${number}: ${box.name}, ${box.summary()}`;
  const ranges = dataAxesOf(box).map((axis) => rangeOf(box, axis).join(' to '));
  const { marker } = box.view;
  const { x, ...others } = (marker ? box.readingAt(marker) : {}) as Record<string, unknown>;
  // In a spectrum, x only repeats the channel.
  const reading = Object.entries(typeof others.channel === 'number' ? others : { x, ...others }).flatMap(
    ([name, value]) => (typeof value === 'number' ? [`, ${name} ${Number(value.toPrecision(10))}`] : []),
  );
  return `Box ${number}: ${box.name}, ${ranges.join(' by ')}${reading.join('')}`;
}
