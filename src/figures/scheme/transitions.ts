// The arrows inside one band, and those in the gap between two.
import { at } from '../../common/collections.js';
import type { Level, Scheme, Transition } from '../../nuclides/scheme/model.js';
import { BLACK, type Colour } from '../drawing.js';
import { widthOf } from '../text.js';
import { type Arrow, arrowOf, type ArrowPlan, headWidthOf } from './arrow.js';
import { moved, type Stroke } from './geometry.js';
import { transitionRuns, TYPE_SIZE } from './labels.js';
import { inRow, type Packed, packed } from './pack.js';

const THINNEST = 0.5;
const MAX_WIDTH = 7;
/** With more abreast than this, labels are turned to read along their arrows. */
const MAX_LEVEL_LABELS_ABREAST = 3;
const SLANT_BEYOND_LABEL = 22;
const BAND_COLOURS: readonly Colour[] = ['#0b4f9e', '#b34700', '#00705a', '#7a2f8f'];
export const LINK_COLOUR = '#555555';

export interface Setting {
  scheme: Scheme;
  colour: boolean;
  heightOf: (level: Level) => number;
}

export interface Arrows {
  marks: Stroke[];
  width: number;
  ends: { transition: Transition; tailX: number; tipX: number }[];
}

export function bandColour(band: number, { colour }: Setting): Colour {
  return colour ? at(BAND_COLOURS, band % BAND_COLOURS.length) : BLACK;
}

/** `lines` are the heights of the level lines that run through the band. */
export function bandArrows(band: number, lines: readonly number[], setting: Setting): Arrows {
  const { scheme, heightOf } = setting;
  const own = scheme.transitions.filter(({ from, to }) => from.band === band && to.band === band);
  const drop = ({ from, to }: Transition): number => Math.abs(heightOf(from) - heightOf(to));
  const standOff = Math.max(0, ...own.map((each) => headWidthOf(shaftWidth(each, scheme)) / 2));
  const look = { lines, standOff, colour: bandColour(band, setting) };
  const abreast = mostAbreast(own, setting);

  if (abreast <= MAX_LEVEL_LABELS_ABREAST) {
    // Steps between neighbouring levels go first and make one cascade. Those that cross over them stand beside it.
    const heights = scheme.levels.filter((level) => level.band === band).map(heightOf);
    const crossed = ({ from, to }: Transition): number =>
      heights.filter((y) => y > heightOf(to) && y < heightOf(from)).length;
    const order = own.toSorted((a, b) => crossed(a) - crossed(b) || heightOf(a.from) - heightOf(b.from));
    const arrows = order.map((each) => arrowOf({ ...planOf(each, 0, setting), ...look }));
    const widest = Math.max(2 * standOff, ...arrows.map(({ plan }) => widthOf(plan.runs, TYPE_SIZE)));
    return placed(order, arrows, packed(arrows, widest + 7));
  }

  const order = own.toSorted((a, b) => heightOf(b.from) - heightOf(a.from) || drop(b) - drop(a));
  const arrows = order.map((each) => arrowOf({ ...planOf(each, 0, setting), ...look, upright: true }));
  // A decay scheme steps down from left to right, level by level. A long band would grow too wide that way.
  if (own.length > 4 * abreast) return placed(order, arrows, packed(arrows, TYPE_SIZE + 6));
  return placed(
    order,
    arrows,
    inRow(arrows, (index) => (order[index - 1]?.from === at(order, index).from ? 0 : 5)),
  );
}

export function linkArrows(links: readonly Transition[], lines: readonly number[], setting: Setting): Arrows {
  const { scheme, heightOf, colour } = setting;
  const labelWidths = links.map((each) => widthOf(transitionRuns(each, scheme.showsIntensities), TYPE_SIZE));
  const slant = Math.max(0, ...labelWidths) + SLANT_BEYOND_LABEL;
  const goesLeft = ({ from, to }: Transition): boolean => to.band < from.band;
  // Those that go the same way nest without crossing if the lowest stands nearest to the band that they leave.
  const rank = (each: Transition): number => (goesLeft(each) ? -1 : 1) * (heightOf(each.from) + heightOf(each.to));
  const order = links.toSorted((a, b) => Number(goesLeft(a)) - Number(goesLeft(b)) || rank(a) - rank(b));
  const look = { lines, colour: colour ? LINK_COLOUR : BLACK } as const;
  const arrows = order.map((each) => arrowOf({ ...planOf(each, goesLeft(each) ? -slant : slant, setting), ...look }));
  return placed(order, arrows, packed(arrows));
}

export function shaftWidth({ intensity }: Transition, { transitions }: Scheme): number {
  if (!intensity?.value) return THINNEST;
  const strongest = transitions.reduce((most, each) => Math.max(most, each.intensity?.value ?? 0), 0);
  return Math.max(THINNEST, (MAX_WIDTH * intensity.value) / strongest);
}

function planOf(
  transition: Transition,
  slant: number,
  { scheme, heightOf }: Setting,
): Omit<ArrowPlan, 'lines' | 'colour'> {
  return {
    tail: [-slant / 2, heightOf(transition.from)],
    tip: [slant / 2, heightOf(transition.to)],
    width: shaftWidth(transition, scheme),
    dashed: transition.tentative,
    runs: transitionRuns(transition, scheme.showsIntensities),
    upright: false,
    standOff: 0,
  };
}

function mostAbreast(transitions: readonly Transition[], { heightOf }: Setting): number {
  const spans = transitions.map(({ from, to }) => ({ top: heightOf(from), foot: heightOf(to) }));
  return Math.max(
    0,
    ...spans.map((span) => spans.filter(({ top, foot }) => foot < span.top && span.top <= top).length),
  );
}

function placed(order: readonly Transition[], arrows: readonly Arrow[], { shifts, width }: Packed): Arrows {
  return {
    marks: arrows.flatMap(({ marks }, index) => marks.map((mark) => moved(mark, at(shifts, index)))),
    width,
    ends: arrows.map(({ plan }, index) => ({
      transition: at(order, index),
      tailX: plan.tail[0] + at(shifts, index),
      tipX: plan.tip[0] + at(shifts, index),
    })),
  };
}
