// What an accepted emitter's own lines put into the peaks.
import { type Claim, sharesOf } from './claims.js';
import { shownAt } from './drift.js';
import type { Estimate } from './estimate.js';
import type { Match } from './evidence.js';
import type { Scene } from './scene.js';
import type { Finding } from './weigh.js';

/** A line whose area the others fix no better than this takes what is left of its peak. */
const MAX_SIGMA = 0.7;
/** As a part of the least peak that could be found. */
const NEGLIGIBLE = 0.02;

/** The area of a line of this intensity, with the variance of its logarithm. */
export function expectedOf(
  { curve, response }: Finding,
  kev: number,
  intensity: number,
): [area: number, variance: number] {
  const { log, terms } = curve.at(kev);
  return [intensity * Math.exp(log + response.valueAt(terms)), response.varianceAt(terms)];
}

/** What the emitter's other lines predict for one that was seen. A line that vouched for itself would hide a second one in its peak. */
function byOtherLines({ response }: Finding, { row, area, variance }: Match): [area: number, sigma: number] {
  const fitted = response.varianceAt(row.terms);
  const left = 1 - fitted / variance;
  const sigma = Math.sqrt(fitted / left + row.group.scatter ** 2);
  if (!(left > 0 && sigma < MAX_SIGMA)) return [area, Infinity];
  const miss = Math.log(area) - row.logYield - response.valueAt(row.terms);
  return [Math.min(area, area * Math.exp(-miss / left)), sigma];
}

export function lineClaims(scene: Scene, drift: Estimate, finding: Finding): Claim[] {
  const { emitter, seen } = finding;
  const kind = emitter.nuclide ? 'gamma ray' : 'fluorescence';
  return emitter.groups().flatMap((group) => {
    const match = seen.find(({ row }) => row.group === group);
    const [expected, variance] = expectedOf(finding, group.kev, group.intensity);
    const [total, sigma] = match ? byOtherLines(finding, match) : [expected, Math.sqrt(variance + group.scatter ** 2)];
    if (!match && total < NEGLIGIBLE * scene.leastArea(group.kev)) return [];
    return group.lines.flatMap((line) => {
      const [[kev], area] = [line.energyKev, (total * line.intensity[0]) / group.intensity];
      const shares = sharesOf(scene, drift, kev, area);
      const isAlone = match && !shares.some(([peak]) => peak === match.peak);
      return (isAlone ? [[match.peak, 1] as const] : shares)
        .filter(([peak]) => Math.abs(peak.kev - kev) <= (scene.toleranceKev ?? Infinity))
        .map(([peak, share]): Claim => ({
          ...{ peak, line, area: Math.min(share * area, 1.5 * peak.area), kev: shownAt(drift, kev) },
          sigma: match ? sigma : Math.min(sigma, MAX_SIGMA),
          cause: { kind: group.isAnnihilation ? 'annihilation' : kind, source: emitter.name, fromKev: [kev] },
        }));
    });
  });
}
