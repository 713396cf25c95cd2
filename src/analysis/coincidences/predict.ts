// The spectrum that a level scheme predicts for a gate.
import { at, sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { ResolvedScheme } from '../../nuclides/scheme/resolved.js';
import { FWHM_PER_SIGMA } from '../fitting/peak-shape.js';
import type { Term } from '../gates/banded-fit.js';
import { backgroundAt, type StudiedMatrix } from '../gates/matrix.js';
import { Cascades, intensitiesOf } from './cascades.js';
import { isNearEdge, type SchemeLine, schemeLines, shapeOf } from './scheme-lines.js';

/** As parts of a predicted peak: what angular correlations and the scale may leave, what an unknown efficiency may, and the error of its width. */
const DOUBT = { usual: 0.04, noEfficiency: 1, width: 0.06 };
const PAIRS_FOR_SCALE = 40;
/** In FWHM each way: the part of a peak that is counted for the scale. */
const CORE = 0.85;

type ShapedLine = SchemeLine & Term & { nearEdge: number[] };

export interface PredictedGate {
  counts: Float64Array;
  /** How far each channel may be off with the scheme still right. */
  doubts: Float64Array;
}

const shareIn = ({ start, slopes }: Term, weights: Float64Array): number =>
  slopes.reduce((sum, height, index) => sum + height * (weights[start + index] ?? 0), 0);

function shaped(line: SchemeLine, length: number): ShapedLine {
  const nearEdge = [];
  for (let index = 0; index < length; index++) if (isNearEdge(line, index)) nearEdge.push(index);
  return { ...line, ...shapeOf(line, 0, length), nearEdge };
}

export class Prediction {
  /** On x, and on y. */
  readonly lines: ShapedLine[][];
  /** The counts of a pair of unit intensity and efficiency. It is one number for the whole matrix, so no gate can hide a fault in it. */
  readonly scale: number;
  readonly #cascades: Cascades;

  constructor(
    scheme: ResolvedScheme,
    readonly studied: StudiedMatrix,
    withinS: number | null,
  ) {
    this.#cascades = new Cascades(scheme, intensitiesOf(scheme), withinS);
    this.lines = studied.projections.map((projection) =>
      schemeLines(scheme, projection).map((line) => shaped(line, projection.axis.length)),
    );
    this.scale = this.#bestScale();
  }

  get hasEfficiency(): boolean {
    return this.studied.projections.every(({ axis }) => axis.efficiency);
  }

  #pair(one: SchemeLine, other: SchemeLine): number {
    return this.#cascades.together(one.transition, other.transition) * one.efficiency * other.efficiency;
  }

  /** `weights` are those of the channels of `axis`, and the result is along the other. */
  gate(weights: Float64Array, axis: number, scale = this.scale): PredictedGate {
    const { length } = at(this.studied.projections, 1 - axis).axis;
    const [counts, doubts] = [new Float64Array(length), new Float64Array(length)];
    const inGate = [...weights.keys()].filter((index) => at(weights, index) > 0);
    const gated = at(this.lines, axis)
      .map((line) => {
        const ofEdge = (inGate.filter((index) => isNearEdge(line, index)).length * line.edge.part) / line.edge.fwhm;
        return { line, share: shareIn(line, weights), ofEdge };
      })
      .filter(({ share, ofEdge }) => share !== 0 || ofEdge > 0);
    const usual = this.hasEfficiency ? DOUBT.usual : DOUBT.noEfficiency;
    for (const seen of at(this.lines, 1 - axis)) {
      let [area, doubt] = [0, 0];
      for (const { line, share, ofEdge } of gated) {
        const pair = scale * this.#pair(line, seen);
        area += pair * share;
        doubt += pair * (Math.abs(share) * Math.hypot(usual, line.beyond, seen.beyond) + ofEdge);
      }
      for (const index of seen.nearEdge)
        doubts[index] = at(doubts, index) + (Math.abs(area) * seen.edge.part) / seen.edge.fwhm;
      seen.slopes.forEach((height, index) => {
        counts[seen.start + index] = at(counts, seen.start + index) + area * height;
        const offset = ((seen.start + index - seen.channel) * FWHM_PER_SIGMA) / seen.fwhm;
        const onFlank = DOUBT.width * Math.abs(area) * Math.max(0, offset ** 2 - 1);
        doubts[seen.start + index] = at(doubts, seen.start + index) + (doubt + onFlank) * height;
      });
    }
    return { counts, doubts };
  }

  /** The net counts in the middle of a pair's peak, over what the scheme puts there. */
  #ratioAt(x: SchemeLine, y: SchemeLine): number {
    const { matrix, projections } = this.studied;
    const [width, height] = [projections[0].axis.length, projections[1].axis.length];
    const coreOf = (line: SchemeLine, length: number): number[] => {
      const { start, slopes } = shapeOf(line, 0, length);
      return Array.from(slopes, (_, index) => start + index).filter(
        (index) => Math.abs(index - line.channel) <= CORE * line.fwhm,
      );
    };
    const [columns, rows, weights] = [coreOf(x, width), coreOf(y, height), new Float64Array(height)];
    for (const row of rows) weights[row] = 1;
    const net = (column: number, row: number): number =>
      at(matrix.counts, row * width + column) - backgroundAt(this.studied, column, row);
    const { counts } = this.gate(weights, 1, 1);
    return (
      sumOf(rows.flatMap((row) => columns.map((column) => net(column, row)))) /
      sumOf(columns.map((column) => at(counts, column)))
    );
  }

  /** The median over the strongest pairs, which a few wrong ones do not move. */
  #bestScale(): number {
    const pairs: { x: SchemeLine; y: SchemeLine; size: number }[] = [];
    for (const x of at(this.lines, 0))
      for (const y of at(this.lines, 1)) {
        const size = this.#pair(x, y) / Math.hypot(1, x.beyond / DOUBT.usual, y.beyond / DOUBT.usual);
        if (size > 0) pairs.push({ x, y, size });
      }
    if (pairs.length === 0)
      throw new UserError('The scheme has no cascade with an intensity in this matrix: give one, or use SCHEME FIT');
    const ratios = pairs
      .sort((a, b) => b.size - a.size)
      .slice(0, PAIRS_FOR_SCALE)
      .map(({ x, y, size }) => ({ ratio: this.#ratioAt(x, y), weight: Math.sqrt(size) }))
      .sort((a, b) => a.ratio - b.ratio);
    let left = sumOf(ratios.map(({ weight }) => weight)) / 2;
    const scale = ratios.find(({ weight }) => (left -= weight) <= 0)?.ratio ?? 0;
    if (!(scale > 0)) throw new UserError("The scheme's strongest coincidences are not in this matrix");
    return scale;
  }
}
