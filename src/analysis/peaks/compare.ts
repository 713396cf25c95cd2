// Tries another spectrum's shape on the strong peaks of this one.
import { at } from '../../common/collections.js';
import { withLine } from './additions.js';
import type { Learnt } from './learn.js';
import { COST_OF_LINE } from './moves.js';
import { fitMultiplet, type Multiplet } from './multiplet.js';
import { Probe } from './probe.js';
import { lineAt, type Shape } from './shape.js';

/** The peak is the first feature of each fit, and its companion is the last of `double`. */
export interface Comparison {
  /** As one line of the spectrum's own shape. */
  own: Multiplet;
  /** As one line of the other shape, and as two. */
  single: Multiplet;
  double: Multiplet | undefined;
}

const MAX_COMPARED = 8;

export function compared(own: Learnt, other: Shape): Comparison[] {
  return own.fits.slice(0, MAX_COMPARED).map(({ window, features, continuum }) => {
    const { position, fwhm } = at(features, 0);
    const apart = features.filter((each, index) => index === 0 || Math.abs(each.position - position) > 2.5 * fwhm);
    const fitWith = (shape: Shape): Multiplet =>
      fitMultiplet(
        { ...window, shape: { ...shape, doubt: 1 } },
        apart.map((each) => lineAt(shape, each.position, each.area)),
        continuum,
      );
    const single = fitWith(other);
    const second = new Probe(single).best('line', position - 2.5 * fwhm, position + 2.5 * fwhm);
    return { own: fitWith(own.shape), single, double: second && withLine(single, second.feature) };
  });
}

/**
 * Whether a spectrum's strong peaks are better explained as single lines of its own shape than as single or double
 * lines of another's. They are if it has pile-up or a worse resolution, and are not if its peaks are doublets.
 */
export function hasOwnShape(comparisons: readonly Comparison[]): boolean {
  const advantage = comparisons.reduce(
    (sum, { own, single, double }) => sum + Math.min(single.cost, (double?.cost ?? Infinity) + COST_OF_LINE) - own.cost,
    0,
  );
  return advantage > COST_OF_LINE * comparisons.length;
}
