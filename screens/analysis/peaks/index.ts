import { type PeakList, peakTable, peakTitle } from '../../../src/analysis/results/peaks.js';
import { printable } from '../../../src/common/words.js';
import { type Line, styled, type View, wrap } from '../../text/line.js';
import { type Style, styles } from '../../text/style.js';

const peaks: View<PeakList> = (list, { width }) => {
  const prose = (text: string, style: Style): Line[] =>
    wrap(printable(text), width - 2).map((part) => [' ', styled(part, style)]);
  return [
    ...prose(peakTitle(list), styles.strong),
    ...list.warnings.flatMap((warning) => prose(warning, styles.warning)),
    ...peakTable(list.peaks).map((row) => [' ', row]),
  ];
};

export const peakViews = { peaks };
