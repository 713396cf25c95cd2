// The tables of fits, searches and calibrations. `centroid` is in channels and `area` in counts, under those fixed names.
import { BUDGET, type Budget, type NuclideActivity } from '../../analysis/results/activity.js';
import { namedCandidate } from '../../analysis/results/identification.js';
import type { CalibrationFacts, CalibrationResults } from '../../analysis/results/calibration.js';
import type { PeakRow } from '../../analysis/results/identification.js';
import type { FitTable } from '../../analysis/results/fit-list.js';
import { type CalibratedFields, type FitResults, mainArea, type PeakFields } from '../../analysis/results/fit.js';
import type { PeakResults } from '../../analysis/results/peaks.js';
import { type Columns, type DataTable, fields, joinedTables, tableOf, withError } from '../../common/data-table.js';
import type { Measured } from '../../common/measured.js';
import { unitColumns } from './unit-columns.js';
import type { ViewTables } from './view-tables.js';

type Peak = Record<keyof PeakRow, Measured | null>;
type WidePeak = Peak & CalibratedFields & { fwhm: Measured | null };

const PEAK_COLUMNS: Columns<Peak> = {
  ...withError('centroid', ({ centroid }: Peak) => centroid),
  ...withError('energy_kev', ({ energy }: Peak) => energy),
  ...withError('area', ({ area }: Peak) => area),
};

const WIDE_PEAK_COLUMNS: Columns<WidePeak> = {
  ...PEAK_COLUMNS,
  ...withError('fwhm_channels', ({ fwhm }: WidePeak) => fwhm),
  ...withError('fwhm_kev', ({ fwhm_kev }: WidePeak) => fwhm_kev),
  ...withError('corrected_area', ({ corrected_area }: WidePeak) => corrected_area),
};

/** Fields that are pairs, and whose names will do as headings. */
function pairs<Name extends string>(...names: Name[]): Columns<Record<Name, Measured | null>> {
  return Object.fromEntries(
    names.flatMap((name) => Object.entries(withError(name, (row: Record<Name, Measured | null>) => row[name]))),
  );
}

/** Only a table with a Lorentzian or a Voigt line has these. */
function voigtColumns(peaks: readonly PeakFields[]): Columns<PeakFields> {
  if (!peaks.some(({ lorentz_fwhm }) => lorentz_fwhm)) return {};
  return {
    ...withError('gauss_fwhm_channels', ({ gauss_fwhm }: PeakFields) => gauss_fwhm),
    ...withError('gauss_fwhm_kev', ({ gauss_fwhm_kev }: PeakFields) => gauss_fwhm_kev),
    ...withError('lorentz_fwhm_channels', ({ lorentz_fwhm }: PeakFields) => lorentz_fwhm),
    ...withError('lorentz_fwhm_kev', ({ lorentz_fwhm_kev }: PeakFields) => lorentz_fwhm_kev),
  };
}

/** What was left out has a row too, with only its reason, so that a spreadsheet shows the gap. */
function tableOfFits({ fits, left_out: leftOut }: FitTable): DataTable {
  const peaks = fits.flatMap((fit) => fit.peaks.map((peak, index) => ({ ...fit, ...peak, peak: index + 1 })));
  type Row = (typeof peaks)[number];
  const { headings, rows } = tableOf<Row>(peaks, {
    ...fields('name'),
    fit: ({ number }) => number,
    ...fields('peak'),
    ...WIDE_PEAK_COLUMNS,
    ...pairs('intensity'),
    ...fields('shape', 'chi2', 'dof', 'refitted', 'trouble'),
    warnings: ({ warnings }) => warnings.join('. '),
    ...voigtColumns(peaks),
  });
  const gaps = leftOut.map(({ name, number, reason }) => {
    const cells: Record<string, string | number | null> = { name, fit: number, trouble: `left out: ${reason}` };
    return headings.map((heading) => cells[heading] ?? null);
  });
  return { headings, rows: [...rows, ...gaps] };
}

export const analysisTables: ViewTables<keyof (FitResults & PeakResults & CalibrationResults) | 'fits'> = {
  fits: tableOfFits,
  fit: ({ name, peaks, chi2, dof, shape }) =>
    tableOf(peaks, {
      name: () => name,
      ...WIDE_PEAK_COLUMNS,
      shape: () => shape,
      chi2: () => chi2,
      dof: () => dof,
      ...fields('trouble'),
      ...unitColumns(peaks),
      ...voigtColumns(peaks),
    }),
  peaks: ({ name, peaks }) =>
    tableOf(peaks, {
      name: () => name,
      ...WIDE_PEAK_COLUMNS,
      significance_sigma: ({ significance }) => significance,
      ...fields('doubtful', 'broad'),
      ...unitColumns(peaks),
    }),
  integral: ({ name, integrals }) =>
    tableOf(integrals, {
      name: () => name,
      first_channel: ({ region }) => region[0],
      last_channel: ({ region }) => region[1],
      ...WIDE_PEAK_COLUMNS,
      ...withError('gross_counts', ({ gross }: { gross: Measured }) => gross),
      ...withError('background_counts', ({ background }: { background: Measured }) => background),
      ...unitColumns(integrals),
    }),
  curveFit(result) {
    const main = mainArea(result.areas);
    const rows = Object.entries(result.parameters).map(([parameter, value]) => ({ ...result, parameter, value }));
    return tableOf(rows, {
      ...fields('name', 'formula', 'parameter'),
      ...pairs('value'),
      ...fields('rss', 'dof'),
      ...pairs('area', 'corrected_area'),
      area_under: () => main?.formula,
      area_from: () => main?.range?.[0],
      area_to: () => main?.range?.[1],
    });
  },
  calibrated({ name, points, unit }) {
    const suffix = unit.toLowerCase();
    type Point = (typeof points)[number];
    return tableOf(points, {
      name: () => name,
      ...fields('nuclide'),
      ...pairs('channel'),
      ...withError(`${suffix === 'kev' ? 'energy' : 'value'}_${suffix}`, ({ energy }: Point) => energy),
      ...withError(`residual_${suffix}`, ({ residual }: Point) => residual),
      ...withError('fwhm_kev', ({ fwhm }: Point) => fwhm),
    });
  },
  calibratedSet({ spectra }) {
    type Row = (typeof spectra)[number];
    const factsOf = (row: Row): CalibrationFacts | undefined => (row.error === null ? row : undefined);
    const term = (heading: string, power: number): Columns<Row> =>
      withError(heading, (row: Row) => {
        const [value, variance] = [row.calibration?.[power], factsOf(row)?.covariance?.[power]?.[power]];
        return value === undefined ? null : [value, variance === undefined ? null : Math.sqrt(variance)];
      });
    return tableOf(spectra, {
      ...fields('name'),
      ...term('offset_kev', 0),
      ...term('gain_kev_per_channel', 1),
      ...term('quadratic_kev_per_channel2', 2),
      ...term('cubic_kev_per_channel3', 3),
      lines: (row) => factsOf(row)?.points.length,
      rms_kev: (row) => factsOf(row)?.rms,
      ...withError('fwhm_kev', (row: Row) => factsOf(row)?.resolution?.fwhm),
      fwhm_at_kev: (row) => factsOf(row)?.resolution?.energy,
      failure: ({ error }) => error,
    });
  },
  matchedGains({ spectra }) {
    const rows = spectra.map((row) => ({ ...row, drift: row.error === null ? row : undefined }));
    type Row = (typeof rows)[number];
    return tableOf<Row>(rows, {
      ...fields('name'),
      runs: ({ runs }) => runs.join(', '),
      ...fields('detector'),
      ...withError('drift_percent', ({ drift }: Row) => drift?.drift_percent),
      ...withError('shift_channels', ({ drift }: Row) => drift?.shift),
      ...Object.fromEntries(
        (['shift_held', 'lines', 'chi2', 'dof', 'width_ratio'] as const).map((name) => [
          name,
          ({ drift }: Row) => drift?.[name],
        ]),
      ),
      failure: ({ error }) => error,
    });
  },
  beta({ spectra, beta, energy }) {
    type Row = (typeof spectra)[number];
    return tableOf<Row>(spectra, {
      ...fields('name', 'detector'),
      theta_deg: ({ theta }) => theta,
      ...withError('energy_kev', (row: Row) => row.energy),
      ...withError('residual_kev', ({ residual }: Row) => residual),
      ...fields('expected_kev', 'status'),
      ...withError('beta', () => beta),
      ...withError('rest_energy_kev', () => energy),
    });
  },
  dco: ({ name, gate_kev: gateKev, lines }) =>
    tableOf<(typeof lines)[number]>(lines, {
      name: () => name,
      gate_kev: () => gateKev,
      ...fields('energy_kev'),
      ...pairs('ratio', 'area_x', 'area_y', 'efficiency_factor'),
      remarks: ({ remarks }) => remarks.join('; '),
      failure: ({ error }) => error,
    }),
  distribution: ({ line_kev: kev, a2, a4, a4_held: isHeld, covariance, spectra }) =>
    tableOf<(typeof spectra)[number]>(spectra, {
      ...fields('name'),
      energy_kev: () => kev,
      theta_deg: ({ theta }) => theta,
      ...fields('p2', 'p4'),
      ...pairs('area', 'efficiency', 'w'),
      ...fields('fitted'),
      ...withError('a2', () => a2),
      ...withError('a4', () => a4),
      a2_a4_covariance: () => covariance[0]?.[1],
      a4_held: () => isHeld,
      remarks: ({ remarks }) => remarks.join('; '),
    }),
  efficiencyFit({ name, efficiency, relative, points }) {
    type Point = (typeof points)[number];
    return tableOf(points, {
      name: () => name,
      ...fields('nuclide'),
      [efficiency.against === 'energy' ? 'energy_kev' : 'channel']: ({ x }: Point) => x[0],
      ...pairs('efficiency', 'fitted'),
      ...withError('residual_fraction', ({ residual }: Point) => residual),
      ...fields('outlier'),
      relative: () => relative,
      summing_factor: ({ summing }: Point) => summing,
    });
  },
  efficiencyValues: ({ name, against, values }) =>
    tableOf(values, {
      name: () => name,
      [against === 'energy' ? 'energy_kev' : 'channel']: ({ x }: { x: number }) => x,
      ...pairs('efficiency'),
      ...fields('extrapolated'),
    }),
  activities: ({ name, at, nuclides }) =>
    tableOf(nuclides, {
      name: () => name,
      ...fields('nuclide', 'detected'),
      ...pairs('activity_bq'),
      ...fields('decision_threshold_bq', 'detection_limit_bq'),
      reference_time: () => at,
      ...fields('half_life_days', 'decays_with'),
      ...Object.fromEntries(
        (Object.keys(BUDGET) as (keyof Budget)[]).map((source) => [
          `${source}_error_bq`,
          ({ budget }: NuclideActivity) => budget?.[source],
        ]),
      ),
      ...fields('remark'),
    }),
  identified: ({ name, peaks }) =>
    tableOf(peaks, {
      name: () => name,
      ...PEAK_COLUMNS,
      ...pairs('corrected_area'),
      ...fields('label'),
      verdict: (peak) => namedCandidate(peak)?.verdict,
      line_kev: (peak) => namedCandidate(peak)?.energy,
      escape_of_kev: ({ escape }) => escape?.parent[0],
      candidates: ({ candidates }) => candidates.map(({ nuclide, verdict }) => `${nuclide} ${verdict}`).join(' | '),
      source: ({ cause }) => cause?.source,
      from_kev: ({ cause }) => cause?.from.map((kev) => kev.toFixed(2)).join(' + '),
    }),
  escapes: ({ name, escapes }) =>
    tableOf(escapes, {
      name: () => name,
      ...PEAK_COLUMNS,
      ...fields('kind'),
      ...withError('parent_kev', ({ parent }: { parent: Measured }) => parent),
      ...pairs('ratio'),
    }),
  peakToTotal: ({ name, peaks, ...whole }) =>
    joinedTables({
      peak: tableOf(peaks, { name: () => name, ...PEAK_COLUMNS }),
      all: tableOf([whole], {
        name: () => name,
        ...pairs('area', 'ratio'),
        ...withError('total_counts', () => whole.total),
        first_channel: ({ range }) => range[0],
        last_channel: ({ range }) => range[1],
      }),
    }),
  gammaLines: ({ lines }) =>
    tableOf(lines, {
      ...fields('nuclide'),
      ...withError('energy_kev', ({ energy }: { energy: Measured }) => energy),
      ...withError('photons_per_decay', ({ intensity }: { intensity: Measured }) => intensity),
      ...fields('half_life_days', 'x_ray'),
    }),
};
