// Which lines of a run are which of the reference's, when gain and offset have both moved.
import { sumOf } from '../../common/collections.js';
import { type Bump, BumpList, strongestOf } from './bumps.js';
import { fitLine, type LinePoint } from './straight-line.js';

/** `x` is the line's place in the reference, and `y` its place in the run. */
export interface LinePair extends LinePoint {
  reference: Bump;
  run: Bump;
}

export interface Pairing {
  /** The run's channel is `offset + factor * channel` of the reference's. */
  factor: number;
  offset: number;
  pairs: LinePair[];
  /** The natural logarithm of the odds against a coincidence. */
  evidence: number;
}

/** How far a match is looked for: as a part of the gain, and of the highest line's channel. */
export const MOVES = { gain: 0.1, offset: 0.02 };
/** How many of the strongest lines are compared, and how many propose a match, each with so many partners. */
const LINES = { compared: 60, proposing: 10, partners: 4 };
/** In sigmas: neighbours of other strengths, and an ADC that is not quite linear, move a line by this much. */
const PLACE_SCATTER = 0.15;
const MAX_WIDTH_RATIO = 2.5;
/** Offsets seldom move, so a match that leaves the offset alone is no coincidence of two numbers, but of one. */
const CHANCE_SAME_OFFSET = 0.5;

function errorOf(reference: Bump, run: Bump): number {
  const isAlike = Math.abs(Math.log(run.sigma / reference.sigma)) < Math.log(MAX_WIDTH_RATIO);
  const scatter = PLACE_SCATTER * Math.max(reference.sigma, run.sigma);
  return isAlike ? Math.hypot(reference.place[1], run.place[1], scatter) : NaN;
}

function pairOf(reference: Bump, run: Bump): LinePair {
  const [[x], [y]] = [reference.place, run.place];
  return { reference, run, x, y, error: errorOf(reference, run), spread: reference.sigma };
}

/** The pairs that a map of channels brings together, and the logarithm of the odds that they give. */
export function pairsUnder(
  { factor, offset }: Pick<Pairing, 'factor' | 'offset'>,
  reference: readonly Bump[],
  run: BumpList,
): { pairs: LinePair[]; fit: number } {
  const pairs = new Map<Bump, LinePair>();
  const logOdds = reference.map((line) => {
    const { bump, odds } = run.sight(offset + factor * line.place[0], (other) => errorOf(line, other));
    if (bump && pairs.has(bump)) return 0;
    if (bump) pairs.set(bump, pairOf(line, bump));
    return Math.log(odds);
  });
  return { pairs: [...pairs.values()], fit: sumOf(logOdds) };
}

/** The best match of two spectra's lines. `span` is the highest channel that matters. */
export function bestPairing(
  reference: readonly Bump[],
  run: readonly Bump[],
  span: number,
  maxDrift = MOVES.gain,
): Pairing | undefined {
  // A spectrum with few counts shows only the other's strongest lines.
  const compared = strongestOf(reference, Math.min(LINES.compared, Math.ceil(1.5 * run.length)));
  const list = new BumpList(strongestOf(run, 2 * LINES.compared));
  const maxOffset = MOVES.offset * span;

  function judged(start: LinePair[], throughZero: boolean): Pairing | undefined {
    let [pairs, fit, line] = [start, 0, fitLine(start, 0, throughZero)];
    for (let round = 0; round < 3; round++) {
      if (!(Math.abs(line.slope - 1) < maxDrift && Math.abs(line.intercept) < maxOffset)) return undefined;
      const before = pairs.length;
      ({ pairs, fit } = pairsUnder({ factor: line.slope, offset: line.intercept }, compared, list));
      if (pairs.length < start.length) return undefined;
      line = fitLine(pairs, 0, throughZero);
      if (pairs.length === before) break;
    }
    // The part of all the maps that were tried which fit these lines as well.
    const [[ofOffset = 0, cross = 0] = [], [, ofFactor = 0] = []] = line.covariance;
    const ofGains = Math.sqrt(2 * Math.PI * ofFactor) / (2 * maxDrift);
    const ofOffsets = Math.sqrt(2 * Math.PI * (ofOffset - cross ** 2 / ofFactor)) / (2 * maxOffset);
    const part = ofGains * (throughZero ? CHANCE_SAME_OFFSET : (1 - CHANCE_SAME_OFFSET) * Math.min(1, ofOffsets));
    return { factor: line.slope, offset: line.intercept, pairs, evidence: fit + Math.log(part) };
  }

  const proposals = compared.slice(0, LINES.proposing).flatMap((line) => {
    const [[place], reach] = [line.place, maxDrift * Math.abs(line.place[0]) + maxOffset];
    const near = list.between(place - reach, place + reach).filter((other) => errorOf(line, other) > 0);
    return strongestOf(near, LINES.partners).map((other) => pairOf(line, other));
  });
  let best: Pairing | undefined;
  for (const [index, first] of proposals.entries()) {
    const seconds = proposals.slice(0, index).filter(({ x, y }) => x !== first.x && y !== first.y);
    for (const each of [judged([first], true), ...seconds.map((second) => judged([first, second], false))])
      if (each && each.evidence > (best?.evidence ?? -Infinity)) best = each;
  }
  return best;
}
