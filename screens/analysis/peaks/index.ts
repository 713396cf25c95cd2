import type { PeakResults } from '../../../src/commands/analysis/peaks/index.js';
import type { Line } from '../../text/line.js';

export const peakViews = {
  peaks: ({ peaks }: PeakResults['peaks']): Line[] => peaks.map(({ centroid }) => [centroid[0].toFixed(2)]),
};
