import type { Box } from '../../src/commands/spectra/box.js';
import { type Boxes, MAX_BOXES } from '../../src/commands/spectra/boxes.js';
import { fit, hanging, type Line, type View } from '../text/line.js';
import { drawHeading } from './heading.js';
import { drawPlot } from './plot.js';

/** A spectrum reads best in a box about this many columns wide for each row. */
const COLUMNS_PER_ROW = 6;
const SMALLEST_TILE = { width: 18, height: 3 };

/** The open boxes, tiled. Where they cannot all be read, the current one has the display to itself. */
export const drawBoxes: View<Boxes> = ({ all, current }, viewport) => {
  const { width, height } = viewport;
  if (!current) return drawInvitation(width);
  const drawTile = (box: Box, tileWidth: number, tileHeight: number): Line[] => {
    // The last column stays clear, as a gutter.
    const room = { ...viewport, width: tileWidth - 1, height: tileHeight - 1 };
    const heading = drawHeading(box, all.indexOf(box) + 1, all.length > 1 && box === current, room.width);
    return [heading, ...drawPlot(box, room)].slice(0, tileHeight).map((line) => fit(line, tileWidth));
  };
  const across = tilesAcross(all.length, width, height);
  if (across === undefined) return drawTile(current, width, height);
  return shares(height, Math.ceil(all.length / across)).flatMap((tileHeight, row) => {
    const boxes = all.slice(row * across, (row + 1) * across);
    const widths = shares(width, boxes.length);
    const tiles = boxes.map((box, index) => drawTile(box, widths[index] ?? 0, tileHeight));
    return Array.from({ length: tileHeight }, (_, line) => tiles.flatMap((tile) => tile[line] ?? []));
  });
};

function tilesAcross(count: number, width: number, height: number): number | undefined {
  let best: { across: number; size: number } | undefined;
  for (let across = 1; across <= count; across++) {
    const tile = { width: width / across, height: height / Math.ceil(count / across) };
    if (tile.width < SMALLEST_TILE.width || tile.height < SMALLEST_TILE.height) continue;
    const size = Math.min(tile.width / COLUMNS_PER_ROW, tile.height);
    if (!best || size > best.size) best = { across, size };
  }
  return best?.across;
}

/** A length cut into whole parts that differ by at most one. */
function shares(length: number, parts: number): number[] {
  return Array.from({ length: parts }, (_, index) => Math.floor((length + parts - 1 - index) / parts));
}

function drawInvitation(width: number): Line[] {
  return [
    [],
    ...hanging([' '], 'No spectrum is open.', width),
    [],
    ...hanging(['   OPEN file...   '], `shows up to ${MAX_BOXES} ORTEC .Spe files, each in its own box`, width),
    ...hanging(['   INFO file      '], 'tells what a file holds', width),
    [],
    ...hanging([' '], 'Tab completes the name of a file.', width),
  ];
}
