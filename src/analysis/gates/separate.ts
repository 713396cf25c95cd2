// Parts a projection into lines and a smooth continuum, by fitting all of them at once. Clipping the lines away would
// leave the continuum too low in noise and too high under a crowd, and either fault puts false lines into every gate.
import { at, clamp } from '../../common/collections.js';
import type { Work } from '../../spectra/turns.js';
import type { ChannelNoise } from '../fitting/noise.js';
import { FWHM_PER_SIGMA } from '../fitting/peak-shape.js';
import { bestSteps, type Restraint, type Term } from './banded-fit.js';
import { ContinuumSpline } from './continuum-spline.js';
import { withoutEdges } from './edges.js';
import { MAX_FOR_WIDTHS, trendThrough } from './first-widths.js';
import { CHANNEL_FWHM, heightAt, type Line, LINE_REACH } from './line.js';

/** Values that are of the size of counts, with the noise and the expected FWHM at each. */
export interface Stretch extends ChannelNoise {
  counts: Float64Array;
  fwhms: Float64Array;
}

const [ROUNDS, STEPS_IN_ROUND] = [5, 3];
/** In standard deviations: what a line needs to be tried, and to stay. */
const [TO_ADD, TO_STAY] = [3.5, 3];
/** No real line is a Gaussian to better than this part of its height. */
const SHAPE_ERROR = 0.015;
/** How far a line's width usually is from the calibration, as a part of it, and its limits. */
const WIDTH = { spread: 0.06, least: 0.6, most: 2 };
/** In FWHM: lines that are closer than this cannot be told apart. */
const CLOSEST = 0.55;
/** In usual widths, and in chi-squared a channel: when a line may be two, and when it surely is. */
const DOUBLET = { width: 1.15, misfit: 1.5, surely: 1.5 };
const MAX_CORRECTION = 1.15;

class Separation {
  lines: Line[] = [];
  readonly continuum: Float64Array;
  readonly #spline: ContinuumSpline;
  readonly #residuals: Float64Array;
  readonly #weights: Float64Array;

  constructor(private readonly data: Stretch) {
    const { length } = data.counts;
    [this.continuum, this.#residuals, this.#weights] = [
      new Float64Array(length),
      new Float64Array(length),
      new Float64Array(length),
    ];
    this.#spline = new ContinuumSpline(data.counts, data.fwhms);
    this.#compare(true);
  }

  #fwhmAt(place: number): number {
    return at(this.data.fwhms, clamp(Math.round(place), 0, this.data.fwhms.length - 1));
  }

  #shapeOf({ channel, fwhm }: Line): Term {
    const start = Math.max(0, Math.ceil(channel - LINE_REACH * fwhm));
    const end = Math.min(this.continuum.length, Math.floor(channel + LINE_REACH * fwhm) + 1);
    const [slopes, unit] = [new Float64Array(Math.max(0, end - start)), { channel, fwhm, area: 1 }];
    for (let index = start; index < end; index++) slopes[index - start] = heightAt(unit, index);
    return { start, slopes };
  }

  /** Noise follows the model, as weights from the counts would pull it down. At first there is no model to follow. */
  #compare(isFirst = false): void {
    const { counts, floors, gains } = this.data;
    const peaks = this.#residuals.fill(0);
    this.#spline.writeInto(this.continuum);
    for (const line of this.lines) {
      const { start, slopes } = this.#shapeOf(line);
      for (let index = 0; index < slopes.length; index++)
        peaks[start + index] = (peaks[start + index] ?? 0) + line.area * (slopes[index] ?? 0);
    }
    for (let index = 0; index < counts.length; index++) {
      const peak = peaks[index] ?? 0;
      const count = counts[index] ?? 0;
      const model = peak + (this.continuum[index] ?? 0);
      // Counts that are far above the model are a line that has yet to be found, which must not lift the continuum.
      const unexplained = Math.max(0, count - model - 3 * Math.sqrt(Math.abs(model) + (floors[index] ?? 0) + 1));
      const variance = (floors[index] ?? 0) + (gains[index] ?? 0) * Math.max(1, isFirst ? count : model + unexplained);
      this.#weights[index] = 1 / (variance + (SHAPE_ERROR * (peak + unexplained)) ** 2);
      this.#residuals[index] = count - model;
    }
  }

  /** The area that one more line would take from the residuals, with a level that is free to adjust, and its error. */
  #probe(centre: number, bell: Float64Array): [area: number, error: number] {
    const half = bell.length >> 1;
    let [all, shape, square, left, shared] = [0, 0, 0, 0, 0];
    const end = Math.min(this.#weights.length - 1, centre + half);
    for (let index = Math.max(0, centre - half); index <= end; index++) {
      const weight = this.#weights[index] ?? 0;
      const height = bell[index - centre + half] ?? 0;
      const residual = this.#residuals[index] ?? 0;
      all += weight;
      shape += weight * height;
      square += weight * height * height;
      left += weight * residual;
      shared += weight * height * residual;
    }
    const norm = square - (shape * shape) / all;
    return norm > 0 ? [(shared - (shape * left) / all) / norm, norm ** -0.5] : [0, Infinity];
  }

  #bell = { fwhm: 0, heights: new Float64Array() };

  #bellOf(fwhm: number): Float64Array {
    if (Math.abs(this.#bell.fwhm / fwhm - 1) > 0.03) {
      const half = Math.ceil(LINE_REACH * fwhm);
      const unit = { channel: half, fwhm, area: 1 };
      this.#bell = { fwhm, heights: new Float64Array(2 * half + 1).map((_, index) => heightAt(unit, index)) };
    }
    return this.#bell.heights;
  }

  /** Says whether it found any. */
  addLines(): boolean {
    const { fwhms } = this.data;
    const taken = new Uint8Array(fwhms.length);
    const take = ({ channel, fwhm }: Line, reach: number): unknown =>
      taken.fill(1, Math.max(0, Math.ceil(channel - reach * fwhm)), Math.floor(channel + reach * fwhm) + 1);
    for (const line of this.lines) take(line, CLOSEST);
    const found: (Line & { significance: number })[] = [];
    let [before, here] = [0, { channel: 0, fwhm: 1, area: 0, significance: 0 }];
    for (let channel = 0, fwhm; channel < fwhms.length; channel += Math.ceil(fwhm / 6)) {
      fwhm = fwhms[channel] ?? 1;
      const [area, error] = this.#probe(channel, this.#bellOf(fwhm));
      const significance = area / error;
      if (here.significance > Math.max(TO_ADD, before) && here.significance >= significance) found.push(here);
      [before, here] = [here.significance, { channel, fwhm, area, significance }];
    }
    const known = this.lines.length;
    for (const { channel, fwhm, area } of found.sort((a, b) => b.significance - a.significance)) {
      if (taken[channel] || channel < fwhm / 2) continue;
      this.lines.push({ channel, fwhm, area });
      take({ channel, fwhm, area }, 1);
    }
    this.#compare();
    return this.lines.length > known;
  }

  step(givesWay: boolean): void {
    const restraints: Restraint[] = this.#spline.restraints((index) => at(this.#weights, index) ** -0.5, givesWay);
    const terms = this.lines.map((line) => {
      const { channel, fwhm, area } = line;
      const [size, sigma] = [this.#shapeOf(line), Math.hypot(fwhm, CHANNEL_FWHM) / FWHM_PER_SIGMA];
      const ownPart = (fwhm / FWHM_PER_SIGMA / sigma) ** 2;
      const { start, slopes } = size;
      const [place, width] = [
        { start, slopes: slopes.slice() },
        { start, slopes: slopes.slice() },
      ];
      for (let index = 0; index < slopes.length; index++) {
        const offset = (start + index - channel) / sigma;
        place.slopes[index] = (area * (slopes[index] ?? 0) * offset) / sigma;
        width.slopes[index] = area * (slopes[index] ?? 0) * (offset * offset - 1) * ownPart;
      }
      restraints.push(
        { terms: [place], factors: [1], wanted: 0, error: fwhm / 4 },
        { terms: [width], factors: [1], wanted: Math.log(this.#fwhmAt(channel) / fwhm), error: WIDTH.spread },
      );
      return [size, place, width];
    });
    const steps = bestSteps([...this.#spline.terms, ...terms.flat()], restraints, this.#residuals, this.#weights);
    this.#spline.move(steps);
    this.lines = this.lines.map(({ channel, fwhm, area }, index) => {
      const [more = 0, shift = 0, growth = 0] = at(terms, index).map((term) => steps.get(term));
      const usual = this.#fwhmAt(channel);
      return {
        channel: clamp(channel + clamp(shift, -fwhm / 3, fwhm / 3), 0, this.continuum.length - 1),
        fwhm: clamp(
          fwhm * Math.exp(clamp(growth, -0.25, 0.25)),
          Math.max(0.8, WIDTH.least * usual),
          WIDTH.most * usual,
        ),
        area: Math.max(area + more, area / 5),
      };
    });
    this.#compare();
  }

  /** Makes two of each line that is too wide, unless one Gaussian fits it and it may be merely broadened. */
  splitDoublets(): boolean {
    const known = this.lines.length;
    this.lines = this.lines.flatMap((line) => {
      const { channel, fwhm, area } = line;
      const usual = this.#fwhmAt(channel);
      if (fwhm < DOUBLET.width * usual) return [line];
      const { start, slopes } = this.#shapeOf(line);
      const chi2 = slopes.reduce(
        (sum, _, index) => sum + at(this.#residuals, start + index) ** 2 * at(this.#weights, start + index),
        0,
      );
      if (fwhm < DOUBLET.surely * usual && chi2 < DOUBLET.misfit * slopes.length) return [line];
      const offset = Math.sqrt(fwhm ** 2 - usual ** 2) / FWHM_PER_SIGMA;
      return [-offset, offset].map((each) => ({ channel: channel + each, fwhm: usual, area: area / 2 }));
    });
    this.#compare();
    return this.lines.length > known;
  }

  /** Corrects the expected widths by those that the strongest of the lone lines have taken. */
  learnWidths(): void {
    const isLone = (line: Line, index: number): boolean =>
      [this.lines[index - 1], this.lines[index + 1]].every(
        (other) => !other || other.area < line.area / 20 || Math.abs(other.channel - line.channel) > 1.5 * line.fwhm,
      );
    const measured = this.lines.filter(isLone).map(({ channel, fwhm, area }) => {
      const [, error] = this.#probe(Math.round(channel), this.#bellOf(fwhm));
      return { position: channel, fwhm, error: (1.5 * error) / area };
    });
    const best = measured.filter(({ error }) => error < 0.15).sort((a, b) => a.error - b.error);
    const trend = trendThrough(best.slice(0, MAX_FOR_WIDTHS));
    if (!trend) return;
    const { fwhms } = this.data;
    fwhms.forEach((fwhm, index) => (fwhms[index] = clamp(trend(index), fwhm / MAX_CORRECTION, fwhm * MAX_CORRECTION)));
  }

  /** Drops the lines that noise explains, and joins those that have run together. */
  prune(): void {
    const kept: Line[] = [];
    for (const line of this.lines.sort((a, b) => a.channel - b.channel)) {
      const [, error] = this.#probe(Math.round(line.channel), this.#bellOf(this.#fwhmAt(line.channel)));
      if (line.area < TO_STAY * error) continue;
      const last = kept.at(-1);
      if (last && line.channel - last.channel < CLOSEST * this.#fwhmAt(line.channel)) {
        last.area += line.area;
        last.channel += ((line.channel - last.channel) * line.area) / last.area;
      } else kept.push(line);
    }
    this.lines = kept;
    this.#compare();
  }
}

/** The lines are in order, and their places are indexes of the stretch. `learnsWidths` lets it correct `data.fwhms`. */
export function* separating(data: Stretch, learnsWidths: boolean): Work<{ lines: Line[]; continuum: Float64Array }> {
  const fit = new Separation(data);
  for (let round = 0; round < ROUNDS; round++) {
    const hasMore = [fit.splitDoublets(), fit.addLines()].includes(true);
    for (let step = 0; step < STEPS_IN_ROUND; step++) {
      yield;
      fit.step(round > 1);
    }
    fit.prune();
    if (learnsWidths && round === 1) fit.learnWidths();
    if (!hasMore && round > 1) break;
  }
  fit.step(true);
  return {
    lines: withoutEdges(
      fit.lines.sort((a, b) => a.channel - b.channel),
      fit.continuum,
    ),
    continuum: fit.continuum,
  };
}
