import type { Measured } from '../../common/measured.js';
import { counted } from '../../common/words.js';
import { halfLifeText } from '../../nuclides/lines.js';
import { inPercent, show, type TablesOf } from './result-table.js';

export interface LineRow {
  nuclide: string;
  energy: Measured;
  /** Photons per decay. */
  intensity: Measured;
  half_life_days: number | null;
  x_ray: boolean;
}

export interface LinesResults {
  gammaLines: {
    lines: LineRow[];
    /** The descendants whose lines are listed too, with their decays for each decay of the nuclide that was named. */
    progeny: { nuclide: string; of: string; ratio: number }[];
    common_only: boolean;
  };
}

export const LINES_TABLES: TablesOf<LinesResults> = {
  gammaLines: ({ lines, progeny, common_only: isCommonOnly }) => ({
    title: `${counted(lines.length, 'line')}${isCommonOnly ? ' of common nuclides' : ''}`,
    above: progeny
      .filter(({ ratio }) => Math.abs(ratio - 1) > 0.02)
      .map(({ nuclide, of, ratio }) => `${nuclide} has ${(100 * ratio).toPrecision(3)} decays for each 100 of ${of}`),
    rows: [
      ['Nuclide', 'keV', 'Per 100 decays', 'Half-life', 'Kind'],
      ...lines.map((line) => [
        line.nuclide,
        show(line.energy),
        inPercent(line.intensity),
        line.half_life_days === null ? '' : halfLifeText(line.half_life_days),
        line.x_ray ? 'X-ray' : '',
      ]),
    ],
    below: ["The figures are from ENSDF, NUBASE2020 and the IAEA's decay data standards"],
  }),
};
