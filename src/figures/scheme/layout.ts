// The whole scheme at its natural width. Whatever is in the way moves sideways, so labels cannot collide.
import { at } from '../../common/collections.js';
import { heightKev, type Level, type Scheme, type Transition } from '../../nuclides/scheme/model.js';
import { BLACK, grown, line, type Path, type Pen } from '../drawing.js';
import { boundsOf, markup } from '../text.js';
import { bandColumn, type Column, LABEL_PITCH } from './band.js';
import { brokenAround, extentOf, fanned, moved, type Stroke } from './geometry.js';
import { label, TYPE_SIZE } from './labels.js';
import { parentMarks } from './parent.js';
import { linkArrows, type Setting } from './transitions.js';

export const EXTENSION: Pen = { colour: BLACK, width: 0.35, dash: [2, 2] };
const MIN_DASHED_LENGTH = 6;
const EMPTY_GAP = 14;

export interface Proportions {
  /** From the lowest level to the highest. */
  ladderHeight: number;
  /** Spare width on each side of a band's arrows. */
  padding: number;
  colour: boolean;
}

export function layOut(scheme: Scheme, { ladderHeight, padding, colour }: Proportions): Stroke[] {
  const energiesKev = scheme.levels.map((level) => heightKev(level, scheme));
  const lowestKev = Math.min(...energiesKev);
  const spanKev = Math.max(...energiesKev) - lowestKev || 1;
  const heightOf = (level: Level): number => ((heightKev(level, scheme) - lowestKev) / spanKev) * ladderHeight;
  const setting: Setting = { scheme, colour, heightOf };
  const links = scheme.transitions.filter(({ from, to }) => from.band !== to.band);
  const fed = scheme.parent ? scheme.levels.filter((level) => level.fed !== undefined) : [];

  const lines: Path[] = [];
  const marks: Stroke[] = [];
  const columns: (Column & { left: number })[] = [];
  const reaches: { level: Level; x: number }[] = [];
  let left = 0;
  for (const band of scheme.bands.keys()) {
    const crossing = (gap: number): Transition[] => links.filter((link) => isAcross(link, gap));
    const passing = crossing(band).filter((link) => isAcross(link, band - 1));
    const meets = (link: Transition): boolean => link.from.band === band || link.to.band === band;
    const around = {
      passing: passing.map(({ to }) => heightOf(to)),
      linkedLeft: crossing(band - 1).some(meets) || (band > 0 && fed.some((level) => level.band === band)),
      linkedRight: crossing(band).some(meets),
      padding,
    };
    const column = { ...bandColumn(band, around, setting), left };
    columns.push(column);
    lines.push(...column.levels.map((path) => moved(path, column.left)));
    marks.push(...column.marks.map((mark) => moved(mark, column.left)));

    const gapLeft = left + column.width;
    const own = links.filter((link) => gapOf(link) === band);
    const heights = [...own.map(({ from }) => from), ...crossing(band).map(({ to }) => to)].map(heightOf);
    const arrows = linkArrows(own, [...new Set(heights)], setting);
    marks.push(...arrows.marks.map((mark) => moved(mark, gapLeft)));
    for (const { transition, tailX, tipX } of arrows.ends)
      reaches.push({ level: transition.from, x: gapLeft + tailX }, { level: transition.to, x: gapLeft + tipX });
    left = gapLeft + (own.length > 0 ? arrows.width : EMPTY_GAP + padding);
  }

  if (scheme.parent) {
    const order = fed.toSorted((a, b) => heightOf(a) - heightOf(b));
    const wanted = (level: Level): number =>
      (level.band === 0 ? at(columns, 0).shelves.get(level) : undefined) ?? heightOf(level);
    const heights = fanned(
      order.map(wanted).sort((a, b) => a - b),
      LABEL_PITCH - 0.01,
    );
    const branches = order.map((level, index) => ({
      percent: level.fed ?? '',
      y: at(heights, index),
      tipY: wanted(level),
    }));
    marks.push(...parentMarks(scheme.parent, branches, Math.max(ladderHeight, ...heights)));
    reaches.push(...fed.filter(({ band }) => band > 0).map((level) => ({ level, x: 0 })));
  }
  for (const level of scheme.levels) {
    const xs = reaches.filter((reach) => reach.level === level).map(({ x }) => x);
    const { left: start, width } = at(columns, level.band);
    const [y, least, most] = [heightOf(level), Math.min(...xs), Math.max(...xs)];
    if (least < start) lines.push(extension(start, least, y));
    if (most > start + width) lines.push(extension(start + width, most, y));
  }

  const labels = marks.flatMap((mark) => (mark.kind === 'text' ? [grown(boundsOf(mark), 1, 0.05)] : []));
  const drawn = [
    ...lines.map((path) => brokenAround(path, labels)).filter(({ pieces }) => pieces.length > 0),
    ...marks,
  ];
  const last = at(columns, columns.length - 1);
  return [...drawn, ...captions(scheme, drawn, (last.left + last.width) / 2)];
}

/** One too short to show its dashes is solid. */
function extension(from: number, to: number, y: number): Path {
  if (Math.abs(to - from) < MIN_DASHED_LENGTH) return line({ ...EXTENSION, dash: undefined }, from, y, to, y);
  return line(EXTENSION, from, y, to + 2 * Math.sign(to - from), y);
}

/** Gap n lies to the right of band n. A link is drawn beside the band that it leaves. */
function gapOf({ from, to }: Transition): number {
  return to.band > from.band ? from.band : from.band - 1;
}

function isAcross({ from, to }: Transition, gap: number): boolean {
  return Math.min(from.band, to.band) <= gap && gap < Math.max(from.band, to.band);
}

function captions({ nuclide, title }: Scheme, drawn: readonly Stroke[], bandsMiddle: number): Stroke[] {
  const { left, bottom, width, height } = extentOf(drawn);
  const [nameSize, titleSize] = [1.75 * TYPE_SIZE, 1.25 * TYPE_SIZE];
  return [
    ...(nuclide
      ? [label(markup(nuclide.name), bandsMiddle, bottom - 1.6 * nameSize, { size: nameSize, align: 'centre' })]
      : []),
    ...(title
      ? [label(markup(title), left + width / 2, bottom + height + titleSize, { size: titleSize, align: 'centre' })]
      : []),
  ];
}
