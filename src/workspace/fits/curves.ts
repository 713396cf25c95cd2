// The curves of a fit, as a box draws them.
import { backgroundAt } from '../../analysis/fitting/background.js';
import { partOf, peakAt } from '../../analysis/fitting/fit-curves.js';
import type { FitOptions, PeakFit } from '../../analysis/fitting/peak-options.js';
import { at } from '../../common/collections.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import { spanOf } from '../../spectra/spectrum.js';
import type { FitDisplay, Samples } from '../boxes/fit-display.js';

/** Enough for a curve to look smooth across a wide terminal. */
const SAMPLES = 400;

/** Values at each channel of some regions in turn, cut at the regions' ends. */
export function byRegion(regions: readonly ChannelRange[], values: readonly number[]): Samples[] {
  let start = 0;
  return regions.map((region) => ({
    first: region.first,
    step: 1,
    values: values.slice(start, (start += spanOf(region))),
  }));
}

export function peakCurves(
  spectrum: Spectrum,
  options: FitOptions,
  fit: PeakFit,
): Pick<FitDisplay, 'curves' | 'residuals'> {
  const [{ regions, backgroundRegions = [] }, kind] = [options, fit.backgroundKind];
  const under = byRegion(regions, partOf(spectrum, fit, 'background')).flatMap(({ first, values }) => {
    const step = 1 / Math.ceil(SAMPLES / values.length);
    const xs = Array.from({ length: Math.round((values.length - 1) / step) + 1 }, (_, index) => first + index * step);
    const background = xs.map((x) => {
      const below = Math.min(Math.floor(x - first), values.length - 1);
      return at(values, below) + (x - first - below) * ((values[below + 1] ?? at(values, below)) - at(values, below));
    });
    const each = fit.peaks.map((peak) => peakAt(peak, xs));
    const above = (peaks: number[][]): number[] =>
      background.map((level, index) => peaks.reduce((sum, peak) => sum + at(peak, index), level));
    return [
      { role: 'background' as const, first, step, values: background },
      ...(each.length > 1 ? each : []).map((peak) => ({ role: 'part' as const, first, step, values: above([peak]) })),
      { role: 'total' as const, first, step, values: above(each) },
    ];
  });
  const beside = (backgroundRegions.length > 0 && kind !== 'none' ? fit.background : []).flatMap((piece) =>
    piece.regions.map((region) => {
      const xs = Array.from({ length: spanOf(region) }, (_, index) => region.first + index);
      return { role: 'background' as const, first: region.first, step: 1, values: backgroundAt(kind, piece, xs) };
    }),
  );
  return { curves: [...beside, ...under], residuals: byRegion(regions, partOf(spectrum, fit, 'residuals')) };
}
