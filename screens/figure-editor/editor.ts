// The figure editor's display: a heading, the page, and a line about the selection.
import type { Point } from '../../src/common/geometry.js';
import { type Mark, POINTS_PER_MM, type Rect, type Text } from '../../src/figures/drawing.js';
import type { Preview } from '../../src/workspace/figure-editor/state.js';
import { clip, type Line, spread, styled, type Viewport } from '../text/line.js';
import { type Style, styles } from '../text/style.js';
import { DotCanvas } from './dot-canvas.js';
import { type Letter, lettersOf } from './lettering.js';
import { cellAt, type PageMapping, pageMappingOf } from './page-mapping.js';

interface Cell {
  text: string;
  style: Style;
  /** Which text it is part of, so that no other is written over it or against it. */
  of?: Text;
}

type Shown = Preview['objects'][number];

const textsIn = (marks: readonly Mark[]): Text[] =>
  marks.flatMap((mark) => (mark.kind === 'text' ? [mark] : mark.kind === 'clipped' ? textsIn(mark.marks) : []));

const covers = ({ left, bottom, width, height }: Rect, { x, y }: Text): boolean =>
  x > left * POINTS_PER_MM &&
  x < (left + width) * POINTS_PER_MM &&
  y > bottom * POINTS_PER_MM &&
  y < (bottom + height) * POINTS_PER_MM;

/** The numbers under a frame and their title each take a row, however near to it they stand on paper. */
function clearOfFrame(letters: Letter[], text: Text, { kind, bounds }: Shown, mapping: PageMapping): Letter[] {
  const drop = bounds.bottom * POINTS_PER_MM - text.y;
  if ((kind !== 'PANEL' && kind !== 'INSET') || text.degrees || text.align !== 'centre' || drop <= 0) return letters;
  const least = cellAt(mapping, { x: 0, y: bounds.bottom }).y + (drop > 1.6 * text.size ? 2 : 1);
  return letters.map((each) => ({ ...each, y: Math.max(each.y, least) }));
}

/** The user's own text comes first. Of the numbers and labels, those that have no room are left out. */
function letter(cells: Cell[][], { objects }: Preview, mapping: PageMapping, unicode: boolean): void {
  const rank = ({ kind, selected }: Shown): number => (kind === 'TEXT' ? 1 + Number(selected) : 0);
  for (const object of objects.toReversed().toSorted((a, b) => rank(b) - rank(a))) {
    const insets = objects.slice(objects.indexOf(object) + 1).filter(({ kind }) => kind === 'INSET');
    const isOwn = object.kind === 'TEXT';
    for (const text of textsIn(object.marks)) {
      const wanted = clearOfFrame(lettersOf(text, mapping, unicode), text, object, mapping);
      const isFree = ({ x, y }: Point): boolean =>
        cells[y]?.[x] !== undefined && [-1, 0, 1].every((by) => !cells[y]?.[x + by]?.of);
      // The title of a y axis gives way to the numbers, which are wider here than on paper.
      const shifts = !isOwn && text.degrees && text.align === 'centre' ? [0, 1, 2, 3] : [0];
      const choices = shifts.map((by) => wanted.map((each) => ({ ...each, x: each.x - by })));
      const letters = choices.find((choice) => choice.every(isFree)) ?? wanted;
      if (!isOwn && (insets.some(({ bounds }) => covers(bounds, text)) || !letters.every(isFree))) continue;
      const style = isOwn && object.selected ? styles.selected : isOwn ? styles.strong : styles.plain;
      for (const { x, y, letter: each } of letters) {
        const cell = cells[y]?.[x];
        if (cell && !cell.of) Object.assign(cell, { text: each, style, of: text });
      }
    }
  }
}

function outlinePage(cells: Cell[][], { page }: Preview, mapping: PageMapping, unicode: boolean): void {
  const [first, last] = [cellAt(mapping, { x: 0, y: page.height }), cellAt(mapping, { x: page.width, y: 0 })];
  const [left, right] = [first.x - 1, last.x + 1];
  cells.forEach((row, y) => {
    const corners = y === first.y ? '┌┐' : y === last.y ? '└┘' : '┊┊';
    [row[left], row[right]].forEach((cell, side) => {
      if (cell?.text === ' ' && y >= first.y && y <= last.y)
        cell.text = unicode ? corners.charAt(side) : corners === '┊┊' ? ':' : '+';
    });
  });
}

function lineOf(row: readonly Cell[]): Line {
  const spans: { text: string; style: Style }[] = [];
  for (const { text, style } of row) {
    const last = spans.at(-1);
    if (last && (last.style === style || (text === ' ' && style !== styles.selected && last.style !== styles.selected)))
      last.text += text;
    else spans.push({ text, style });
  }
  return spans;
}

function drawPage(preview: Preview, viewport: Viewport): Line[] {
  const { unicode } = viewport;
  const mapping = pageMappingOf(preview, viewport);
  const dots = new DotCanvas(mapping, unicode);
  for (const { marks } of preview.objects) dots.draw(marks);
  const cells = dots.cells().map((row) => row.map((text): Cell => ({ text, style: styles.data })));
  letter(cells, preview, mapping, unicode);
  outlinePage(cells, preview, mapping, unicode);
  const signs = [
    ...preview.handles.map((each) => ({ ...each, text: 'o' })),
    ...preview.points.map((each) => ({ ...each, text: '+' })),
    ...preview.points.filter(({ picked }) => picked).map((each) => ({ ...each, text: '@' })),
  ];
  for (const { text, ...place } of signs) {
    const { x, y } = cellAt(mapping, place);
    Object.assign(cells[y]?.[x] ?? {}, { text, style: styles.selected });
  }
  return cells.map(lineOf);
}

/** The screen is drawn for each tick of the clock, and a preview changes only by being replaced. */
const drawn = new WeakMap<Preview, { room: string; lines: Line[] }>();

export function drawEditor(preview: Preview, viewport: Viewport): Line[] {
  const room = JSON.stringify(viewport);
  const known = drawn.get(preview);
  if (known?.room === room) return known.lines;
  const { name, unsaved, page, window, stepMm, status, warning } = preview;
  const facts = `${page.width}x${page.height} mm, step ${stepMm}${window === page ? '' : ', zoomed'} `;
  const title = [' ', styled(name, styles.strong), unsaved ? ' (not saved)' : ''];
  const warned: Line = [...title, '  ', styled(warning ?? '', styles.warning)];
  const lines = [
    warning === null ? spread(title, [facts], viewport.width) : clip(warned, viewport.width),
    ...drawPage(preview, viewport),
    clip([' ', status], viewport.width),
  ];
  drawn.set(preview, { room, lines });
  return lines;
}
