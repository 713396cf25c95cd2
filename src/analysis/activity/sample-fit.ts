// The mean activities of some nuclides during a count, from all their lines at once.
import { at, sumOf } from '../../common/collections.js';
import type { Measured } from '../../common/measured.js';
import { isFarOutside } from '../../spectra/efficiency.js';
import { emissionsOf, type Emitter } from './emissions.js';
import { hasOnlyAnnihilation } from './emitters.js';
import { AreaModel, holdsAnnihilation, leadingEnergies } from './expected-counts.js';
import { isWide } from './line-areas.js';
import { responseOf } from './response.js';
import { isStrong, linesOf, type SampleProblem, withoutOutliers } from './sample-outliers.js';
import type { AreasAt } from './standard-points.js';
import { type ErrorSource, limitsOf, type WeightedFit } from './weighted-fit.js';
import { type Setting, yieldsOf } from './yields.js';

export interface LineResult {
  kev: number;
  /** Its net counts, less those of the other nuclides. */
  area: Measured;
  /** From this line alone, with the errors that the other lines do not share. */
  activity: Measured;
  /** The area that it has, over what it would have with no summing. */
  summing: number;
  weight: number;
  isOutlier: boolean;
  sharedWith: string[];
}

export interface NuclideFit {
  activity: number;
  variances: Record<ErrorSource, number>;
  threshold: number;
  limit: number | null;
  lines: LineResult[];
  /** Its lines disagree by far more than their errors. */
  isDiscordant: boolean;
  /** Those that its lines cannot tell it from. */
  confusedWith: string[];
}

const LINES = { most: 16, leastPart: 0.02 };
/** How well the area of one line is known at best: with germanium, and with a scintillator. */
const [SCATTER, WIDE_SCATTER] = [0.01, 0.08];
/** An area is a line's own if it holds more than this part of it. */
const OWN_SHARE = 0.2;
/** In standard deviations. Below this, the scatter of a nuclide's lines is chance and must not move its limits. */
const CLEAR = 5;

function resultFor(
  problem: SampleProblem,
  fit: WeightedFit,
  left: Set<number>,
  names: string[],
  nuclide: number,
): NuclideFit {
  const [own, activity] = [at(problem.yields, nuclide), at(fit.activities, nuclide)];
  const indexes = linesOf(problem, fit, nuclide);
  const lines = indexes.map((index): LineResult => {
    const { kev, area, varianceAt } = at(problem.areas, index);
    const [each, expected] = [at(own, index), fit.expectedIn(index)];
    const [net, error] = [area - expected + each * activity, Math.sqrt(varianceAt(area))];
    const isSharing = (other: number): boolean =>
      other !== nuclide &&
      at(at(problem.yields, other), index) * at(fit.activities, other) > Math.max(0.03 * expected, error);
    return {
      ...{ kev, area: [net, error], weight: fit.weightOf(nuclide, index), isOutlier: left.has(index) },
      activity: [net / each, Math.hypot(error, at(problem.scatter, index) * area) / each],
      summing: each / (at(at(problem.unsummed, nuclide), index) || each),
      sharedWith: names.filter((_, other) => isSharing(other)),
    };
  });
  const variances = fit.variancesOf(nuclide);
  const used = indexes.filter((area) => !left.has(area));
  const dispersion = sumOf(used.map((area) => fit.pullAt(area) ** 2)) / used.length;
  const isClear = activity > CLEAR * Math.sqrt(variances.counting + variances.background);
  const heavy = lines.filter(
    ({ activity: [, error] }, line) =>
      isStrong(problem, nuclide, at(indexes, line)) && error < 0.2 * Math.abs(activity),
  );
  const isDiscordant =
    isClear &&
    used.length > 0 &&
    (dispersion > 1 + 8 / Math.sqrt(used.length) ||
      4 * heavy.filter(({ isOutlier }) => isOutlier).length > heavy.length);
  if (isClear && dispersion > 1)
    variances.lines += (dispersion - 1) * (variances.counting + variances.background + variances.lines);
  // Lines that disagree so much have a common cause, which averaging does not reduce.
  if (isDiscordant && heavy.length > 0)
    variances.lines = Math.max(
      variances.lines,
      sumOf(heavy.map((line) => (line.activity[0] - activity) ** 2)) / heavy.length,
    );
  // An activity far below zero shows that the continuum is not what the fit took it for.
  const shortfall = activity < -CLEAR * Math.sqrt(sumOf(Object.values(variances))) ? activity : 0;
  variances.lines += shortfall ** 2;
  const resolved = sumOf(own.map((_, area) => fit.weightOf(nuclide, area)));
  const sharing = (other: number): boolean =>
    other !== nuclide && indexes.some((area) => fit.weightOf(other, area) > 0.1);
  const confusedWith = resolved < 0.99 ? names.filter((_, other) => sharing(other)) : [];
  return {
    activity,
    variances,
    lines,
    isDiscordant,
    confusedWith,
    ...limitsOf((each) => Math.hypot(fit.uncertaintyAt(nuclide, each), shortfall)),
  };
}

/** There is no entry for a nuclide that has no line within both the spectrum and the efficiency curve. */
export function fitSample(
  emitters: readonly Emitter[],
  areasAt: AreasAt,
  setting: Setting,
  confirmed: readonly string[] = [],
): Map<string, NuclideFit> {
  const { efficiency } = setting.conditions;
  const response = responseOf(setting.conditions);
  const wanted = emitters.map((emitter) => {
    const kind = hasOnlyAnnihilation(emitter) ? 'annihilation' : 'gamma';
    const lines = emissionsOf(emitter, response).filter(
      (each) => each.kind === kind && !isFarOutside(efficiency, each.kev),
    );
    return leadingEnergies(lines, LINES.most, LINES.leastPart);
  });
  // Each nuclide's best line is placed before any nuclide's second best.
  const energies = wanted.flatMap((own) => own.map((kev, rank) => ({ kev, rank }))).sort((a, b) => a.rank - b.rank);
  const usesAnnihilation = emitters.some(hasOnlyAnnihilation);
  const areas = areasAt(energies.map(({ kev }) => kev)).filter((area) => usesAnnihilation || !holdsAnnihilation(area));
  const own = wanted.map((lines) =>
    areas.flatMap(({ shareOf }, area) => (lines.some((kev) => shareOf(kev) > OWN_SHARE) ? area : [])),
  );
  const measurable = emitters.filter((_, index) => at(own, index).length > 0);
  if (measurable.length === 0) return new Map();
  const scatter = areas.map((area) => (isWide(area) ? WIDE_SCATTER : SCATTER));
  const problem = {
    areas,
    scatter,
    own: own.filter(({ length }) => length > 0),
    ...yieldsOf(measurable, new AreaModel(areas), setting),
  };
  const { fit, left } = withoutOutliers(
    problem,
    measurable.map(({ name }) => confirmed.includes(name)),
  );
  const names = measurable.map(({ name }) => name);
  return new Map(names.map((name, nuclide) => [name, resultFor(problem, fit, left, names, nuclide)]));
}
