import type { Measured } from '../../common/measured.js';
import { counted } from '../../common/words.js';
import { type ResultTable, show, type TablesOf } from './result-table.js';

/** The parts of an uncertainty, each with a heading for a narrow screen and one for paper. */
export const BUDGET = {
  counting: ['Count', 'Counting'],
  background: ['Bkgd', 'Background'],
  efficiency: ['Effic', 'Efficiency'],
  summing: ['Sum', 'Summing'],
  absorption: ['Absorb', 'Absorption'],
  intensities: ['Intens', 'Intensities'],
  lines: ['Lines', 'Scatter'],
  dead_time: ['Dead', 'Dead time'],
  decay: ['Decay', 'Decay'],
} as const;

/** In becquerels. They add in quadrature. */
export type Budget = Record<keyof typeof BUDGET, number>;

export interface ActivityLine {
  energy: number;
  /** Net of the continuum, the background and other nuclides. */
  area: Measured;
  /** From this line alone, without the errors that all the lines share. */
  activity_bq: Measured;
  /** For the sample, with its absorption. */
  efficiency: number;
  /** The factors by which summing, and absorption beyond the standard's, changed the area. */
  summing: number;
  absorption: number;
  /** Its part in the nuclide's activity. */
  weight: number;
  outlier: boolean;
  shared_with: string[];
}

export interface NuclideActivity {
  nuclide: string;
  /** The activity is above the decision threshold. */
  detected: boolean;
  /** The figures are null for a nuclide that could not be measured, and `remark` then says why. */
  activity_bq: Measured | null;
  decision_threshold_bq: number | null;
  detection_limit_bq: number | null;
  /** The nuclide whose half-life it is taken to follow, and that half-life. */
  decays_with: string;
  half_life_days: number | null;
  remark: string | null;
  budget: Budget | null;
  lines: ActivityLine[];
}

export interface ActivityResult {
  name: string;
  title: string | null;
  efficiency: string;
  background: string | null;
  /** The start of the count, and the time that the activities are for. Null is a start that is not known. */
  measured: string | null;
  at: string | null;
  live_time: number;
  real_time: number | null;
  summing: boolean;
  nuclides: NuclideActivity[];
  assumptions: string[];
  warnings: string[];
}

export interface ActivityResults {
  activities: ActivityResult;
}

function twoFigures(value: number | null): string {
  return value === null
    ? ''
    : value >= 1e6 || value < 1e-3
      ? value.toExponential(1).replace('+', '')
      : String(Number(value.toPrecision(2)));
}

const activityTitle = ({ name, at }: ActivityResult): string =>
  `Activities in ${name} at ${at ?? 'the start of the count'}`;

export function activityRows({ nuclides }: ActivityResult): string[][] {
  return [
    ['Nuclide', 'Bq', 'Threshold', 'Limit', 'Lines', 'Result'],
    ...nuclides.map(
      ({
        nuclide,
        detected,
        activity_bq: activity,
        decision_threshold_bq: threshold,
        detection_limit_bq: limit,
        lines,
        remark,
      }) => [
        nuclide,
        detected ? show(activity) : limit === null ? '' : `< ${twoFigures(limit)}`,
        twoFigures(threshold),
        activity && limit === null ? 'none' : twoFigures(limit),
        activity ? String(lines.filter(({ outlier }) => !outlier).length) : '',
        activity
          ? [detected ? 'detected' : 'not detected', ...(remark ? [remark] : [])].join(', but ')
          : 'not measured',
      ],
    ),
  ];
}

/** In percent, for the nuclides that were detected. */
export function budgetRows({ nuclides }: ActivityResult, isOnPaper = false): string[][] {
  const sources = Object.keys(BUDGET) as (keyof Budget)[];
  return [
    ['Nuclide', 'All', ...Object.values(BUDGET).map(([short, long]) => (isOnPaper ? long : short))],
    ...nuclides.flatMap(({ nuclide, detected, activity_bq: activity, budget }) => {
      if (!detected || !activity || !budget) return [];
      const errors = [activity[1], ...sources.map((source) => budget[source])];
      return [[nuclide, ...errors.map((error) => ((100 * error) / activity[0]).toFixed(1))]];
    }),
  ];
}

export function lineRows({ nuclides }: ActivityResult, leastWeight = 0): string[][] {
  return [
    ['Nuclide', 'keV', 'Area', 'Sum', 'Absorb', 'Bq', 'Weight', 'Remark'],
    ...nuclides.flatMap(({ nuclide, detected, lines }) =>
      (detected ? lines : [])
        .filter(({ weight, outlier }) => outlier || Math.abs(weight) >= leastWeight)
        .map((line) => [
          ...[nuclide, line.energy.toFixed(1), show(line.area), line.summing.toFixed(3), line.absorption.toFixed(3)],
          ...[show(line.activity_bq), line.outlier ? '' : `${(100 * line.weight).toFixed(0)}%`],
          line.outlier ? 'left out' : line.shared_with.length > 0 ? `+ ${line.shared_with.join(', ')}` : '',
        ]),
    ),
  ];
}

export const unmeasuredSentences = ({ nuclides }: ActivityResult): string[] =>
  nuclides.flatMap(({ nuclide, activity_bq: activity, remark }) =>
    activity ? [] : `${nuclide} was not measured: ${remark ?? ''}.`,
  );

const section = (title: string, rows: string[][]): ResultTable[] =>
  rows.length > 1 ? [{ title, above: [], rows, below: [] }] : [];

export const ACTIVITY_TABLES: TablesOf<ActivityResults> = {
  activities: (result) => ({
    title: activityTitle(result),
    above:
      result.nuclides.length > 0
        ? result.warnings
        : ['No nuclide is confirmed. To get detection limits, name the nuclides with nuclides=.'],
    rows: activityRows(result),
    below: unmeasuredSentences(result),
    more: [
      ...section('Uncertainties, in percent', budgetRows(result)),
      { title: counted(result.assumptions.length, 'assumption'), above: result.assumptions, rows: [], below: [] },
      ...section('Lines', lineRows(result)),
    ],
  }),
};
