// Which of a sample's lines to leave out, because they disagree with the rest.
import { at } from '../../common/collections.js';
import { type Problem, WeightedFit } from './weighted-fit.js';

export interface SampleProblem extends Problem {
  unsummed: Problem['yields'];
  /** For each nuclide, the indexes of the areas that were measured for its lines. */
  own: readonly (readonly number[])[];
}

const OUTLIER_PULL = 4;
/** As a part of the nuclide's best line. A weaker one is easily spoilt by the continuum, and never outvotes a strong one. */
const STRONG = 0.15;

export function isStrong({ yields }: Problem, nuclide: number, area: number): boolean {
  const own = at(yields, nuclide);
  return at(own, area) >= STRONG * Math.max(...own);
}

/** A weak line under the peak of another nuclide says nothing of its own. */
export function linesOf({ own, yields }: SampleProblem, fit: WeightedFit, nuclide: number): number[] {
  return at(own, nuclide).filter((area) => {
    const each = at(at(yields, nuclide), area);
    const part = (each * at(fit.activities, nuclide)) / fit.expectedIn(area);
    return each > 0 && (Math.abs(fit.weightOf(nuclide, area)) > 0.02 || Math.abs(part) > 0.3);
  });
}

/** Another nuclide's line can only add counts, so of two lines that disagree the higher is left out. */
const blameFor = (pull: number): number => Math.max(pull, -0.8 * pull);

export function withoutOutliers(
  problem: SampleProblem,
  isConfirmed: readonly boolean[],
): { fit: WeightedFit; left: Set<number> } {
  const left = new Set<number>();
  for (;;) {
    const fit = new WeightedFit(problem, left);
    const strong = fit.activities.map((_, nuclide) =>
      linesOf(problem, fit, nuclide).filter((area) => isStrong(problem, nuclide, area)),
    );
    const canSpare = (area: number): boolean =>
      strong.every((own, nuclide) => {
        if (!own.includes(area)) return true;
        const gone = own.filter((each) => left.has(each)).length;
        if (own.length - gone < 2 || gone >= own.length / 3) return false;
        // What has been confirmed is not argued away by leaving out the line that shows it best.
        const yields = at(problem.yields, nuclide);
        const isChief = own.every((each) => each === area || at(yields, each) < at(yields, area) / 3);
        const without = (): number => at(new WeightedFit(problem, new Set([...left, area])).activities, nuclide);
        return !isConfirmed[nuclide] || without() > at(fit.activities, nuclide) * (isChief ? 0.7 : 0.2);
      });
    const worst = problem.areas
      .map((_, area) => ({ area, pull: fit.pullAt(area), isWeak: !strong.some((own) => own.includes(area)) }))
      .filter(({ pull }) => Math.abs(pull) > OUTLIER_PULL)
      .sort((a, b) => Number(b.isWeak) - Number(a.isWeak) || blameFor(b.pull) - blameFor(a.pull))
      .find(({ area }) => canSpare(area));
    if (!worst) return { fit, left };
    left.add(worst.area);
  }
}
