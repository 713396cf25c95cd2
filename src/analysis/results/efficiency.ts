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
  /** The factor by which summing changed the line's area. `efficiency` is corrected for it. */
  summing: number | null;
}

export interface EfficiencyResults {
  efficiencyFit: {
    name: string;
    efficiency: Efficiency;
    relative: boolean;
    chi2: number;
    dof: number;
    points: EfficiencyPoint[];
    /** The total efficiency over the peak efficiency at 662 keV, if the data fix it. */
    total_over_peak: Measured | null;
    remarks: string[];
  } & Stored;
  efficiencyValues: {
    name: string;
    against: Efficiency['against'];
    /** An efficiency is null where the curve says too little. */
    values: { x: number; efficiency: Measured | null; extrapolated: boolean }[];
  };
  peakToTotal: {
    name: string;
    range: [number, number];
    /** For a single peak: its energy, and its part of all the counts down to 0 keV. */
    from_zero: { energy: number; ratio: Measured } | null;
    peaks: { centroid: Measured; energy: Measured | null; area: Measured }[];
  } & Record<'area' | 'total' | 'ratio', Measured>;
}

export const EFFICIENCY_TABLES: TablesOf<EfficiencyResults> = {
  efficiencyFit: ({ name, efficiency, relative, chi2, dof, points, remarks, message }) => ({
    title: `${relative ? 'Relative efficiency' : 'Efficiency'} of ${name}`,
    above: [
      `${efficiency.form === 'spline' ? `Spline of ${efficiency.knots.length} knots` : "RadWare's function"}, chi-squared ${chi2.toFixed(1)} on ${Number(dof.toFixed(1))} degrees of freedom`,
      ...(efficiency.scaleError > 0
        ? [`The curve's errors include ${Number((100 * efficiency.scaleError).toPrecision(3))}% on its scale`]
        : []),
      ...points
        .filter(({ outlier }) => outlier)
        .map(({ x }) => `The point at ${Number(x[0].toFixed(2))} is far from its neighbours, and is left out`),
      ...remarks,
    ],
    rows: [
      ['Nuclide', efficiency.against === 'energy' ? 'keV' : 'Channel', 'Summing', 'Point', 'Curve', 'Off by %'],
      ...points.map((each) => [
        each.nuclide ?? '',
        show([Number(each.x[0].toFixed(2)), 0]),
        each.summing?.toFixed(3) ?? '',
        show(each.efficiency),
        show(each.fitted),
        inPercent(each.residual),
      ]),
    ],
    pulls: points.map(pullOf),
    below: [message],
  }),
  efficiencyValues: ({ name, against, values }) => ({
    title: `Efficiency of ${name}`,
    above: [],
    rows: [
      [against === 'energy' ? 'keV' : 'Channel', 'Efficiency', 'Remark'],
      ...values.map(({ x, efficiency, extrapolated }) => [
        show([x, 0]),
        show(efficiency),
        efficiency ? (extrapolated ? 'extrapolated' : '') : "too far outside the curve's points",
      ]),
    ],
    below: [],
  }),
  peakToTotal: ({ name, range, peaks, area, total, ratio, from_zero: whole }) => ({
    title: `Peak-to-total of ${name}: ${show(ratio)}`,
    above: [
      `${show(area)} counts in ${counted(peaks.length, 'peak')}, of ${show(total)} in channels ${range.join('-')}`,
      ...(whole
        ? [
            `With the counts extrapolated down to 0 keV, you can give EFFICIENCY peak_to_total=${whole.energy.toFixed(1)}:${show(whole.ratio)}`,
          ]
        : []),
    ],
    rows: [['Channel', 'keV', 'Area'], ...peaks.map((peak) => [peak.centroid, peak.energy, peak.area].map(show))],
    below: [],
  }),
};
