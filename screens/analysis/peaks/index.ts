import { type PeakList, peakTable, peakTitle } from '../../../src/analysis/results/peaks.js';
import type { View } from '../../text/line.js';
import { report } from '../fit.js';

const peaks: View<PeakList> = (list, { width }) => [
  ...report(peakTitle(list), [], list.warnings, width),
  ...peakTable(list.peaks).map((row) => [' ', row]),
];

export const peakViews = { peaks };
