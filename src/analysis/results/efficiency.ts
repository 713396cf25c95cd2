import type { Measured } from '../../common/measured.js';
import { counted } from '../../common/words.js';
import type { Efficiency } from '../../spectra/items.js';
import { inPercent, pullOf, show, type Stored, type TablesOf } from './result-table.js';

export interface EfficiencyPoint {
  x: Measured;
  efficiency: Measured;
  fitted: Measured | null;
  /** How far the curve is above the point, as a fraction. */
  residual: Measured;
  /** It lies far from its neighbours, and the curve does not use it. */
  outlier: boolean;
  nuclide: string | null;
}

export interface EfficiencyResults {
  efficiencyFit: {
    name: string;
    efficiency: Efficiency;
    relative: boolean;
    chi2: number;
    dof: number;
    points: EfficiencyPoint[];
  } & Stored;
  peakToTotal: {
    name: string;
    range: [number, number];
    peaks: { centroid: Measured; energy: Measured | null; area: Measured }[];
  } & Record<'area' | 'total' | 'ratio', Measured>;
}

export const EFFICIENCY_TABLES: TablesOf<EfficiencyResults> = {
  efficiencyFit: ({ name, efficiency, relative, chi2, dof, points, message }) => ({
    title: `${relative ? 'Relative efficiency' : 'Efficiency'} of ${name}`,
    above: [
      `${efficiency.form === 'spline' ? `Spline of ${efficiency.knots.length} knots` : "RadWare's function"}, chi-squared ${chi2.toFixed(1)} on ${Number(dof.toFixed(1))} degrees of freedom`,
      ...(efficiency.scaleError > 0
        ? [`The curve's errors include ${Number((100 * efficiency.scaleError).toPrecision(3))}% on its scale`]
        : []),
      ...points
        .filter(({ outlier }) => outlier)
        .map(({ x }) => `The point at ${Number(x[0].toFixed(2))} is far from its neighbours, and is left out`),
    ],
    rows: [
      ['Nuclide', efficiency.against === 'energy' ? 'keV' : 'Channel', 'Point', 'Curve', 'Off by %'],
      ...points.map((each) => [
        each.nuclide ?? '',
        show([Number(each.x[0].toFixed(2)), 0]),
        show(each.efficiency),
        show(each.fitted),
        inPercent(each.residual),
      ]),
    ],
    pulls: points.map(pullOf),
    below: [message],
  }),
  peakToTotal: ({ name, range, peaks, area, total, ratio }) => ({
    title: `Peak-to-total of ${name}: ${show(ratio)}`,
    above: [
      `${show(area)} counts in ${counted(peaks.length, 'peak')}, of ${show(total)} in channels ${range.join('-')}`,
    ],
    rows: [['Channel', 'keV', 'Area'], ...peaks.map((peak) => [peak.centroid, peak.energy, peak.area].map(show))],
    below: [],
  }),
};
