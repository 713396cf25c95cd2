import { groupBy } from '../../common/collections.js';
import { counted, listed } from '../../common/words.js';
import { ACTIVITY_TABLES } from './activity.js';
import { ALIGNMENT_TABLES } from './alignment.js';
import { ANGLE_TABLES } from './angles.js';
import type { CalibrationFacts, CalibrationResults, DetectorRow } from './calibration.js';
import { EFFICIENCY_TABLES } from './efficiency.js';
import { IDENTIFICATION_TABLES } from './identification.js';
import { LINES_TABLES } from './lines.js';
import { gainsText, pullOf, show, type TablesOf, withinFolder } from './result-table.js';

function coefficientsOf({ calibration, covariance }: CalibrationFacts): string[] {
  return calibration.map((value, power) => show([value, Math.sqrt(covariance?.[power]?.[power] ?? 0)]));
}

function formulaOf(facts: CalibrationFacts): string {
  const terms = coefficientsOf(facts).map((text, power) => text + (['', ' x'][power] ?? ` x^${power}`));
  return `${facts.unit} = ${terms.join(' + ').replaceAll('+ -', '- ')}`;
}

function qualityOf({ chi2, dof, rms, unit, covariance }: CalibrationFacts): string {
  if (dof === 0) return `No point is left over to check the calibration${covariance ? '' : ', and it has no errors'}`;
  const fit = chi2 === null ? 'Errors from the scatter' : `Chi-squared ${chi2.toFixed(1)}`;
  return `${fit} on ${counted(dof, 'degree')} of freedom, rms residual ${Number(rms.toPrecision(2))} ${unit}`;
}

function reachOf({ points, unit, extrapolated }: CalibrationFacts): string[] {
  const top = Math.max(...points.map(({ energy }) => energy[0]));
  return extrapolated
    ? [`Most of the range lies beyond the last point, at ${Number(top.toPrecision(4))} ${unit}, and is extrapolated`]
    : [];
}

const WHY_UNSEEN = {
  absent: 'Not seen',
  hidden: 'Not seen, as hidden by another peak',
  outside: 'Not seen, as out of range',
};

/** The lines of a nuclide that is wholly absent are not listed one by one. */
function unseenOf({ not_seen: lines, nuclides_not_seen: nuclides }: CalibrationFacts): string[] {
  const told = lines.filter(({ nuclide, reason }) => reason !== 'absent' || !nuclides.includes(nuclide));
  const byReason = Object.entries(WHY_UNSEEN).flatMap(([why, words]) => {
    const own = groupBy(
      told.filter(({ reason }) => reason === why),
      ({ nuclide }) => nuclide,
    );
    const parts = [...own].map(
      ([nuclide, each]) => `${nuclide} ${each.map(({ energy }) => energy.toFixed(1)).join(', ')}`,
    );
    return parts.length > 0 ? [`${words}: ${parts.join('; ')} keV`] : [];
  });
  return [...(nuclides.length > 0 ? [`Nothing was seen of ${listed(nuclides, 'or')}`] : []), ...byReason];
}

/** Those that no detector of a set saw. */
function unseenByAll(spectra: readonly DetectorRow[]): string[] {
  const [first = [], ...others] = spectra.flatMap((row) => (row.error === null ? [row.nuclides_not_seen] : []));
  const nuclides = first.filter((nuclide) => others.every((other) => other.includes(nuclide)));
  return nuclides.length > 0 ? [`No spectrum shows anything of ${listed(nuclides, 'or')}`] : [];
}

export const TABLES: TablesOf<CalibrationResults> = {
  ...ACTIVITY_TABLES,
  ...ALIGNMENT_TABLES,
  ...ANGLE_TABLES,
  ...EFFICIENCY_TABLES,
  ...IDENTIFICATION_TABLES,
  ...LINES_TABLES,
  calibrated: (result) => ({
    title: `Calibration of ${result.name}`,
    above: [formulaOf(result), qualityOf(result), ...reachOf(result), ...unseenOf(result)],
    rows: [
      ['Nuclide', 'Channel', result.unit, 'FWHM', 'Fit - given'],
      ...result.points.map(({ emitter, channel, energy, fwhm, residual }) => [
        emitter ?? '',
        ...[channel, energy, fwhm, residual].map(show),
      ]),
    ],
    pulls: result.dof > 0 ? result.points.map(pullOf) : undefined,
    below: [result.message, ...gainsText(result.gains)],
  }),
  calibratedSet: ({ sources, spectra, failed, message, gains }) => ({
    title: `Calibration with ${sources.join(', ')}: ${spectra.length - failed} of ${spectra.length} done`,
    above: unseenByAll(spectra),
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
    below: [message, ...gainsText(gains)],
  }),
};
