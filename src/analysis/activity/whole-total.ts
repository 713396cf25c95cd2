import { at } from '../../common/collections.js';
import type { Measured } from '../../common/measured.js';
import { energiesOf } from '../../spectra/energy-axis.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import { countsIn, spanOf, totalOf } from '../../spectra/spectrum.js';

/** As a part of the range: the stretch at its start whose level is continued. */
const LEVEL_PART = 0.05;
/** As a part of the counts that are added. */
const EXTRAPOLATION_ERROR = 0.2;

/** A peak's part of a total that is continued level down to 0 keV, since a partner spoils a peak however little it leaves. */
export function fromZero(
  spectrum: Spectrum,
  range: ChannelRange,
  { energy, area }: { energy: Measured | null; area: Measured },
  [total]: Measured,
): { energy: number; ratio: Measured } | null {
  const scale = energiesOf(at(spectrum.axes, 0));
  if (!energy || !scale) return null;
  const start = { first: range.first, last: range.first + Math.ceil(LEVEL_PART * spanOf(range)) };
  const startKev = scale.kevAt(start.last + 0.5) - scale.kevAt(start.first - 0.5);
  const added = (totalOf(countsIn(spectrum, start)) / startKev) * Math.max(0, scale.kevAt(range.first - 0.5));
  const ratio = area[0] / (total + added);
  return {
    energy: energy[0],
    ratio: [ratio, ratio * Math.hypot(area[1] / area[0], (EXTRAPOLATION_ERROR * added) / (total + added))],
  };
}
