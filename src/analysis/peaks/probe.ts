// The terms that a multiplet may lack, and what each would gain it.
import { type Gain, ScoreTest } from '../fitting/score-test.js';
import { addFeature, type Feature } from './feature.js';
import type { Multiplet } from './multiplet.js';
import { lineAt, NO_SHARES } from './shape.js';

/** In FWHM: how far a trial peak is followed each way, and the distance between trials. */
const [TRIAL_REACH, TRIAL_SPACING] = [2, 0.25];

export class Probe extends ScoreTest {
  /** These fits stop well short of their minimum. */
  protected override leastOwn = 1e-3;

  constructor(private readonly fit: Multiplet) {
    super(fit.problem, fit.solution);
  }

  /** Of one more term of the continuum. */
  power(degree: number): Gain {
    const length = this.fit.window.points;
    for (let point = 0; point < length; point++) this.term[point] = ((2 * point + 1) / length - 1) ** degree;
    return this.#scaledGain(0, length);
  }

  /** The likeliest place between these for one more line or edge. */
  best(kind: 'line' | 'edge', from: number, to: number): (Gain & { feature: Feature }) | undefined {
    const { shape, first, points, bin } = this.fit.window;
    const usual = lineAt(shape, (from + to) / 2, 1);
    const trial = kind === 'line' ? usual : { ...usual, kind, fwhm: 1.5 * usual.fwhm, shares: NO_SHARES };
    let best: (Gain & { feature: Feature }) | undefined;
    for (let position = from; position <= to; position += trial.fwhm * TRIAL_SPACING * (kind === 'line' ? 1 : 2)) {
      const reach = TRIAL_REACH * trial.fwhm;
      const start = kind === 'line' ? Math.max(0, Math.floor((position - reach - first) / bin)) : 0;
      const count = Math.min(points, Math.ceil((position + reach - first) / bin)) - start;
      trial.position = position;
      addFeature(trial, { first: first + start * bin, points: count, bin }, this.term.fill(0));
      const { significance, amount } = this.#scaledGain(start, count);
      const size = kind === 'line' ? significance : Math.abs(significance);
      if (size > (best?.significance ?? 0)) best = { significance: size, amount, feature: { ...trial, area: amount } };
    }
    return best;
  }

  #scaledGain(start: number, count: number): Gain {
    const [{ term }, { scales }] = [this, this.fit.window];
    for (let point = 0; point < count; point++) term[point] = (term[point] ?? 0) * (scales[start + point] ?? 0);
    return this.gain(start, count);
  }
}
