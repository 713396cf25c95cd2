// A fit of one spectrum as the model for a fit of another.
import { at } from '../../common/collections.js';
import { energiesOf } from '../../spectra/energy-axis.js';
import type { Axis, ChannelRange } from '../../spectra/items.js';
import { type FitOptions, type FittedPeak, hasWings, type Settings } from '../fitting/peak-options.js';
import { TAILS } from '../fitting/peak-parameters.js';
import type { WidthTable } from '../fitting/width-table.js';
import { type FitRecord, isWithin } from './record.js';

export const HOLDS = ['BOTH', 'POSITIONS', 'WIDTHS', 'NEITHER'] as const;
export type Hold = (typeof HOLDS)[number];

/** From a channel of one spectrum to that of another. */
export type ChannelMap = (channel: number) => number;

/** Undefined unless both are calibrated. */
export function mapByEnergy(from: Axis, to: Axis): ChannelMap | undefined {
  const [own, theirs] = [energiesOf(from), energiesOf(to)];
  return own && theirs ? (channel) => theirs.coordinateAt(own.kevAt(channel)) : undefined;
}

const gainAt = (map: ChannelMap, channel: number): number => map(channel + 0.5) - map(channel - 0.5);

export const mappedWidths = (table: WidthTable, map: ChannelMap): WidthTable =>
  table.map(([place, fwhm]) => [map(place), fwhm * gainAt(map, place)]);

const LENGTHS = { skew: 'skewLength', highSkew: 'highLength', longSkew: 'longLength', shelf: 'shelfLength' } as const;

/** Only the heights and the background are left free, unless `hold` lets the peaks move, or widen, together. */
export function heldOptions({ options, fit }: FitRecord, map: ChannelMap, hold: Hold): FitOptions {
  // A channel goes with its centre, so regions that shared none still share none.
  const mapped = ({ first, last }: ChannelRange): ChannelRange => ({
    first: Math.ceil(map(first - 0.5)) + 0,
    last: Math.ceil(map(last + 0.5)) - 1,
  });
  const regions = options.regions.map(mapped);
  const holds = (what: Hold): boolean => hold === 'BOTH' || hold === what;
  const shapeOf = (peak: FittedPeak): Settings => {
    const gain = gainAt(map, peak.position[0]);
    const settings: Settings = { step: peak.step[0] };
    for (const name of fit.shape === 'voigt' ? (['gaussFwhm', 'lorentzFwhm'] as const) : (['fwhm'] as const)) {
      const value = (peak[name]?.[0] ?? 0) * gain;
      const isCommon = fit.peaks.every((other) => other[name]?.[0] === peak[name]?.[0]);
      settings[name] = holds('WIDTHS') ? value : { mode: isCommon ? 'shared' : 'free', value };
    }
    for (const { name } of TAILS)
      [settings[name], settings[LENGTHS[name]]] = [peak[name][0], peak[LENGTHS[name]][0] * gain];
    return settings;
  };
  const others = fit.otherPeaks.filter(({ position }) => isWithin(regions, map(position[0])));
  const position = holds('POSITIONS') ? 'fixed' : 'shared';
  return {
    ...shapeOf(at(fit.peaks, 0)),
    regions,
    backgroundRegions: options.backgroundRegions?.map(mapped),
    peaks: [...fit.peaks, ...others].map((peak) => ({ at: map(peak.position[0]), position, ...shapeOf(peak) })),
    backgroundPeaks: others.length,
    // With its tails held, shape=auto would not find wings again.
    shape: hasWings(fit.shape) ? fit.shape : options.shape,
    background: hasWings(fit.shape) ? fit.backgroundKind : options.background,
    ratios: options.ratios,
    misfit: options.misfit,
  };
}
