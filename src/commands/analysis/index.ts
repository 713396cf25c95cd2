import type { Command } from '../core/command.js';
import { followed } from '../spectra/following.js';
import { calibrationCommands, type CalibrationResults } from './calibration/index.js';
import { curveFit } from './curvefit.js';
import { fit, peak, saveFit, showFit } from './fit/commands.js';
import { fitOptions } from './fit/options.js';
import type { FitResults } from '../../analysis/results/fit.js';
import { integrate } from './integrate.js';
import { journal } from '../../workspace/log/journal.js';
import { peakCommands, type PeakResults } from './peaks/index.js';

export interface AnalysisResults extends FitResults, PeakResults, CalibrationResults {}

export const analysisCommands: readonly Command[] = [
  peak,
  fit,
  integrate,
  ...peakCommands,
  ...calibrationCommands.map(followed),
  fitOptions,
  showFit,
  saveFit,
  curveFit,
  journal,
];
