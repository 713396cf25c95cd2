// One band, from x = 0: spins on the left, arrows in the middle, energies and half-lives on the right.
import { at } from '../../common/collections.js';
import { THICK } from '../../nuclides/scheme/ags/fields.js';
import { ISOMER_SECONDS, type Level } from '../../nuclides/scheme/model.js';
import { BLACK, line, type Path, type Pen, type Run, type Text } from '../drawing.js';
import { boundsOf, literal, markup, widthOf } from '../text.js';
import { extentOf, fanned, moved, type Stroke } from './geometry.js';
import { energyRuns, label, spinRuns, TYPE_SIZE } from './labels.js';
import { bandArrows, bandColour, type Setting } from './transitions.js';

export const LABEL_PITCH = 1.45 * TYPE_SIZE;
/** From a line up to the baseline of the label that sits on it. */
export const LABEL_LIFT = 0.35 * TYPE_SIZE;
const LINE_CLEARANCE = 1;
const MIN_MIDDLE_WIDTH = 24;

export interface Column {
  width: number;
  levels: Path[];
  marks: Stroke[];
  /** The height of the line that each level's labels sit on. */
  shelves: Map<Level, number>;
}

export interface Surroundings {
  /** The heights of other bands' levels that are extended through this one. */
  passing: readonly number[];
  linkedLeft: boolean;
  linkedRight: boolean;
  /** Spare width on each side of the arrows. */
  padding: number;
}

export function bandColumn(band: number, around: Surroundings, setting: Setting): Column {
  const { scheme, heightOf } = setting;
  const levels = scheme.levels.filter((level) => level.band === band).sort((a, b) => heightOf(a) - heightOf(b));
  const heights = levels.map(heightOf);
  const { lift, pitch } = spacingFor(levels.map(({ spin }) => spinRuns(spin)));
  const shelves = fanned(heights, pitch);
  const arrows = bandArrows(band, [...heights, ...around.passing], setting);
  const widest = (runsOf: (level: Level) => Run[]): number =>
    Math.max(...levels.map((each) => widthOf(runsOf(each), TYPE_SIZE)));
  const lifeRuns = ({ halfLife }: Level): Run[] => (halfLife ? literal(halfLife.text) : []);
  // A band head's half-life goes under it. Higher up there may be no room, so they get a column.
  const lifeWidth = levels.slice(1).some(({ halfLife }) => halfLife) ? widest(lifeRuns) + 7 : 0;
  const energyWidth = Math.max(widest(energyRuns), lifeWidth > 0 ? 0 : widest(lifeRuns));
  const spinWidth = widest(({ spin }) => spinRuns(spin));

  const greatestShift = Math.max(...shelves.map((shelf, index) => Math.abs(shelf - at(heights, index))));
  const bend = greatestShift < 0.01 ? 0 : Math.min(24, 4 + greatestShift / 2);
  const name = markup(at(scheme.bands, band).label);
  const nameSize = 1.125 * TYPE_SIZE;
  // Where links meet the band, a fanned level returns to its true height.
  const spinLeft = around.linkedLeft ? bend : 0;
  const middleLeft = spinLeft + spinWidth + 2 + bend;
  const rightWidth = bend + 2 + energyWidth + lifeWidth + (around.linkedRight ? bend : 0);
  const middleWidth = Math.max(
    Math.max(arrows.width + 4, MIN_MIDDLE_WIDTH) + 2 * around.padding,
    widthOf(name, nameSize) - middleLeft - rightWidth,
  );
  const middleRight = middleLeft + middleWidth;
  const width = middleRight + rightWidth;
  const shelfRight = width - (around.linkedRight ? bend : 0);

  const paths = levels.flatMap((level, index): Path[] => {
    const [y, shelf, pen] = [at(heights, index), at(shelves, index), penOf(level)];
    if (Math.abs(shelf - y) < 0.01) return [line(pen, 0, y, width, y)];
    const left = [...(around.linkedLeft ? [0, y] : []), spinLeft, shelf, middleLeft - bend, shelf, middleLeft, y];
    const right = [
      middleRight,
      y,
      middleRight + bend,
      shelf,
      shelfRight,
      shelf,
      ...(around.linkedRight ? [width, y] : []),
    ];
    return [
      line(pen, middleLeft, y, middleRight, y),
      { kind: 'path', pieces: [left, right], pen: { ...pen, width: 0.5 } },
    ];
  });
  const labels = levels.flatMap((level, index): Text[] => {
    const y = at(shelves, index) + lift;
    return [
      label(spinRuns(level.spin), spinLeft + 1, y),
      label(energyRuns(level), shelfRight - lifeWidth - 1, y, { align: 'right' }),
      label(lifeRuns(level), shelfRight - 1, lifeWidth > 0 ? y : at(shelves, index) - 1.1 * TYPE_SIZE, {
        align: 'right',
      }),
    ].filter(({ runs }) => runs.length > 0);
  });
  const marks = [...arrows.marks.map((mark) => moved(mark, middleLeft + (middleWidth - arrows.width) / 2)), ...labels];
  if (at(scheme.bands, band).label !== '') {
    const { bottom, height } = extentOf(marks);
    const look = { size: nameSize, align: 'centre', colour: bandColour(band, setting) } as const;
    marks.push(label(name, width / 2, bottom + height + 0.8 * TYPE_SIZE, look));
  }
  return { width, levels: paths, marks, shelves: new Map(levels.map((level, index) => [level, at(shelves, index)])) };
}

/** Spins with subscripts need more room between lines than the usual. */
export function spacingFor(spins: readonly Run[][]): { lift: number; pitch: number } {
  const bounds = spins.map((runs) => boundsOf(label(runs, 0, 0)));
  const lift = Math.max(LABEL_LIFT, ...bounds.map(({ bottom }) => LINE_CLEARANCE - bottom));
  const tallest = Math.max(...bounds.map(({ bottom, height }) => bottom + height));
  return { lift, pitch: Math.max(LABEL_PITCH, lift + tallest + LINE_CLEARANCE) };
}

export function penOf({ tentative, halfLife, gls }: Level): Pen {
  const width = (halfLife?.seconds ?? 0) >= ISOMER_SECONDS || gls?.flag === THICK ? 1.8 : 0.8;
  return { colour: BLACK, width, ...(tentative && { dash: [4, 2] }) };
}
