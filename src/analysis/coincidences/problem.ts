// The unknowns of a scheme's fit, what is known of them beforehand, and the areas that they predict.
import { at, dotProduct } from '../../common/collections.js';
import type { ResolvedScheme } from '../../nuclides/scheme/resolved.js';
import { curveAt } from '../../spectra/efficiency.js';
import type { Efficiency } from '../../spectra/items.js';
import { Cascades } from './cascades.js';
import { Factors } from './normal-equations.js';
import type { SchemeLine } from './scheme-lines.js';

/** As a part of it: how far one line's efficiency may be from the curve, as an array sees no line quite isotropically. */
const OWN_EFFICIENCY = 0.01;
/** How far a line may be expected to lie from where the scheme has it, in FWHM, and its width from the calibration, as a part of it. */
const SPREAD = { place: 0.5, width: 0.06 };

/** After an intensity for each transition, each line has these. `efficiency` and `width` are logarithms of corrections. */
const OF_LINES = ['efficiency', 'place', 'width'] as const;

/** The covariance of the logarithms of the lines' efficiencies. */
function efficiencyCovariance(lines: readonly SchemeLine[], curve: Efficiency): Float64Array {
  const slopes = lines.map(({ readAt }) => curveAt(curve, readAt)?.slopes ?? []);
  const products = slopes.map((own) => own.map((_, row) => dotProduct(curve.covariance?.[row] ?? [], own)));
  return Float64Array.from({ length: lines.length ** 2 }, (_, index) => {
    const [row, column] = [Math.floor(index / lines.length), index % lines.length];
    const own = row === column ? OWN_EFFICIENCY ** 2 + at(lines, row).beyond ** 2 : 0;
    return own + (dotProduct(at(slopes, row), at(products, column)) || 0);
  });
}

export class Problem {
  readonly size: number;
  /** The inverse of the covariance that the unknowns have beforehand, about zero. The intensities have none. */
  readonly prior: Float64Array;
  /** For each line, the error of its efficiency as a part of it. */
  readonly efficiencyErrors: number[];

  constructor(
    readonly scheme: ResolvedScheme,
    readonly lines: readonly SchemeLine[],
    curve: Efficiency,
    private readonly withinS: number | null,
  ) {
    const size = (this.size = scheme.transitions.length + OF_LINES.length * lines.length);
    this.prior = new Float64Array(size * size);
    const covariance = efficiencyCovariance(lines, curve);
    const factors = new Factors(covariance, lines.length);
    this.efficiencyErrors = lines.map((_, line) => Math.sqrt(at(covariance, line * (lines.length + 1))));
    lines.forEach(({ fwhm }, line) => {
      const row = factors.solve(lines.map((_, other) => Number(other === line)));
      this.prior.set(row, this.indexOf('efficiency', line) * size + this.indexOf('efficiency', 0));
      this.prior[this.indexOf('place', line) * (size + 1)] = (SPREAD.place * fwhm) ** -2;
      this.prior[this.indexOf('width', line) * (size + 1)] = SPREAD.width ** -2;
    });
  }

  indexOf(kind: (typeof OF_LINES)[number], line: number): number {
    return this.scheme.transitions.length + OF_LINES.indexOf(kind) * this.lines.length + line;
  }

  areasAt(values: Float64Array): Areas {
    return new Areas(this, values, new Cascades(this.scheme, values, this.withinS));
  }
}

/** Lines are given by their index in the problem. Any beyond those is foreign to the scheme, and has no coincidences. */
export class Areas {
  readonly #efficiencies: number[];

  constructor(
    private readonly problem: Problem,
    values: Float64Array,
    private readonly cascades: Cascades,
  ) {
    this.#efficiencies = problem.lines.map(
      ({ efficiency }, line) => efficiency * Math.exp(at(values, problem.indexOf('efficiency', line))),
    );
  }

  #detected(line: number, other: number): number {
    return at(this.#efficiencies, line) * at(this.#efficiencies, other);
  }

  of(line: number, other: number): number {
    const { lines } = this.problem;
    if (Math.max(line, other) >= lines.length) return 0;
    return (
      this.cascades.together(at(lines, line).transition, at(lines, other).transition) * this.#detected(line, other)
    );
  }

  /** Tells how an area changes with each unknown that it depends on. */
  slopes(line: number, other: number, tell: (unknown: number, slope: number) => void): void {
    const area = this.of(line, other);
    if (area === 0) return;
    const { problem, cascades } = this;
    const [one, two] = [at(problem.lines, line).transition, at(problem.lines, other).transition];
    const [upper, lower] = cascades.following(one, two) > 0 ? [one, two] : [two, one];
    const detected = this.#detected(line, other);
    cascades.slopes(upper, lower, (transition, slope) => tell(transition, slope * detected));
    for (const each of [line, other]) tell(problem.indexOf('efficiency', each), area);
  }
}
