import { calibrationViews } from './calibration/index.js';
import { fitViews } from './fit.js';
import { peakViews } from './peaks/index.js';

export const analysisViews = { ...fitViews, ...peakViews, ...calibrationViews };
