// An efficiency curve and its points as graphs, for a box or a figure.
import { UserError } from '../common/errors.js';
import { efficiencyAt, isFarOutside, rangeOf } from './efficiency.js';
import type { Efficiency, Graph } from './items.js';

export const EFFICIENCY_PARTS = ['curve', 'points', 'outliers'] as const;
export type EfficiencyPart = (typeof EFFICIENCY_PARTS)[number];

const STEPS = 160;
/** The curve is drawn this much beyond its points, to show how its error grows. */
const BEYOND = 1.25;
const USUAL_RANGE = [50, 3000];

function rowsOf(efficiency: Efficiency, part: EfficiencyPart): number[][] {
  if (part !== 'curve')
    return (efficiency.points ?? []).filter(([, , , isOutlier]) => Boolean(isOutlier) === (part === 'outliers'));
  const [low = 0, high = 0] = rangeOf(efficiency) ?? USUAL_RANGE;
  return Array.from(
    { length: STEPS + 1 },
    (_, step) => (low / BEYOND) * ((high / low) * BEYOND ** 2) ** (step / STEPS),
  ).flatMap((x) => {
    const value = isFarOutside(efficiency, x) ? null : efficiencyAt(efficiency, x);
    return value ? [[x, ...value]] : [];
  });
}

export function efficiencyGraph(efficiency: Efficiency | null, part: EfficiencyPart, name: string): Graph {
  if (!efficiency) throw new UserError(`${name} has no efficiency: fit one with EFFICIENCY`);
  const rows = rowsOf(efficiency, part);
  const [xs, ys, errors] = [0, 1, 2].map((column) => rows.map((row) => row[column] ?? 0)) as [
    number[],
    number[],
    number[],
  ];
  return {
    ...{ type: 'graph', title: `Efficiency of ${name}`, comments: [] },
    x: { label: efficiency.against === 'energy' ? 'Energy (keV)' : 'Channel', values: xs, errors: null },
    y: { label: 'Efficiency', values: ys, errors: { minus: errors, plus: errors } },
  };
}
