import { calibrationViews } from './calibration/index.js';
import { peakViews } from './peaks/index.js';

export const analysisViews = { ...peakViews, ...calibrationViews };
