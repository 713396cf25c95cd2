// The commands that make a box again, as far as an analysis can tell it from the original.
import { quoteWord } from '../../common/command-words.js';
import type { Point } from '../../common/geometry.js';
import type { LoginContext } from '../workspace.js';
import type { Box, Marker } from './box.js';
import { dataAxesOf } from './navigation.js';
import { Origins, polygonLines } from './origins.js';
import { typedFor } from './places.js';
import type { AxisName } from './region.js';

/** A region reaches to the edges of its channels, which would round to their neighbours. */
const INSIDE_EDGE = 1e-6;

const placeOf = (box: Box, point: Point): string =>
  dataAxesOf(box)
    .map((axis) => typedFor(box, axis, point[axis]))
    .join(',');

function regionLines(box: Box): string[] {
  const inset = box.current.item.type === 'spectrum' ? INSIDE_EDGE : 0;
  const wordFor = (axis: AxisName): string[] => {
    const shown = box.view.region[axis];
    if (!shown) return [];
    const ends = [shown.low + inset, shown.high - inset].map((end) => typedFor(box, axis, end));
    return [`${axis === 'y' ? 'y=' : ''}${ends.join('-')}`];
  };
  const words = dataAxesOf(box).flatMap(wordFor);
  return words.length > 0 ? [`EXPAND ${words.join(' ')}`] : [];
}

function windowLines({ window: { item } }: Box): string[] {
  if (item.type === 'window2d') return polygonLines(item);
  return item.gates.flatMap(({ first, last, background }) => [
    `WINDOW ADD ${first}-${last}`,
    ...(background ? [`WINDOW BACKGROUND ${Math.round((first + last) / 2)}`] : []),
  ]);
}

function tagLine(box: Box, tag: Marker): string {
  const place = placeOf(box, tag);
  if (tag.type === 'peak') return `TAG PEAK ${place}`;
  return /^\d\S*keV$/.test(tag.label ?? '') ? `CALPOINT ${tag.label ?? ''} at=${place}` : `TAG ADD ${place}`;
}

/** From OPEN on: the region in view, the window and the markers. `origins` gains whatever must run before. */
export function openingOf(box: Box, origins: Origins, dataset = box.current): string[] {
  const { markers, marker } = box.view;
  return [
    `OPEN ${quoteWord(origins.nameOf(dataset))}`,
    ...windowLines(box),
    ...markers.map((tag) => tagLine(box, tag)),
    ...regionLines(box),
    ...(marker ? [`MARKER ${placeOf(box, marker)}`] : []),
  ];
}

/** For a macro that begins on this box. The choices for fits come too, as the key f depends on them. */
export function commandsForBox(box: Box, context: LoginContext): string[] {
  const origins = new Origins(context);
  const opening = openingOf(box, origins);
  const choices = Object.entries(context.workspace.fits.choices).map((pair) => pair.join('='));
  // A step's name follows from its command, so it overwrites only what the same step saved before.
  const making = origins.lines.filter((line) => !line.startsWith('#')).map((line) => `--yes ${line}`);
  return [...making, ...opening, `FITOPTIONS ${choices.join(' ')}`];
}
