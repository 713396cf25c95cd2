// Some bands of a scheme at the positions that its file gives, as RadWare's gls has them, in type of the usual size.
import { at, clamp } from '../../common/collections.js';
import { USUAL } from '../../nuclides/scheme/ags/fields.js';
import { type Caption, heightKev, type Level, type Scheme, type Transition } from '../../nuclides/scheme/model.js';
import { bandPositions, spreadArrows } from '../../nuclides/scheme/positions.js';
import { BLACK, box, grown, line, type Run, type Text, WHITE } from '../drawing.js';
import { boundsOf, literal, markup } from '../text.js';
import { arrowOf, headWidthOf } from './arrow.js';
import { LABEL_LIFT, penOf } from './band.js';
import { cornersOf, type Point, type Stroke } from './geometry.js';
import { chooseSpots, type Obstacle, type Wanted } from './label-spots.js';
import { label, spinRuns, TYPE_SIZE } from './labels.js';
import { EXTENSION } from './layout.js';
import { bandColour, LINK_COLOUR, shaftWidth } from './transitions.js';

/** A band of the usual width has room for a spin, an arrow and an energy. */
export const POINTS_PER_UNIT = 54 / USUAL.bandWidth;
const SMALL_SIZE = 0.85 * TYPE_SIZE;
const HEAD_LENGTH = 6;
const ALONG_SHAFT = [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8];

export interface Portion {
  /** The indexes of its bands. No transition joins them to any other. */
  bands: readonly number[];
  captions: readonly Caption[];
  pointsPerKev: number;
  colour: boolean;
}

/** In whole keV, unless the file asks for a decimal. */
function energyText({ energy, tentative }: Level | Transition, style = 0): string {
  if (!energy) return '';
  const figure = energy.kev.toFixed(style >= 3 ? 1 : 0);
  const text = energy.base ? `${energy.base}${energy.kev > 0 ? `+${figure}` : ''}` : figure;
  return tentative ? `(${text})` : text;
}

/** gls writes `{u12}` for a superscript and `{d12}` for a subscript. Its other changes of type are dropped. */
function captionRuns(text: string): Run[] {
  const plain = text.replace(/(?<![\^_])\{[gib]([^{}]*)\}/g, '$1');
  return markup(
    plain.replace(/(?<![\^_])\{([ud])([^{}]*)\}/g, (_, way, inner: string) => `${way === 'u' ? '^' : '_'}{${inner}}`),
  );
}

function centredAt(runs: readonly Run[], [x, y]: Point, look: Partial<Text> = {}): Text {
  const { left, bottom, width, height } = boundsOf(label(runs, 0, 0, look));
  return label(runs, x - left - width / 2, y - bottom - height / 2, look);
}

/** On the shaft where that leaves the head in sight, or else beside it. */
function arrowSpots(runs: readonly Run[], tail: Point, tip: Point, width: number, look: Partial<Text>): Text[] {
  const size = boundsOf(label(runs, 0, 0, look));
  const point = (part: number, aside = 0): Point => [
    tail[0] + part * (tip[0] - tail[0]) + aside,
    tail[1] + part * (tip[1] - tail[1]),
  ];
  const drop = Math.abs(tail[1] - tip[1]);
  const head = Math.min(HEAD_LENGTH / drop, 0.5);
  const on = ALONG_SHAFT.map((part) => part * (1 - head)).filter(
    (part) => Math.min(part, 1 - head - part) * drop > size.height / 2 + 1,
  );
  const aside = size.width / 2 + headWidthOf(width) / 2 + 1.5;
  const beside = [1, 1.6].flatMap((far) =>
    ALONG_SHAFT.flatMap((part) => [point(part, far * aside), point(part, -far * aside)]),
  );
  return [...on.map((part) => point(part)), ...beside].map((centre) => centredAt(runs, centre, look));
}

/** Above the line at its own end, or else beyond that end, or below the line. `side` is -1 for the left. */
function levelSpots(runs: readonly Run[], x: number, y: number, side: -1 | 1, look: Partial<Text> = {}): Text[] {
  const { width } = boundsOf(label(runs, 0, 0, look));
  const spots: Point[] = [
    [-0.5, LABEL_LIFT],
    [-0.95, LABEL_LIFT],
    [-0.2, LABEL_LIFT],
    [0.1, LABEL_LIFT],
    [0.6, -2.5],
    [0.6, LABEL_LIFT],
    [-0.5, -TYPE_SIZE],
    [0.6, -TYPE_SIZE],
  ];
  return runs.length > 0
    ? spots.map(([out, up]) => label(runs, x + side * out * width, y + up, { ...look, align: 'centre' }))
    : [];
}

export function layOutPortion(
  scheme: Scheme,
  { bands, captions, pointsPerKev, colour }: Portion,
): { marks: Stroke[]; crowded: number } {
  const positions = bandPositions(scheme);
  const spread = spreadArrows(scheme, positions);
  const heightOf = (level: Level): number => heightKev(level, scheme) * pointsPerKev;
  const endsOf = ({ band, gls }: Level): Point => {
    const { left, width } = at(positions, band);
    return [(left + (gls?.leftDx ?? 0)) * POINTS_PER_UNIT, (left + width + (gls?.rightDx ?? 0)) * POINTS_PER_UNIT];
  };
  const acrossOf = (transition: Transition): Point => {
    const { from, to, gls } = transition;
    if (gls?.tailX) return [gls.tailX * POINTS_PER_UNIT, (gls.tipX ?? gls.tailX) * POINTS_PER_UNIT];
    const [[left, right], [toLeft, toRight], { left: edge, width }] = [
      endsOf(from),
      endsOf(to),
      at(positions, from.band),
    ];
    const middle = (spread.get(transition) ?? edge + width / 2) * POINTS_PER_UNIT;
    if (from.band === to.band) return [middle, middle];
    // A link leaves from the nearer end, and leans towards the other band no further than gls lets it.
    const lean = (scheme.gls?.mostTangent ?? USUAL.mostTangent) * Math.abs(heightOf(from) - heightOf(to));
    const tail =
      toLeft >= right ? right : toRight <= left ? left : (Math.max(left, toLeft) + Math.min(right, toRight)) / 2;
    return [tail, clamp(clamp(tail, toLeft, toRight), tail - lean, tail + lean)];
  };
  const levels = scheme.levels.filter(({ band }) => bands.includes(band));
  const [marks, obstacles, wanted]: [Stroke[], Obstacle[], Wanted[]] = [[], [], []];
  const setting = { scheme, colour, heightOf };

  for (const level of levels) {
    const [[left, right], y] = [endsOf(level), heightOf(level)];
    marks.push(line(penOf(level), left, y, right, y));
    obstacles.push({ kind: 'line', outline: cornersOf({ left, bottom: y - 0.3, width: right - left, height: 0.6 }) });
    const energy = [energyText(level, level.gls?.energyStyle), level.halfLife?.text].filter(Boolean).join(', ');
    wanted.push({ spots: levelSpots(spinRuns(level.spin), left, y, -1) });
    wanted.push({ spots: levelSpots(literal(energy, 'italic'), right, y, 1, { size: SMALL_SIZE }) });
  }
  for (const each of scheme.transitions.filter(({ from }) => bands.includes(from.band))) {
    const [[tailX, tipX], width] = [acrossOf(each), shaftWidth(each, scheme)];
    const [tail, tip]: [Point, Point] = [
      [tailX, heightOf(each.from)],
      [tipX, heightOf(each.to)],
    ];
    const ink = each.from.band === each.to.band ? bandColour(each.from.band, setting) : colour ? LINK_COLOUR : BLACK;
    for (const [level, [x, y]] of [
      [each.from, tail],
      [each.to, tip],
    ] as const) {
      const nearest = clamp(x, ...endsOf(level));
      if (nearest !== x) marks.push(line(EXTENSION, nearest, y, x, y));
    }
    const arrow = arrowOf({
      tail,
      tip,
      width,
      dashed: each.tentative,
      colour: ink,
      runs: [],
      upright: false,
      lines: [],
      standOff: 0,
    });
    const own: Obstacle = { kind: 'arrow', outline: arrow.body };
    const intensity = scheme.showsIntensities && each.intensity ? literal(` ${each.intensity.text}`, 'italic') : [];
    const runs = [...literal(energyText(each, each.gls?.labelStyle)), ...intensity];
    marks.push(...arrow.marks);
    obstacles.push(own);
    if (each.energy) wanted.push({ own, spots: arrowSpots(runs, tail, tip, width, { colour: ink }) });
  }
  for (const band of bands) {
    const [own, { left, width }] = [levels.filter((level) => level.band === band).map(heightOf), at(positions, band)];
    const look = { size: 1.25 * TYPE_SIZE, align: 'centre', colour: bandColour(band, setting) } as const;
    const heights = [Math.max(0, ...own) + 2 * TYPE_SIZE, Math.min(...own, Math.max(0, ...own)) - 2 * TYPE_SIZE];
    const runs = markup(at(scheme.bands, band).label);
    if (runs.length > 0)
      wanted.push({ spots: heights.map((y) => label(runs, (left + width / 2) * POINTS_PER_UNIT, y, look)) });
  }
  for (const { text, x, kev, gls } of captions) {
    const size = TYPE_SIZE * clamp((gls?.textHeight ?? USUAL.textHeight) / USUAL.textHeight, 0.75, 3);
    wanted.unshift({ spots: [centredAt(captionRuns(text), [x * POINTS_PER_UNIT, kev * pointsPerKev], { size })] });
  }
  const labels = wanted.filter(({ spots }) => spots[0]?.runs.some(({ text }) => text !== ''));
  const { texts, crowded } = chooseSpots(labels, obstacles);
  // White behind a transition's label breaks its shaft.
  const backings = texts.flatMap((text, index) =>
    labels[index]?.own ? box(grown(boundsOf(text), 0.5, 1), { fill: WHITE }) : [],
  );
  return { marks: [...marks, ...backings, ...texts], crowded };
}
