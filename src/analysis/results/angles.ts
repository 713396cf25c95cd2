// The results of DCO and ANGLES.
import { at } from '../../common/collections.js';
import type { Measured } from '../../common/measured.js';
import { counted, listed } from '../../common/words.js';
import { show, type TablesOf, withinFolder } from './result-table.js';

export interface DcoGateFacts {
  /** The axis that the gate is on. */
  axis: 'x' | 'y';
  energy_kev: number;
  channels: [number, number];
  range_kev: [number, number];
  /** The part of its line that the gate holds. */
  fraction: number;
  /** The other lines that remain in it, and those whose tails have been taken off. */
  contaminants: { energy_kev: number; share: number }[];
  subtracted_kev: number[];
}

export interface DcoLine {
  energy_kev: number;
  /** Along x with the gate on y, and the reverse. */
  area_x: Measured | null;
  area_y: Measured | null;
  /** What the ratio has been multiplied by. */
  efficiency_factor: Measured | null;
  ratio: Measured | null;
  remarks: string[];
  /** Why there is no ratio. */
  error: string | null;
}

export interface RingRow {
  name: string;
  theta: number;
  /** Its mean Legendre terms in the emitter's frame. */
  p2: number;
  p4: number;
  area: Measured;
  efficiency: Measured;
  /** The corrected yield over A0. */
  w: Measured;
  fitted: number;
  remarks: string[];
}

export interface Distribution {
  line_kev: number;
  /** On the scale of the area over the efficiency. */
  a0: Measured;
  a2: Measured;
  a4: Measured;
  /** Of a2 and a4. */
  covariance: number[][];
  a4_held: boolean;
  chi2: number;
  dof: number;
  spectra: RingRow[];
  warnings: string[];
}

export interface AngleResults {
  dco: {
    name: string;
    gate_kev: number;
    /** On x, and on y. */
    gates: DcoGateFacts[];
    efficiency_from: 'curves' | 'source' | null;
    lines: DcoLine[];
    warnings: string[];
  };
  distribution: Distribution & { beta: number; efficiency_from: keyof typeof EFFICIENCY_FROM };
}

const EFFICIENCY_FROM = {
  curves: 'the stored curves',
  source: 'the source run',
  isotropic: 'the isotropic line',
  equal: 'equal detectors',
};

/** Short enough to stand under a plot. */
export function distributionLines(result: AngleResults['distribution']): string[] {
  const { a2, a4, a4_held: isHeld, covariance, chi2, dof } = result;
  const correlation = at(at(covariance, 0), 1) / (a2[1] * a4[1]);
  const second = isHeld ? 'a4 held at 0' : `a4 = ${show(a4)}, correlation ${correlation.toFixed(2)}`;
  return [
    `a2 = ${show(a2)}, ${second}`,
    ...(dof > 0 ? [`Chi-squared ${chi2.toFixed(1)} on ${counted(dof, 'degree')} of freedom`] : []),
  ];
}

const gateText = ({ axis, range_kev: range }: DcoGateFacts): string =>
  `${range.map((kev) => kev.toFixed(1)).join('-')} keV on ${axis}`;

function subtractedText(gates: readonly DcoGateFacts[]): string[] {
  const all = new Set(gates.flatMap(({ subtracted_kev: lines }) => lines.map((kev) => kev.toFixed(0))));
  return all.size > 0 ? [`What the gates let in from ${listed([...all], 'and')} keV is also subtracted`] : [];
}

export const ANGLE_TABLES: TablesOf<AngleResults> = {
  dco: ({ name, gate_kev: kev, gates, efficiency_from: from, lines, warnings }) => ({
    title: `DCO ratios in ${name}, gate ${kev.toFixed(1)} keV`,
    above: [
      `Gates ${gates.map(gateText).join(' and ')}, less their background`,
      ...subtractedText(gates),
      `The ratio is x over y${from ? `, with efficiencies from ${EFFICIENCY_FROM[from]}` : ''}`,
    ],
    rows: [
      ['Line', 'Area on x', 'Area on y', 'Eff. factor', 'Ratio', 'Remark'],
      ...lines.map(({ energy_kev: energy, area_x: x, area_y: y, efficiency_factor: factor, ratio, remarks }) => [
        energy.toFixed(1).padStart(6),
        ...(ratio ? [show(x), show(y), from ? show(factor) : '', show(ratio), remarks.join('; ')] : []),
      ]),
    ],
    failures: lines.map(({ error }) => error),
    below: warnings,
  }),
  distribution: (result) => {
    const { line_kev: kev, beta, efficiency_from: from, dof, spectra, warnings } = result;
    const remarks = new Set(spectra.flatMap((row) => row.remarks));
    return {
      title: `Angular distribution of the ${kev} keV line`,
      above: [
        ...distributionLines(result),
        `Efficiencies from ${EFFICIENCY_FROM[from]}, and an emitter ${beta ? `with beta = ${beta}` : 'at rest'}`,
        ...(remarks.size > 0 ? [`The line's area: ${[...remarks].join('; ')}`] : []),
      ],
      rows: [
        ['Spectrum', 'Theta', 'Area', 'Efficiency', 'W', 'Fit'],
        ...spectra.map(({ name, theta, area, efficiency, w, fitted }) => [
          ...[withinFolder(name, spectra), theta.toFixed(1), show(area), show(efficiency), show(w), fitted.toFixed(3)],
        ]),
      ],
      pulls: dof > 0 ? spectra.map(({ w, fitted }) => (w[0] - fitted) / w[1]) : undefined,
      below: warnings,
    };
  },
};
