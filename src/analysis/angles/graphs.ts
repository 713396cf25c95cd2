// The results of DCO and ANGLES as graphs, for a box or a figure.
import type { Measured } from '../../common/measured.js';
import type { Graph } from '../../spectra/items.js';
import type { AngleResults } from '../results/angles.js';
import { legendre2, legendre4 } from './legendre.js';

function graphOf(
  labels: [x: string, y: string],
  points: readonly (readonly [number, Measured])[],
): Omit<Graph, 'title' | 'comments'> {
  const sorted = points.toSorted(([a], [b]) => a - b);
  const errors = sorted.map(([, [, error]]) => error);
  return {
    type: 'graph',
    x: { label: labels[0], values: sorted.map(([x]) => x), errors: null },
    y: { label: labels[1], values: sorted.map(([, [y]]) => y), errors: { minus: errors, plus: errors } },
  };
}

export const dcoGraph = ({ lines }: AngleResults['dco']): ReturnType<typeof graphOf> =>
  graphOf(
    ['Energy (keV)', 'DCO ratio'],
    lines.flatMap(({ energy_kev: kev, ratio }) => (ratio ? [[kev, ratio] as const] : [])),
  );

export const distributionGraph = ({ spectra }: AngleResults['distribution']): ReturnType<typeof graphOf> =>
  graphOf(
    ['Angle to the beam (degrees)', 'W'],
    spectra.map(({ theta, w }) => [theta, w] as const),
  );

/** At each whole degree of the laboratory from 0 to 180. */
export function distributionCurve({ a2: [a2], a4: [a4], beta }: AngleResults['distribution']): number[] {
  return Array.from({ length: 181 }, (_, degrees) => {
    const seen = Math.cos((degrees * Math.PI) / 180);
    const cosine = (seen - beta) / (1 - beta * seen);
    return 1 + a2 * legendre2(cosine) + a4 * legendre4(cosine);
  });
}
