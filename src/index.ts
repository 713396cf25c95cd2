// The public library, which docs/library.md describes. Whatever is exported here is promised to every later release.
export { plot, type PlotOptions, type Plotted } from './client/plot.js';
export { openSite, type Site } from './client/site.js';
export { quoteWord as quote } from './common/command-words.js';
export { UserError } from './common/errors.js';
export { energyAt, energyErrorAt, inKev } from './spectra/calibration.js';
export { readBlock, readErrors, writeBlock, writeErrors } from './spectra/contents.js';
export { ChangedError, type Entry, type Listed, type WriteOptions } from './spectra/database/index.js';
export { openDatabase, type SpectrumDatabase } from './spectra/database/library.js';
export { describe, type OtherFacts, type SpectrumFacts } from './spectra/describe.js';
export { emptyItem } from './spectra/edits.js';
export { efficiencyAt } from './spectra/efficiency.js';
export type { Kind } from './spectra/item-types.js';
export type {
  Axis,
  Calibration,
  ChannelRange,
  Column,
  Counts,
  Efficiency,
  Graph,
  Item,
  Note,
  Partition,
  PointMap,
  Scaler,
  Spectrum,
  Window1d,
  Window2d,
} from './spectra/items.js';
export { newSpectrum } from './spectra/spectrum.js';

export { fitEfficiency } from './analysis/calibration/efficiency.js';
export { fitEnergies } from './analysis/calibration/energy.js';
export { efficiencyPoints } from './analysis/calibration/source-efficiency.js';
export { calibrateFromSource } from './analysis/calibration/unaided.js';
export { calibratedPeak } from './analysis/fitting/calibrated.js';
export { fitCurve, type CurveFit } from './analysis/fitting/fit-curve.js';
export { fitAsSpectrum } from './analysis/fitting/fit-curves.js';
export { fitPeaks } from './analysis/fitting/fit-peaks.js';
export { integrate } from './analysis/fitting/integrate.js';
export { type FitOptions, type PeakFit, type FittedPeak } from './analysis/fitting/peak-options.js';
export { inEnergy } from './analysis/identification/energy-peaks.js';
export { findEscapes } from './analysis/identification/escapes.js';
export { identify } from './analysis/identification/identify.js';
export { peakToTotal } from './analysis/identification/peak-to-total.js';
export { parseLines } from './nuclides/read-lines.js';
export { nuclideNamed, standardLines } from './nuclides/line-table.js';
export { type Nuclide, withLines } from './nuclides/lines.js';
export { formatMeasured, type Measured } from './common/measured.js';
export { setChannels, changeRange } from './spectra/operations/change.js';
export { combinePoints } from './spectra/operations/combine-points.js';
export { combine } from './spectra/operations/combine.js';
export { continuum } from './spectra/operations/continuum.js';
export { interpolate } from './spectra/operations/interpolate.js';
export { type NewScale } from './spectra/operations/new-scale.js';
export { rescaleX, rescaleY } from './spectra/operations/rescale.js';
export { slice, project } from './spectra/operations/slice.js';
export { smooth } from './spectra/operations/smooth.js';
export { slicePolygons, integratePolygons } from './spectra/operations/within-polygons.js';
export { findPeaks, type FoundPeak, type PeakSearch } from './analysis/peaks/index.js';
export type { SortEvent, SortModule, SortTools } from './sort/module-api.js';
export * from './spy/library.js';
export { Vector } from './vectors/vector.js';
