// Efficiency points from the peaks of a known source.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { DAY_MS } from '../../common/units.js';
import { decayFactor } from '../activity/decay.js';
import { liveTimeOf } from '../activity/measurement.js';
import type { Spectrum } from '../../spectra/items.js';
import type { Peak } from '../identification/energy-peaks.js';
import { isAnnihilation, type Nuclide } from '../../nuclides/lines.js';
import { type Measured, quotient } from '../../common/measured.js';
import { leadOf } from './matching.js';
import type { Point } from './points.js';
import { calibrateFromSource } from './unaided.js';

export interface SourceStrength {
  /** One for each source. Without them the efficiency is relative, and 1 at its greatest point. */
  activitiesBq?: readonly number[] | undefined;
  /** From the date of those activities to the start of the measurement. */
  ageDays?: number | undefined;
}

/** x is in keV. The lines are found as in an unaided calibration, so the wrong source is refused. */
export function efficiencyPoints(
  spectrum: Spectrum,
  peaks: readonly Peak[],
  sources: readonly Nuclide[],
  { activitiesBq, ageDays = 0 }: SourceStrength = {},
): (Point & { nuclide: string })[] {
  if (activitiesBq ? activitiesBq.length !== sources.length : sources.length > 1) {
    throw new UserError('Give an activity for each source, to put their lines on one scale');
  }
  const decays = new Map(
    sources.map((source, index) => [
      source.name,
      activitiesBq ? decaysOf(spectrum, source, at(activitiesBq, index), ageDays) : 1,
    ]),
  );
  const points = calibrateFromSource(spectrum, peaks, sources)
    .matches.filter(({ lines }) => !lines.some(isAnnihilation))
    .map((match) => {
      const sum = (part: 0 | 1): number =>
        match.lines.reduce((total, { intensity, nuclide }) => total + intensity[part] * (decays.get(nuclide) ?? 0), 0);
      const { nuclide, energyKev } = leadOf(match);
      return { nuclide, x: energyKev, y: quotient(match.peak.area, [sum(0), sum(1)]) };
    });
  const unit: Measured = [activitiesBq ? 1 : Math.max(...points.map(({ y }) => y[0])), 0];
  return points.map((point) => ({ ...point, y: quotient(point.y, unit) }));
}

function decaysOf(spectrum: Spectrum, { name, halfLifeDays }: Nuclide, activityBq: number, ageDays: number): number {
  const liveTimeS = liveTimeOf({ name: 'the spectrum', spectrum });
  if (!halfLifeDays && ageDays !== 0) throw new UserError(`The line table has no half-life for ${name}`);
  const decays = activityBq * liveTimeS * decayFactor(halfLifeDays, ageDays * DAY_MS, spectrum);
  if (decays >= 1 && decays < Infinity) return decays;
  throw new UserError(`With that activity and age, ${name} would give no decays to count`);
}
