// The areas in a standard's spectrum that its efficiency is fitted to.
import { at, sumOf } from '../../common/collections.js';
import { usualEfficiency } from '../identification/sensitivity.js';
import { type Emission, emissionsOf } from './emissions.js';
import { AreaModel, type Decaying, holdsAnnihilation, leadingEnergies } from './expected-counts.js';
import type { LineArea } from './line-areas.js';
import type { Response } from './response.js';

export interface Certified extends Decaying {
  /** The error of its activity that the other nuclides do not share, as a part of it. */
  ownError: number;
}

export interface StandardPoint {
  area: LineArea;
  /** The index of the source that gives most of it, and the emission of that which does. */
  source: number;
  emission: Emission;
}

export type AreasAt = (energies: readonly number[]) => LineArea[];

const ROUGH_RESPONSE: Response = { peak: usualEfficiency, total: () => 0, together: 0 };
const LINES = { most: 18, leastPart: 0.02, leastIntensity: 0.004, lowestKev: 20 };
const SUMS = { most: 4, leastPart: 0.1 };
/** As a part of an area: what its leading kind of emission must give, and the most that its error may be. */
const [MIN_PURITY, MAX_ERROR] = [0.8, 0.25];

function pointsAt(
  areas: readonly LineArea[],
  emissions: readonly Emission[][],
  kind: Emission['kind'],
): StandardPoint[] {
  const model = new AreaModel(areas);
  const [all, wanted] = [
    model.sumsOf(emissions.flat()),
    model.sumsOf(emissions.flat().filter((each) => each.kind === kind)),
  ];
  const candidates = emissions.flatMap((own, source) =>
    own.filter((each) => each.kind === kind).map((emission) => ({ source, emission })),
  );
  return areas.flatMap((area, index) => {
    if (holdsAnnihilation(area) || !(at(wanted, index) > MIN_PURITY * at(all, index))) return [];
    const near = candidates.filter(({ emission }) => Math.abs(emission.kev - area.kev) < 2 * area.fwhmKev);
    const [lead] = near.sort(
      (a, b) => b.emission.counts * area.shareOf(b.emission.kev) - a.emission.counts * area.shareOf(a.emission.kev),
    );
    return lead ? [{ area, ...lead }] : [];
  });
}

/** For each source, its emissions in the whole live time. */
export const emissionsIn = (sources: readonly Decaying[], response: Response): Emission[][] =>
  sources.map(({ emitter, decays }) =>
    emissionsOf(emitter, response).map((each) => ({
      ...each,
      counts: decays * each.counts,
      unsummed: decays * each.unsummed,
    })),
  );

/** The gamma rays that are strong enough to be points, divided into those that show clearly and those that do not. */
export function linePoints(areasAt: AreasAt, sources: readonly Decaying[]): Record<'seen' | 'unseen', StandardPoint[]> {
  const emissions = emissionsIn(sources, ROUGH_RESPONSE);
  const energies = emissions.flatMap((own, source) => {
    const least = LINES.leastIntensity * at(sources, source).decays;
    const lines = own.filter(
      ({ kind, kev, counts }) => kind === 'gamma' && kev > LINES.lowestKev && counts > least * usualEfficiency(kev),
    );
    return leadingEnergies(lines, LINES.most, LINES.leastPart);
  });
  const points = pointsAt(areasAt(energies), emissions, 'gamma');
  const isSeen = ({ area: { isPeak, area, varianceAt } }: StandardPoint): boolean =>
    isPeak && Math.sqrt(varianceAt(area)) < MAX_ERROR * area;
  return { seen: points.filter(isSeen), unseen: points.filter((point) => !isSeen(point)) };
}

/** Sum peaks that stand apart from any line. That one is absent says as much as that it is there. */
export function sumPoints(
  areasAt: AreasAt,
  sources: readonly Decaying[],
  response: Response,
  lowestKev: number,
): StandardPoint[] {
  const emissions = emissionsIn(sources, response);
  // A sum with an X-ray rests on an efficiency that is little known.
  const hard = emissionsIn(sources, {
    ...response,
    peak: (kev) => (kev < Math.max(lowestKev, 60) ? 0 : response.peak(kev)),
  });
  const energies = hard.flatMap((own) =>
    leadingEnergies(
      own.filter(({ kind }) => kind === 'sum'),
      SUMS.most,
      SUMS.leastPart,
    ),
  );
  return pointsAt(areasAt(energies), emissions, 'sum').filter(({ area }) => {
    const [all, fromHard] = [emissions, hard].map((some) => sumOf(new AreaModel([area]).sumsOf(some.flat()))) as [
      number,
      number,
    ];
    return fromHard > MIN_PURITY * all && all > Math.sqrt(area.varianceAt(0));
  });
}
