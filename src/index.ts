// The public library, which docs/library.md describes. Whatever is exported here is promised to every later release.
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
