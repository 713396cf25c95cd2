// Each result in words and cells, for the screen and the journal alike.
import { formatMeasured, type Measured } from '../../common/measured.js';
import { counted } from '../../common/words.js';
import { folderOf } from '../../spectra/database/names.js';
import type { CalibrationFacts, CalibrationResults, IdentifiedPeak } from './calibration.js';

export interface ResultTable {
  title: string;
  above: string[];
  /** The first is the heading. */
  rows: string[][];
  /** For each row below the heading, its residual in standard errors. */
  pulls?: number[];
  /** Why a row has nothing but its first cell. */
  failures?: (string | null)[];
  below: string[];
}

const show = (measured: Measured | null): string => (measured ? formatMeasured(measured) : '');
const inPercent = ([value, error]: Measured): string => show([100 * value, 100 * error]);
const pullOf = ({ residual: [miss, error] }: { residual: Measured }): number => (error > 0 ? miss / error : 0);

function coefficientsOf({ calibration, covariance }: CalibrationFacts): string[] {
  return calibration.map((value, power) => show([value, Math.sqrt(covariance?.[power]?.[power] ?? 0)]));
}

function formulaOf(facts: CalibrationFacts): string {
  const terms = coefficientsOf(facts).map((text, power) => text + (['', ' x'][power] ?? ` x^${power}`));
  return `${facts.unit} = ${terms.join(' + ').replaceAll('+ -', '- ')}`;
}

function qualityOf({ chi2, dof, rms, unit, covariance }: CalibrationFacts): string {
  if (dof === 0) return `No point is left over to check it${covariance ? '' : ', and it has no errors'}`;
  const fit = chi2 === null ? 'Errors from the scatter' : `Chi-squared ${chi2.toFixed(1)}`;
  return `${fit} on ${counted(dof, 'degree')} of freedom, rms residual ${Number(rms.toPrecision(2))} ${unit}`;
}

function reachOf({ points, unit, extrapolated }: CalibrationFacts): string[] {
  const top = Math.max(...points.map(({ energy }) => energy[0]));
  return extrapolated
    ? [`Most of the range lies beyond the last point, at ${Number(top.toPrecision(4))} ${unit}, and is extrapolated`]
    : [];
}

/** Without the directory, if all are in the same one. */
function withinFolder(name: string, all: readonly { name: string }[]): string {
  const folder = folderOf(name);
  return all.every((other) => folderOf(other.name) === folder) ? name.slice(folder.length) : name;
}

function explained({ label, escape, candidates }: IdentifiedPeak): [string, string] {
  const likely = candidates.filter(({ verdict }) => verdict !== 'unlikely');
  const [best] = candidates;
  const others = [...new Set(likely.map(({ nuclide }) => nuclide))].filter((nuclide) => nuclide !== label);
  const also = others.length > 0 ? [`or ${others.join(', ')}`] : [];
  if (escape && label?.endsWith('escape')) return [label, [`of ${escape.parent[0].toFixed(1)}`, ...also].join('; ')];
  if (!best || label === 'annihilation') return [label ?? '', also.join()];
  if (label === null) return ['', `not ${best.nuclide}: no ${best.missing[0]?.toFixed(1) ?? ''}`];
  const support = best.seen.length > 0 ? `with ${counted(best.seen.length, 'more line')}` : 'by energy alone';
  return [`${label}${best.verdict === 'possible' ? '?' : ''} ${best.energy.toFixed(2)}`, [support, ...also].join('; ')];
}

export const TABLES: { [Name in keyof CalibrationResults]: (result: CalibrationResults[Name]) => ResultTable } = {
  calibrated: (result) => ({
    title: `Calibration of ${result.name}`,
    above: [formulaOf(result), qualityOf(result), ...reachOf(result)],
    rows: [
      ['Nuclide', 'Channel', result.unit, 'FWHM', 'Fit - given'],
      ...result.points.map(({ nuclide, channel, energy, fwhm, residual }) => [
        nuclide ?? '',
        ...[channel, energy, fwhm, residual].map(show),
      ]),
    ],
    pulls: result.dof > 0 ? result.points.map(pullOf) : undefined,
    below: [result.message],
  }),
  calibratedSet: ({ sources, spectra, failed, message }) => ({
    title: `Calibration with ${sources.join(', ')}: ${spectra.length - failed} of ${spectra.length} done`,
    above: [],
    rows: [
      ['Spectrum', 'Offset', 'keV a channel', 'Order', 'Lines', 'rms', 'FWHM', 'at keV'],
      ...spectra.map((row) => {
        const name = withinFolder(row.name, spectra);
        if (row.error !== null) return [name];
        const { order, points, rms, resolution } = row;
        const width = resolution ? [show(resolution.fwhm), resolution.energy.toFixed(0)] : [];
        return [name, ...coefficientsOf(row).slice(0, 2), `${order}`, `${points.length}`, rms.toFixed(3), ...width];
      }),
    ],
    failures: spectra.map(({ error }) => error),
    below: [message],
  }),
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
  identified: ({ name, nuclides, peaks }) => ({
    title: `${counted(peaks.length, 'peak')} in ${name}`,
    above: [
      nuclides.length > 0 ? `Confirmed: ${nuclides.join(', ')}` : 'No nuclide is confirmed by more than one line',
    ],
    rows: [
      ['keV', 'Area', 'Corrected', 'Line', 'Evidence'],
      ...peaks.map((peak) => [...[peak.energy, peak.area, peak.corrected_area].map(show), ...explained(peak)]),
    ],
    below: [],
  }),
  escapes: ({ name, escapes }) => ({
    title: `${counted(escapes.length, 'escape peak')} in ${name}`,
    above: [],
    rows: [
      ['keV', 'Area', 'Escape', 'Of keV', 'Over its parent'],
      ...escapes.map(({ energy, area, kind, parent, ratio }) => [
        show(energy),
        show(area),
        kind,
        show(parent),
        show(ratio),
      ]),
    ],
    below: [],
  }),
  peakToTotal: ({ name, range, peaks, area, total, ratio }) => ({
    title: `Peak-to-total of ${name}: ${show(ratio)}`,
    above: [
      `${show(area)} counts in ${counted(peaks.length, 'peak')}, of ${show(total)} in channels ${range.join('-')}`,
    ],
    rows: [['Channel', 'keV', 'Area'], ...peaks.map((peak) => [peak.centroid, peak.energy, peak.area].map(show))],
    below: [],
  }),
  gammaLines: ({ lines }) => ({
    title: counted(lines.length, 'line'),
    above: [],
    rows: [
      ['Nuclide', 'keV', 'Per 100 decays', 'Half-life (days)'],
      ...lines.map((line) => [
        line.nuclide,
        show(line.energy),
        inPercent(line.intensity),
        line.half_life_days === null ? '' : String(Number(line.half_life_days.toPrecision(6))),
      ]),
    ],
    below: ["The standard figures are the IAEA's recommended decay data"],
  }),
};
