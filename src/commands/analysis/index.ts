import type { Command } from '../command.js';
import { calibrationCommands, type CalibrationResults } from './calibration/index.js';
import { journal } from './journal.js';
import { peakCommands, type PeakResults } from './peaks/index.js';

export interface AnalysisResults extends PeakResults, CalibrationResults {}

export const analysisCommands: readonly Command[] = [...peakCommands, ...calibrationCommands, journal];
