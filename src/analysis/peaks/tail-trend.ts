// The tails and the step against channel, from what all the clean peaks say of them together.
import { at, clamp, median } from '../../common/collections.js';
import { varianceOf } from '../../spectra/calibration.js';
import { type LinearRow, NotNegativeFit } from '../fitting/not-negative.js';
import { factorise } from '../fitting/triangular.js';
import type { Multiplet } from './multiplet.js';
import { Probe } from './probe.js';
import { addFeature, FIRST_SHARE, SHARES, TAIL_LENGTHS } from './feature.js';
import { NO_SHARES, type Shape } from './shape.js';

/** Independent equations of unit error, on the shares at one place. */
interface Evidence {
  position: number;
  equations: { terms: number[]; value: number }[];
}

type TailTrend = Pick<Shape, 'sharesAt' | 'errorOfShares'>;

/**
 * Before any peak is seen: how large each share may be, and how much it may change along the spectrum. A long tail
 * differs little from a step on a bent continuum. It comes from pile-up, which takes the same part of every line.
 */
const USUAL = [
  ...TAIL_LENGTHS.map((length) =>
    Math.abs(length) < 2 ? { size: 0.3, change: 0.3 } : { size: 0.1 / Math.sqrt(Math.abs(length)), change: 0.003 },
  ),
  { size: 0.02, change: 0.02 },
];
const tailsOf = (from: number, to = from): number[] =>
  TAIL_LENGTHS.flatMap((length, tail) => (length >= from && length <= to ? [tail] : []));
/**
 * Tails are kept if they lower chi-squared by so much, as noise would otherwise add to every area. The longest go first,
 * since they add most on least evidence. The two longest stand or fall together, as either can imitate the other.
 */
const DROPPED_IN_TURN = [
  { tails: tailsOf(2.2, 9), needs: 14 },
  { tails: tailsOf(4.5, 9), needs: 8 },
  { tails: tailsOf(-2.2, -1.5), needs: 12 },
  { tails: tailsOf(-1.1, -0.3), needs: 10 },
  { tails: tailsOf(0.3, 1.5), needs: 10 },
  ...[9, 6.4, 3.2, 2.2, -1.5, 1.5, -1.1, 1.1, -0.8, 0.8, -0.6, 0.6, -0.42, 0.42, -0.3, 0.3].map((length) => ({
    tails: tailsOf(length),
    needs: Math.abs(length) > 2 ? 1 : 4,
  })),
];

/** What a fit says of its peaks' shares, once all else in it has been allowed to adjust. Its errors are multiplied by `modesty`. */
function evidenceOf(fit: Multiplet, modesty: number): Evidence {
  const { window, features, solution, dispersion } = fit;
  const { rows, slopes, residuals, weights } = new Probe(fit);
  const [peak, own] = [at(features, 0), solution.parameters.length];
  const count = own + SHARES;
  const columns = new Float64Array(rows * (count + 1));
  const wanted = NO_SHARES.map((_, index) => (own + index) * rows);
  const unwanted = new Array<number>(FIRST_SHARE).fill(-1);
  // The companions have the same tails. Each is moved from its own shares to the peak's, so that one set describes all.
  const left = residuals.slice();
  for (const feature of features) {
    const [drawn, moved] = [new Float64Array(rows), new Float64Array(rows)];
    addFeature({ ...feature, shares: peak.shares }, window, moved, columns, [...unwanted, ...wanted]);
    if (feature === peak) continue;
    addFeature(feature, window, drawn);
    window.scales.forEach(
      (scale, row) => (left[row] = at(left, row) - (at(moved, row) - at(drawn, row)) * scale * at(weights, row)),
    );
  }
  for (let entry = own * rows; entry < count * rows; entry++) {
    columns[entry] = at(columns, entry) * at(weights, entry % rows) * (window.scales[entry % rows] ?? 0);
  }
  columns.set(slopes);
  // Their own straying is left out, since how well the lines agree is judged from them all.
  for (const number of fit.numbers.flatMap((numbers) => numbers.slice(FIRST_SHARE))) {
    if (number >= 0) columns.fill(0, number * rows, (number + 1) * rows);
  }
  columns.set(left, count * rows);
  const triangle = new Float64Array(count * (count + 1));
  factorise(columns, rows, count, triangle);
  const { shares } = peak;
  const equations = shares.map((_, row) => {
    const entry = (column: number): number =>
      at(triangle, (own + column) * count + own + row) / (Math.sqrt(dispersion) * modesty);
    const terms = shares.map((__, column) => entry(column));
    return { terms, value: terms.reduce((sum, term, column) => sum + term * at(shares, column), entry(SHARES)) };
  });
  return { position: peak.position, equations };
}

function misfitOf({ equations }: Evidence, shares: readonly number[]): number {
  const missOf = ({ terms, value }: Evidence['equations'][number]): number =>
    terms.reduce((left, term, index) => left - term * at(shares, index), value);
  return equations.reduce((sum, equation) => sum + missOf(equation) ** 2, 0);
}

/** Each share runs straight from the lowest clean peak to the highest, and is level beyond them. */
export function tailTrend(fits: readonly Multiplet[], dropSlight: boolean): TailTrend {
  // A hidden neighbour of the strongest line must not outvote all the other lines.
  const areas = fits.map(({ features }) => at(features, 0).area);
  const second = areas.toSorted((a, b) => b - a)[1] ?? Infinity;
  const evidence = fits.map((fit, index) => evidenceOf(fit, clamp(Math.sqrt(at(areas, index) / second), 1, 3)));
  const roots = evidence.map(({ position }) => Math.sqrt(position));
  const [low, high] = [Math.min(...roots), Math.max(...roots)];
  const partAt = (position: number): number => clamp((Math.sqrt(position) - low) / (high - low || 1), 0, 1);
  const blend = (terms: readonly number[], part: number): number[] => [
    ...terms.map((term) => term * (1 - part)),
    ...terms.map((term) => term * part),
  ];
  const usual = NO_SHARES.flatMap((_, own): LinearRow[] => {
    const [alone, { size, change }] = [NO_SHARES.map((__, index) => Number(index === own)), at(USUAL, own)];
    return [
      { terms: blend(alone, 0.5), value: 0, error: size },
      { terms: [...alone, ...alone.map((term) => -term)], value: 0, error: change },
    ];
  });
  const equations = evidence.map(({ position, equations: own }) =>
    own.map(({ terms, value }) => ({ terms: blend(terms, partAt(position)), value })),
  );
  const fitWith = (errors: readonly number[]): NotNegativeFit =>
    new NotNegativeFit([
      ...equations.flatMap((own, index) => own.map((equation) => ({ ...equation, error: at(errors, index) }))),
      ...usual,
    ]);
  const sharesOf = (ends: readonly number[], position: number): number[] => {
    const part = partAt(position);
    return NO_SHARES.map((_, index) => at(ends, index) * (1 - part) + at(ends, SHARES + index) * part);
  };

  let fit = fitWith(evidence.map(() => 1));
  let trend = fit.solve();
  // A peak with a hidden neighbour disagrees with the rest, and loses its say.
  for (let round = 0; round < 2; round++) {
    const misfits = evidence.map((each) => misfitOf(each, sharesOf(trend.values, each.position)));
    const usualMisfit = Math.max(SHARES, median(misfits) ?? 0);
    if (Math.max(...misfits) < SHARES) break;
    fit = fitWith(misfits.map((misfit) => Math.sqrt(usualMisfit / SHARES) * Math.max(1, misfit / usualMisfit / 2)));
    trend = fit.solve();
  }
  let dropped: number[] = [];
  for (const { tails, needs } of dropSlight ? DROPPED_IN_TURN : []) {
    const more = [...dropped, ...tails];
    const isUsed = trend.values.some((value, end) => value > 0 && tails.includes(end % SHARES));
    const trial = isUsed ? fit.solve((end) => !more.includes(end % SHARES)) : trend;
    if (trial.cost - trend.cost < needs) [dropped, trend] = [more, trial];
  }
  // A tail that is kept may really be as long or as short as its neighbours, which its error has to cover.
  const shares = sharesOf(trend.values, ((low + high) / 2) ** 2);
  const beside = (tail: number, other: number): number =>
    (TAIL_LENGTHS[other] ?? 0) * at(TAIL_LENGTHS, tail) > 0 ? at(shares, other) : 0;
  const spreads = shares.map((_, tail) =>
    dropped.includes(tail) ? Math.max(beside(tail, tail - 1), beside(tail, tail + 1), 1e-9) : 1,
  );
  const covariance = fit.covariance([...spreads, ...spreads]);
  return {
    sharesAt: (position) => sharesOf(trend.values, position),
    errorOfShares: (position, weights) => Math.sqrt(varianceOf(blend(weights, partAt(position)), covariance)),
  };
}
