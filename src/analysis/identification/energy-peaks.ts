import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { inKev, risesOver } from '../../spectra/calibration.js';
import { calibratedPeak } from '../fitting/calibrated.js';
import type { Calibration, Spectrum } from '../../spectra/items.js';
import type { Measured } from '../../common/measured.js';
import { channelsOf } from '../../spectra/spectrum.js';
import type { EnergyPeak } from './escapes.js';

/** In channels and counts, as a search or a fit gives it. */
export interface Peak {
  centroid: Measured;
  fwhm: Measured;
  area: Measured;
  /** Weak enough that it may be noise. */
  doubtful?: boolean;
}

/** The calibration of x in keV, for work that cannot do without one. */
export function energyScaleOf({ axes }: Spectrum, name = 'The spectrum'): Calibration {
  const calibration = inKev(at(axes, 0).calibration);
  if (calibration && risesOver(calibration, channelsOf(at(axes, 0)))) return calibration;
  throw new UserError(
    `${name} has no usable energy calibration: CALIBRATE it first. If it is a foreign file, add out= and use that copy`,
  );
}

export function inEnergy(calibration: Calibration, peak: Peak): EnergyPeak {
  const { energy, fwhmKev } = calibratedPeak({ first: 0, length: 1, calibration, efficiency: null }, peak);
  if (!energy || !fwhmKev) throw new UserError(`A calibration in ${calibration.unit} gives no energies`);
  return { energyKev: energy, fwhmKev: fwhmKev[0], area: peak.area };
}
