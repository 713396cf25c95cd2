// Shares the bands of a scheme that has positions among pages. Bands that a transition joins stay together.
import { at } from '../../common/collections.js';
import { counted } from '../../common/words.js';
import { type Caption, heightKev, type Scheme } from '../../nuclides/scheme/model.js';
import { bandPositions } from '../../nuclides/scheme/positions.js';
import { POINTS_PER_MM, type Rect } from '../drawing.js';
import type { Size } from '../paper.js';
import { literal, markup } from '../text.js';
import { extentOf, moved, type Stroke } from './geometry.js';
import { label, TYPE_SIZE } from './labels.js';
import { layOutPortion, POINTS_PER_UNIT } from './positioned.js';

export const MIN_LEGIBLE_SIZE = 5;
/** For the labels that overhang the bands, in points. */
const OVERHANG = { width: 16, height: 44 };
const POINTS_PER_KEV = { usual: 0.09, most: 0.2 };
const LEAST_LADDER_HEIGHT = 200;
const HEADING_HEIGHT = 20;
/** The type shrinks a little, down to this many points, if that saves a page. */
const LEAST_TO_SAVE_A_PAGE = 7;
const SHRINKINGS = [1, 0.96, 0.92, 0.88];

function widthOf(scheme: Scheme, bands: readonly number[]): number {
  const own = bandPositions(scheme).filter((_, band) => bands.includes(band));
  return (
    (Math.max(...own.map(({ left, width }) => left + width)) - Math.min(...own.map(({ left }) => left))) *
      POINTS_PER_UNIT +
    OVERHANG.width
  );
}

function spanKevOf(scheme: Scheme, bands: readonly number[]): number {
  const heights = scheme.levels.filter(({ band }) => bands.includes(band)).map((level) => heightKev(level, scheme));
  return Math.max(1, Math.max(...heights) - Math.min(...heights));
}

/** The runs of neighbouring bands that no transition leaves. */
function groupsOf(scheme: Scheme): number[][] {
  const groups: number[][] = [];
  for (const band of scheme.bands.keys()) {
    const isJoined = scheme.transitions.some(
      ({ from, to }) => Math.min(from.band, to.band) < band && band <= Math.max(from.band, to.band),
    );
    if (isJoined) groups.at(-1)?.push(band);
    else groups.push([band]);
  }
  return groups;
}

function sharedOut(scheme: Scheme, groups: readonly number[][], width: number): number[][] {
  const portions: number[][] = [];
  for (const group of groups) {
    const last = portions.at(-1);
    if (last && widthOf(scheme, [...last, ...group]) <= width) last.push(...group);
    else portions.push([...group]);
  }
  return portions;
}

/** Of the whole on one sheet, in type of the usual size. */
export function positionedSize(scheme: Scheme): Size {
  const all = [...scheme.bands.keys()];
  const ladder = Math.max(LEAST_LADDER_HEIGHT, spanKevOf(scheme, all) * POINTS_PER_KEV.usual);
  return { width: widthOf(scheme, all), height: ladder + OVERHANG.height + HEADING_HEIGHT };
}

export interface Pages {
  pages: Stroke[][];
  /** Of the type, in points. */
  size: number;
  remarks: string[];
}

/** On one page unless `mayDivide` is set. `largest` is the size that the type may grow to. */
export function positionedPages(
  scheme: Scheme,
  rect: Rect,
  look: { colour?: boolean | undefined; largest: number; mayDivide: boolean },
): Pages {
  const groups = look.mayDivide ? groupsOf(scheme) : [[...scheme.bands.keys()]];
  const widest = Math.max(...groups.map((bands) => widthOf(scheme, bands)));
  const fullScale = Math.min(
    look.largest / TYPE_SIZE,
    rect.width / widest,
    rect.height / (LEAST_LADDER_HEIGHT + OVERHANG.height),
  );
  const sharedAt = (zoom: number): number[][] => sharedOut(scheme, groups, rect.width / zoom);
  const scales = SHRINKINGS.map((part) => part * fullScale).filter(
    (each) => each === fullScale || each * TYPE_SIZE >= LEAST_TO_SAVE_A_PAGE,
  );
  const scale = scales.reduce((best, each) => (sharedAt(each).length < sharedAt(best).length ? each : best));
  const portions = sharedAt(scale);
  const starts = portions.map((bands) => at(bandPositions(scheme), at(bands, 0)).left);
  const pageOf = ({ x }: Caption): number =>
    Math.max(
      0,
      starts.findLastIndex((start) => start <= x),
    );
  const heading = markup([scheme.nuclide?.name, scheme.title].filter(Boolean).join('   '));
  const room = {
    ...rect,
    height: rect.height - (heading.length > 0 || portions.length > 1 ? HEADING_HEIGHT * scale : 0),
  };
  const laid = portions.map((bands, page) => {
    const spanKev = spanKevOf(scheme, bands);
    const most = Math.max(POINTS_PER_KEV.most, LEAST_LADDER_HEIGHT / spanKev);
    const pointsPerKev = Math.min(most, (room.height / scale - OVERHANG.height) / spanKev);
    const captions = scheme.captions.filter((each) => pageOf(each) === page);
    const { marks, crowded } = layOutPortion(scheme, { bands, captions, pointsPerKev, colour: look.colour ?? false });
    const extent = extentOf(marks);
    const fitted = Math.min(scale, room.width / extent.width, room.height / extent.height);
    const right = room.left + room.width / 2 - fitted * (extent.left + extent.width / 2);
    const count =
      portions.length > 1
        ? literal(
            `${heading.length > 0 ? '' : scheme.name.replace(/^.*\//, '')}   page ${page + 1} of ${portions.length}`,
          )
        : [];
    const size = 1.5 * TYPE_SIZE * scale;
    const title = label([...heading, ...count], rect.left + rect.width / 2, rect.bottom + rect.height - size, {
      size,
      align: 'centre',
    });
    const drawn = marks.map((mark) => moved(mark, right, room.bottom - fitted * extent.bottom, fitted));
    return {
      marks: [...(marks.length > 0 ? drawn : []), ...(room.height < rect.height ? [title] : [])],
      crowded,
      fitted,
    };
  });
  const size = TYPE_SIZE * Math.min(...laid.map(({ fitted }) => fitted));
  const crowded = laid.reduce((sum, each) => sum + each.crowded, 0);
  const natural = positionedSize(scheme);
  const advice = `size=${[natural.width, natural.height].map((points) => Math.ceil(points / POINTS_PER_MM / 10 + 2) * 10).join('x')}`;
  const remarks = [
    ...(size < MIN_LEGIBLE_SIZE
      ? [`The labels had to shrink to ${size.toFixed(1)} pt: give ${advice} for a page that holds the whole scheme`]
      : []),
    ...(crowded > 0
      ? [`${counted(crowded, 'label')} found no room clear of the others: try a taller page, or wider bands`]
      : []),
  ];
  return { pages: laid.map(({ marks }) => marks), size, remarks };
}
