import { drawAlarms } from './alarms.js';
import { drawDetector } from './detector.js';
import { drawFillTimes, drawLastFills } from './fills.js';
import { drawManifold } from './manifold.js';
import { drawOverview } from './overview.js';
import { drawAdc, drawExhaust, drawSimulation } from './plant.js';

export const autofillViews = {
  overview: drawOverview,
  manifold: drawManifold,
  detector: drawDetector,
  adc: drawAdc,
  exhaust: drawExhaust,
  alarms: drawAlarms,
  fillTimes: drawFillTimes,
  lastFills: drawLastFills,
  simulation: drawSimulation,
};
