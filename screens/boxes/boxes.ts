import { at } from '../../src/common/collections.js';
import { kindOf } from '../../src/spectra/item-types.js';
import type { Item } from '../../src/spectra/items.js';
import { MAX_BOXES } from '../../src/workspace/boxes/arrangement.js';
import type { Boxes } from '../../src/workspace/boxes/boxes.js';
import { Dataset } from '../../src/workspace/boxes/dataset.js';
import { boxFor, SHOWN_KINDS } from '../../src/workspace/boxes/kinds.js';
import {
  fit,
  hanging,
  type Line,
  spaces,
  type Span,
  styled,
  styleOf,
  textOf,
  type View,
  type Viewport,
} from '../text/line.js';
import { styles } from '../text/style.js';
import { drawHeading } from './heading.js';
import { painterOf } from './painters.js';
import { placeBoxes, type Placed } from './placing.js';

const BORDERS = { unicode: '┌┐└┘─│', ascii: '++++-|' };

/** Keeps a heading from running into that of the next box. */
const HEADING_GAP = 2;

export const drawBoxes: View<Boxes> = (boxes, viewport) => {
  if (!boxes.current) return drawInvitation(viewport.width);
  const rows = Array.from({ length: viewport.height }, () => ({ line: [] as Span[], width: 0 }));
  const placed = placeBoxes(boxes, viewport);
  for (const each of placed) {
    drawBox(each, boxes, viewport, placed.length === 1).forEach((line, index) => {
      const row = at(rows, each.top + index);
      const right = each.left + each.width;
      if (row.width <= each.left) row.line.push(spaces(each.left - row.width), ...line);
      else row.line = [...cut(row.line, 0, each.left), ...line, ...cut(row.line, right, row.width)];
      row.width = Math.max(row.width, right);
    });
  }
  return rows.map(({ line }) => line);
};

function drawBox(
  { box, inner, framed, left, width, height }: Placed,
  boxes: Boxes,
  viewport: Viewport,
  alone: boolean,
): Line[] {
  const body =
    inner.width < 1 || inner.height < 1
      ? []
      : painterOf(box).draw(box, { ...viewport, width: inner.width, height: inner.height });
  // After the body, which settles the size that the limits depend on.
  const hasNeighbour = !framed && left + width < viewport.width;
  const lines = [drawHeading(box, boxes, inner.width - (hasNeighbour ? HEADING_GAP : 0), alone), ...body];
  if (!framed || inner.width < 1) return Array.from({ length: height }, (_, row) => fit(lines[row] ?? [], width));
  const border = BORDERS[viewport.unicode ? 'unicode' : 'ascii'];
  const edge = (index: number, length = 1): Span =>
    styled(border.charAt(index).repeat(length), box === boxes.current ? styles.strong : styles.plain);
  // The number is in the far corner too, which is the part that stays in sight under a higher box.
  const number = `${boxes.numberOf(box)}`.slice(0, inner.width);
  return Array.from({ length: height }, (_, row) => {
    if (row === height - 1 && row > 0) return [edge(2), edge(4, inner.width - number.length), number, edge(3)];
    return [edge(row === 0 ? 0 : 5), ...fit(lines[row] ?? [], inner.width), edge(row === 0 ? 1 : 5)];
  });
}

/** The columns from `start` up to `end`. */
function cut(line: Line, start: number, end: number): Span[] {
  let column = 0;
  return line.flatMap((span) => {
    const text = textOf(span).slice(Math.max(0, start - column), Math.max(0, end - column));
    column += textOf(span).length;
    return text === '' ? [] : [styled(text, styleOf(span))];
  });
}

/** An item as a box would first show it, with no heading. Nothing for one that boxes do not show. */
export const drawPreview: View<Item> = (item, viewport) => {
  if (!SHOWN_KINDS.includes(kindOf(item)) || viewport.width < 1 || viewport.height < 1) return [];
  const box = previews.get(item) ?? boxFor(new Dataset('', item));
  // Logarithmic levels show most of a matrix at a glance.
  box.change({ scales: { ...box.view.scales, z: 'log' } });
  previews.set(item, box);
  return painterOf(box).draw(box, viewport);
};

const previews = new WeakMap<Item, ReturnType<typeof boxFor>>();

function drawInvitation(width: number): Line[] {
  return [
    [],
    ...hanging([' '], 'No spectrum is open.', width),
    [],
    ...hanging(['   OPEN           '], 'lets you choose from what is here', width),
    ...hanging(['   OPEN file...   '], `shows up to ${MAX_BOXES} spectra, matrices or graphs, each in a box`, width),
    ...hanging(['   INFO file      '], 'tells what a file holds', width),
    ...hanging(['   PLOT file      '], 'draws it for paper, and FIGURE composes a picture', width),
    ...hanging(['   CALC, RUN      '], 'work out a formula, and run a script', width),
    ...hanging(['   HELP BOXES     '], 'lists all that can be done with boxes', width),
    [],
    ...hanging([' '], 'Tab completes the name of a file.', width),
  ];
}
