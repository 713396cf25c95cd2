import { drawRates } from './rates.js';
import { drawRun, drawRuns } from './runs.js';
import { drawSort } from './sort.js';
import { drawSpy } from './spy.js';
import { drawTimeOffsets } from './time-offsets.js';

export const spyViews = {
  rates: drawRates,
  run: drawRun,
  runs: drawRuns,
  sort: drawSort,
  spy: drawSpy,
  timeOffsets: drawTimeOffsets,
};
