import type { CalibrationResults } from '../../analysis/results/calibration.js';
import type { FitTable } from '../../analysis/results/fit-list.js';
import type { FitResults } from '../../analysis/results/fit.js';
import type { PeakResults } from '../../analysis/results/peaks.js';
import type { Command } from '../core/command.js';
import { followed } from '../spectra/following.js';
import { angleCommands } from './angles/index.js';
import { calibrationCommands } from './calibration/index.js';
import { curveFit } from './curvefit.js';
import { fit, peak, saveFit, showFit } from './fit/commands.js';
import { fitListCommands } from './fit/list-commands.js';
import { fitOptions } from './fit/options.js';
import { integrate } from './integrate.js';
import { journal } from './journal.js';
import { peakCommands } from './peaks/index.js';

export interface AnalysisResults extends FitResults, PeakResults, CalibrationResults {
  fits: FitTable;
}

export const analysisCommands: readonly Command[] = [
  peak,
  fit,
  integrate,
  ...peakCommands,
  ...calibrationCommands.map(followed),
  ...angleCommands,
  fitOptions,
  ...fitListCommands,
  showFit,
  saveFit,
  curveFit,
  journal,
];

declare module '../../syntax/outcome.js' {
  interface Results extends AnalysisResults {}
}
