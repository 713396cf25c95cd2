// Decay before and during a count.
import { DAY_MS } from '../../common/units.js';
import { DAY_S } from '../../nuclides/lines.js';
import type { Spectrum } from '../../spectra/items.js';

/** The mean activity during a count, for each becquerel at a time that lies `beforeMs` before its start. */
export function decayFactor(halfLifeDays: number | null, beforeMs: number, { liveTimeS, realTimeS }: Spectrum): number {
  const perDay = halfLifeDays ? Math.LN2 / halfLifeDays : 0;
  const during = (perDay * Math.max(realTimeS ?? 0, liveTimeS ?? 0)) / DAY_S;
  return Math.exp((-perDay * beforeMs) / DAY_MS) * (during > 0 ? -Math.expm1(-during) / during : 1);
}
