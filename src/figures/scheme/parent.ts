// The parent of a decay scheme, above and to the left of x = 0, with a branch to each level that it feeds.
import { BLACK, line, type Pen } from '../drawing.js';
import { literal, markup, widthOf } from '../text.js';
import { arrowOf } from './arrow.js';
import { LABEL_LIFT, spacingFor } from './band.js';
import type { Stroke } from './geometry.js';
import { label, spinRuns, TYPE_SIZE } from './labels.js';
import type { Parent } from '../../nuclides/scheme/model.js';

const PEN: Pen = { colour: BLACK, width: 0.5 };
const ARROW_LENGTH = 12;

export interface Branch {
  percent: string;
  /** The height of its label's line, and of the level that it points to. */
  y: number;
  tipY: number;
}

/** `top` is the height of the daughter's highest level. The parent's own height is not to scale. */
export function parentMarks(
  { nuclide, spin, halfLife, mode }: Parent,
  branches: readonly Branch[],
  top: number,
): Stroke[] {
  const percentRuns = (percent: string): ReturnType<typeof literal> => literal(`${percent}%`);
  const trunkX =
    -ARROW_LENGTH - 8 - Math.max(10, ...branches.map(({ percent }) => widthOf(percentRuns(percent), TYPE_SIZE)));
  const [spinText, life, name] = [spinRuns(spin), literal(halfLife?.text ?? ''), markup(nuclide.name)];
  const nameSize = 1.5 * TYPE_SIZE;
  const width = Math.max(56, widthOf([...spinText, ...life], TYPE_SIZE) + 12, widthOf(name, nameSize) + 12);
  const [left, right, y] = [trunkX - 10 - width, trunkX - 10, top + 34];
  const foot = Math.min(top + 10, ...branches.map((branch) => branch.y));
  const plain = {
    width: PEN.width,
    dashed: false,
    colour: BLACK,
    runs: [],
    upright: false,
    lines: [],
    standOff: 0,
  } as const;
  const arrow = (x0: number, y0: number, x1: number, y1: number): Stroke[] =>
    arrowOf({ ...plain, tail: [x0, y0], tip: [x1, y1] }).marks;
  const { lift } = spacingFor([spinText]);
  const texts = [
    label(spinText, left + 1, y + lift),
    label(life, right - 1, y + lift, { align: 'right' }),
    label(name, (left + right) / 2, y - 1.3 * nameSize, { size: nameSize, align: 'centre' }),
    ...branches.map((branch) => label(percentRuns(branch.percent), trunkX + 4, branch.y + LABEL_LIFT)),
    label(markup(mode), trunkX + 1, y - 5),
  ];
  return [
    line({ ...PEN, width: 1.8 }, left, y, right, y),
    ...(branches.length > 0
      ? [line(PEN, right, y, trunkX, y - 12, trunkX, foot)]
      : arrow(right, y, trunkX + 6, top + 4)),
    ...branches.flatMap((branch) => [
      line(PEN, trunkX, branch.y, -ARROW_LENGTH, branch.y),
      ...arrow(-ARROW_LENGTH, branch.y, -2, branch.tipY),
    ]),
    ...texts.filter(({ runs }) => runs.some(({ text }) => text !== '')),
  ];
}
