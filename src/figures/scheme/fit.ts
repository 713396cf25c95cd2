// Fits a scheme to a rectangle. With too little room the type and arrows shrink together, and nothing is left out.
import { at, clamp, groupBy } from '../../common/collections.js';
import { heightKev, type Scheme } from '../../nuclides/scheme/model.js';
import { grown, type Rect } from '../drawing.js';
import { LABEL_PITCH } from './band.js';
import { extentOf, moved, type Stroke } from './geometry.js';
import { TYPE_SIZE } from './labels.js';
import { layOut } from './layout.js';

/** Room for the thickness of lines at the edge. */
const EDGE = 2;
const MAX_PADDING = 22;
const USUAL_PADDING = 4;
const MAX_ATTEMPTS = 8;
/** Enough for an arrow with a label set into it. */
const GOOD_STEP = 21;
const LADDER = { least: 150, most: 520, mostToAvoidFanning: 620 };

export interface Look {
  /** Of the type, in points. It is smaller if it must be. */
  size?: number;
  colour?: boolean;
}

interface Laid {
  marks: Stroke[];
  extent: Rect;
}

function laid(scheme: Scheme, ladderHeight: number, padding: number, colour = false): Laid {
  const marks = layOut(scheme, { ladderHeight, padding, colour });
  return { marks, extent: grown(extentOf(marks), EDGE) };
}

function leastLadder({ bands, levels }: Scheme): number {
  return LABEL_PITCH * Math.max(...bands.map((_, band) => levels.filter((level) => level.band === band).length));
}

function closestLevelsKev(scheme: Scheme): number {
  const gapsKev = [...groupBy(scheme.levels, ({ band }) => band).values()].flatMap((levels) => {
    const rising = levels.map((level) => heightKev(level, scheme)).sort((a, b) => a - b);
    return rising.slice(1).map((kev, below) => kev - at(rising, below));
  });
  return Math.min(...gapsKev);
}

/** The size at which the scheme looks best in type of the usual size. */
export function naturalSize(scheme: Scheme): { width: number; height: number } {
  const energiesKev = scheme.levels.map((level) => heightKev(level, scheme));
  const spanKev = Math.max(...energiesKev) - Math.min(...energiesKev);
  const stepsKev = scheme.transitions.map(({ from, to }) => Math.abs(heightKev(from, scheme) - heightKev(to, scheme)));
  const forSteps = (GOOD_STEP * spanKev) / Math.min(...stepsKev.filter((step) => step > 0));
  const forLabels = (LABEL_PITCH * spanKev) / closestLevelsKev(scheme);
  const ladder = Math.max(
    clamp(forSteps, LADDER.least, LADDER.most),
    forLabels <= LADDER.mostToAvoidFanning ? forLabels + 1 : 0,
    1.5 * leastLadder(scheme),
  );
  const { width, height } = laid(scheme, spanKev > 0 ? ladder : 0, USUAL_PADDING).extent;
  return { width, height };
}

/** Also gives the size of type that there was room for. */
export function fitScheme(
  scheme: Scheme,
  rect: Rect,
  { size = TYPE_SIZE, colour }: Look,
): { marks: Stroke[]; size: number } {
  if (!(rect.width > 0 && rect.height > 0 && size > 0)) return { marks: [], size: 0 };
  const least = leastLadder(scheme);
  const roomFor = ({ extent }: Laid): number => Math.min(rect.width / extent.width, rect.height / extent.height);
  let ladder = Math.max(least, rect.height / (size / TYPE_SIZE));
  let best = { ...laid(scheme, ladder, 0, colour), ladder };
  let latest: Laid = best;
  // The width and the overhang of labels change a little with the ladder's height, so a few rounds settle it.
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const scale = Math.min(size / TYPE_SIZE, rect.width / latest.extent.width);
    const next = Math.max(least, ladder + rect.height / scale - latest.extent.height - 0.01);
    if (Math.abs(next - ladder) < 0.005) break;
    ladder = next;
    latest = laid(scheme, ladder, 0, colour);
    const merit = (each: Laid): number => Math.min(size / TYPE_SIZE, roomFor(each));
    if (merit(latest) >= merit(best) * 0.999) best = { ...latest, ladder };
  }
  const scale = Math.min(size / TYPE_SIZE, roomFor(best));
  const spare = rect.width / scale - best.extent.width;
  const padded = laid(scheme, best.ladder, clamp(spare / (3 * scheme.bands.length - 1) - 0.01, 0, MAX_PADDING), colour);
  const { marks, extent } = roomFor(padded) >= scale ? padded : best;
  const right = rect.left + rect.width / 2 - scale * (extent.left + extent.width / 2);
  const up = rect.bottom + rect.height / 2 - scale * (extent.bottom + extent.height / 2);
  return { marks: marks.map((mark) => moved(mark, right, up, scale)), size: scale * TYPE_SIZE };
}
