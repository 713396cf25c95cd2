import { TABLES } from '../../../src/analysis/results/calibration-tables.js';
import type { CalibrationResults } from '../../../src/analysis/results/calibration.js';
import type { ResultTable } from '../../../src/analysis/results/result-table.js';
import { clamp } from '../../../src/common/collections.js';
import { printable } from '../../../src/common/words.js';
import { clip, hanging, type Line, spaces, styled, type View, type Viewport } from '../../text/line.js';
import { styles } from '../../text/style.js';
import { type Cell, table } from '../../text/table.js';

const WORDY = new Set(['Nuclide', 'Spectrum', 'Run', 'Line', 'Evidence', 'Escape', 'Result', 'Remark']);
const SHOWN_SIGMAS = 4;
const CELLS_A_SIGMA = 2;
const HALF = SHOWN_SIGMAS * CELLS_A_SIGMA;
const SCALE = `-${SHOWN_SIGMAS}`.padEnd(HALF - 2) + 'sigma' + `+${SHOWN_SIGMAS}`.padStart(HALF - 2);

/** A residual's place beside a line at zero. An arrow stands for one that is off the scale. */
function residualBar(pull: number): Line {
  if (Number.isNaN(pull)) return [];
  const place = HALF + clamp(Math.round(pull * CELLS_A_SIGMA), -HALF, HALF);
  const track = `${spaces(HALF)}|${spaces(HALF)}`;
  const beyond = Math.abs(pull) > SHOWN_SIGMAS;
  const mark = styled(beyond ? (pull < 0 ? '<' : '>') : 'o', beyond ? styles.warning : styles.data);
  return [track.slice(0, place), mark, track.slice(place + 1)];
}

function drawTable({ rows: [heading = [], ...rows], pulls, failures }: ResultTable, width: number): Line[] {
  if (rows.length === 0) return [];
  const filled = [...heading.keys()].filter((column) => rows.some((row) => row[column]));
  const columns = filled.map((column) => {
    const title = printable(heading[column] ?? '');
    return WORDY.has(title) ? { title, elastic: title !== 'Line' } : { title, align: 'right' as const };
  });
  const cells = rows.map((row, index): Cell[] => [
    ...filled.map((column) => printable(row[column] ?? '')),
    ...(pulls ? [residualBar(pulls[index] ?? 0)] : []),
  ]);
  return table([...columns, ...(pulls ? [{ title: SCALE }] : [])], cells, width).flatMap((line, index) => {
    const failure = failures?.[index - 1];
    if (!failure) return [clip(line, width)];
    return hanging(
      [' ', printable(rows[index - 1]?.[0] ?? ''), '  ', styled('FAILED', styles.warning), ' '],
      printable(failure),
      width,
    );
  });
}

function drawResultTable(resultTable: ResultTable, viewport: Viewport): Line[] {
  const { width } = viewport;
  // What became of the result comes before the table, which may run off the screen.
  const prose = [...resultTable.above, ...resultTable.below].flatMap((text) => hanging([' '], printable(text), width));
  return [
    clip([' ', styled(printable(resultTable.title), styles.strong)], width),
    ...prose,
    ...drawTable(resultTable, width),
    ...(resultTable.more ?? []).flatMap((part) => [[], ...drawResultTable(part, viewport)]),
  ];
}

const viewOf =
  <Name extends keyof CalibrationResults>(name: Name): View<CalibrationResults[Name]> =>
  (result, viewport) =>
    drawResultTable(TABLES[name](result), viewport);

export const calibrationViews = {
  calibrated: viewOf('calibrated'),
  calibratedSet: viewOf('calibratedSet'),
  matchedGains: viewOf('matchedGains'),
  beta: viewOf('beta'),
  dco: viewOf('dco'),
  distribution: viewOf('distribution'),
  efficiencyFit: viewOf('efficiencyFit'),
  efficiencyValues: viewOf('efficiencyValues'),
  activities: viewOf('activities'),
  identified: viewOf('identified'),
  escapes: viewOf('escapes'),
  peakToTotal: viewOf('peakToTotal'),
  gammaLines: viewOf('gammaLines'),
};
