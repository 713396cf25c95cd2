// The rows that CALIBRATE gives to the sorter's table.
import type { CalibrationFacts } from '../../../analysis/results/calibration.js';
import { describeError, UserError } from '../../../common/errors.js';
import { type GainRow, rawTermsOf } from '../../../sort/gain-rows.js';
import { gainAt } from '../../../spectra/calibration.js';
import type { Calibration } from '../../../spectra/items.js';
import type { Context } from '../../core/context.js';
import { type Numbered, rawChannelsIn } from './detector-numbers.js';
import { type GainFile, gainFile } from './gain-file.js';

export interface Calibrated extends Numbered {
  /** Null if it failed. */
  facts: CalibrationFacts | null;
}

/** A calibration is in doubt if it misses a point by three errors, and by half a FWHM or, with no width, two channels. */
function checkFollowsPoints(calibration: Calibration, { points, unit }: CalibrationFacts): void {
  for (const { channel, energy, fwhm, residual } of points) {
    const [miss, error] = [Math.abs(residual[0]), residual[1]];
    const hasErrors = channel[1] > 0 || energy[1] > 0;
    if (miss > (fwhm ? fwhm[0] / 2 : 2 * Math.abs(gainAt(calibration, channel[0]))) && (!hasErrors || miss > 3 * error))
      throw new UserError(
        `The calibration is in doubt, as it misses ${energy[0].toFixed(1)} ${unit} by ${miss.toPrecision(2)} ${unit}`,
      );
  }
}

function rowOf({ detector, spectrum, facts }: Calibrated): GainRow {
  if (!facts || typeof spectrum === 'string') throw new UserError('It could not be calibrated');
  const calibration: Calibration = {
    form: 'polynomial',
    coefficients: facts.calibration,
    covariance: null,
    unit: facts.unit,
  };
  const terms = rawTermsOf(calibration, rawChannelsIn(spectrum));
  checkFollowsPoints(calibration, facts);
  return { detector, run: null, terms };
}

export function calibratedGains(context: Context, name: string, all: readonly Calibrated[]): GainFile {
  const rows: GainRow[] = [];
  const leftOut: { name: string; detector: number; reason: string }[] = [];
  for (const each of all) {
    try {
      rows.push(rowOf(each));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      leftOut.push({ name: each.label, detector: each.detector, reason: describeError(error) });
    }
  }
  const [first] = leftOut;
  if (first && rows.length === 0)
    throw new UserError(`Nothing was stored, as ${name} would have no row. ${first.name}: ${first.reason}`);
  const file = gainFile(
    context,
    name,
    rows,
    leftOut.map(({ detector }) => ({ detector, run: null })),
  );
  return { ...file, written: { ...file.written, detectors: rows.map(({ detector }) => detector), left_out: leftOut } };
}
