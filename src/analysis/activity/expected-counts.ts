// Which emissions fall into which of the measured areas.
import { at } from '../../common/collections.js';
import { ELECTRON_MASS_KEV } from '../../nuclides/lines.js';
import type { Emission, Emitter } from './emissions.js';
import { emissionsOf } from './emissions.js';
import type { LineArea, MeasuredSpectrum } from './line-areas.js';
import { type Conditions, lowestKevOf, responseOf } from './response.js';

export class AreaModel {
  readonly #shares = new Map<number, [index: number, share: number][]>();

  constructor(readonly areas: readonly LineArea[]) {}

  /** For each area, the sum of some figure of the emissions that it holds. */
  sumsOf(emissions: readonly Emission[], figure = ({ counts }: Emission): number => counts): number[] {
    const sums = this.areas.map(() => 0);
    for (const emission of emissions) {
      for (const [index, share] of this.#sharesOf(emission.kev))
        sums[index] = at(sums, index) + share * figure(emission);
    }
    return sums;
  }

  #sharesOf(kev: number): [number, number][] {
    const key = Math.round(20 * kev);
    const known = this.#shares.get(key);
    if (known) return known;
    const shares = this.areas
      .map(({ shareOf }, index): [number, number] => [index, shareOf(kev)])
      .filter(([, share]) => share !== 0);
    this.#shares.set(key, shares);
    return shares;
  }
}

/** Pairs are made in the shield and by cosmic rays, so this peak has counts that no nuclide accounts for. */
export const holdsAnnihilation = ({ kev, fwhmKev, shareOf }: LineArea): boolean =>
  Math.abs(kev - ELECTRON_MASS_KEV) < fwhmKev || shareOf(ELECTRON_MASS_KEV) > 0.2;

/** The energies of the greatest of some emissions, greatest first. */
export function leadingEnergies(emissions: readonly Emission[], most: number, leastPart: number): number[] {
  const sorted = emissions.toSorted((a, b) => b.counts - a.counts).slice(0, most);
  return sorted.filter(({ counts }) => counts >= leastPart * at(sorted, 0).counts).map(({ kev }) => kev);
}

/** A nuclide, and how many of it decayed in the live time. */
export interface Decaying {
  emitter: Emitter;
  decays: number;
}

/** Softer peaks lie in the noise, and beside the X-rays of germanium itself. */
const SOFTEST_KEV = 12;
/** An X-ray's efficiency is of use if it is known to this part of itself, or to be this small a part of the curve's. */
const [MAX_X_RAY_ERROR, SMALL_EFFICIENCY] = [0.2, 0.02];

/** The efficiencies below the curve that the spectrum's own X-ray peaks show, before any absorption of the conditions. */
export function xRayEfficiencies(
  measured: MeasuredSpectrum,
  sources: readonly Decaying[],
  conditions: Conditions,
): number[][] {
  const [response, lowest] = [responseOf(conditions), lowestKevOf(conditions.efficiency)];
  const emissions = sources.flatMap(({ emitter, decays }) =>
    emissionsOf(emitter, response).map((emission) => ({ ...emission, counts: decays * emission.counts })),
  );
  const isSoft = ({ kind, kev }: Emission): boolean =>
    kind === 'x' && kev > SOFTEST_KEV && kev < 0.9 * Math.min(lowest, 60);
  const emitted = emissions.filter(isSoft).map((each) => ({ ...each, counts: each.counts / response.peak(each.kev) }));
  const model = new AreaModel(measured.areasAt(leadingEnergies(emitted, 8, 0.03)));
  const [photons, others] = [model.sumsOf(emitted), model.sumsOf(emissions.filter((each) => !isSoft(each)))];
  const points = model.areas.flatMap(({ kev, area, varianceAt }, index) => {
    const passed = at(photons, index) * (conditions.absorption?.peak(kev) ?? 1);
    const [value, error] = [(area - at(others, index)) / passed, Math.sqrt(varianceAt(area)) / passed];
    const isKnown = error < Math.max(MAX_X_RAY_ERROR * value, SMALL_EFFICIENCY * response.peak(lowest));
    return passed > 0 && isKnown && value < 1 ? [{ kev, value: Math.max(value, error / 2), passed }] : [];
  });
  // The K-alpha and K-beta lines of one element are too close together to give a slope.
  const isBest = (point: (typeof points)[number]): boolean =>
    points.every((other) => Math.abs(Math.log(other.kev / point.kev)) > 0.18 || other.passed <= point.passed);
  return points.filter(isBest).map(({ kev, value }) => [kev, value]);
}
