import type { Box } from '../../src/workspace/boxes/box.js';
import { type Boxes, datasetsOf } from '../../src/workspace/boxes/boxes.js';
import { isLive, periodOf } from '../../src/workspace/boxes/refreshing.js';
import { clip, type Line, spread, styled, widthOf } from '../text/line.js';
import { styles } from '../text/style.js';
import { toMinute } from '../text/times.js';
import { textWidth } from '../text/width.js';
import { painterOf } from './painters.js';

const GAP = '   ';
/** The number and the start of the name outrank everything else. */
const MIN_NAME_COLUMNS = 12;
const MIN_CUT_COLUMNS = 5;
const ROOMY_COLUMNS = 60;

/** A name that is too long keeps both its ends, or else the part where it first differs from the most like of the others. */
function shortName({ name }: Box, { all }: Boxes, columns: number): string {
  const { length } = name;
  // Wide characters are left for `clip`.
  if (length <= columns || columns < MIN_CUT_COLUMNS || textWidth(name) !== length) return name;
  const sharedWith = (other: string): number => name.split('').findIndex((letter, index) => letter !== other[index]);
  const differsAt = Math.max(0, ...all.map((other) => sharedWith(other.name)));
  const [head, tail] = [Math.floor((columns - 1) / 2), Math.ceil((columns - 1) / 2)];
  if (differsAt < head || differsAt >= length - tail) return `${name.slice(0, head)}~${name.slice(-tail)}`;
  const start = Math.min(differsAt - head + 1, length - columns + 1);
  return start <= 1 ? `${name.slice(0, columns - 1)}~` : `~${name.slice(start, start + columns - 2)}~`;
}

/** `>` and reverse video pick out the current box when there is a choice. `alone` is for one that hides the others. */
export function drawHeading(box: Box, boxes: Boxes, width: number, alone: boolean): Line {
  const { length } = boxes.all;
  const chosen = length > 1 && box === boxes.current;
  const number = `${boxes.numberOf(box)}${alone && length > 1 ? `/${length}` : ''}`;
  const trouble = datasetsOf(box).find((dataset) => dataset.trouble !== null)?.trouble;
  const stoppedAt = box.current.lineage.find(({ growth }) => growth)?.growth?.stoppedAt;
  const named = (text: string): Line => [
    chosen ? '>' : ' ',
    styled(`${number} ${text}`, chosen ? styles.selected : styles.strong),
    ...(trouble ? [' ', styled('STALE', styles.warning)] : []),
    ...(stoppedAt && !trouble
      ? [
          ' ',
          styled(width < ROOMY_COLUMNS ? 'not growing' : `not growing since ${toMinute(stoppedAt)}`, styles.warning),
        ]
      : []),
  ];
  const name = named(box.name);
  const nameWithin = (columns: number): Line => named(shortName(box, boxes, columns - widthOf(named(''))));
  const period = periodOf(box, boxes);
  const pace = isLive(box) ? [period === 0 ? 'held' : `every ${period} s`, GAP] : [];
  const forms = painterOf(box).details(box);
  const roomBeside = (columns: number) => (details: Line) => columns + 2 + widthOf(details) <= width;
  const paced = pace.length > 0 ? forms.slice(0, 2).map((form) => [...pace, ...form]) : [];
  // A read-out is worth cutting the name for, and the limits are not: the axes give them.
  const needed = box.view.marker !== null || !box.view.axes;
  const details =
    [...paced, ...forms].find(roomBeside(widthOf(name))) ??
    (needed ? forms.findLast(roomBeside(MIN_NAME_COLUMNS)) : undefined);
  if (!details) return clip(nameWithin(width), width);
  const title = trouble ?? box.current.item.title;
  const roomForTitle = width - widthOf(name) - widthOf(details) > MIN_NAME_COLUMNS;
  return spread(
    title && title !== box.name && roomForTitle ? [...name, GAP, title] : nameWithin(width - widthOf(details) - 2),
    [' ', ...details],
    width,
  );
}
