import { MINUTE_MS } from '../../common/units.js';
import type { Pt100Config } from '../config/settings.js';
import type { Draft, Inputs } from './draft.js';
import type { Detector } from './state.js';
import { has, set, Status } from './status.js';

/** A shorted or open PT100 reads outside these. */
const PLAUSIBLE_K = { low: 60, high: 350 };
/** Keeps noise from raising the same alarm over and over. */
const ALARM_HYSTERESIS_K = 2;

/** Reads the detector's PT100, if it has one, into `kelvin`, TOO_WARM and WARN_PT100. */
export function watchTemperature({ settings }: Draft, detector: Detector, inputs: Inputs): void {
  const pt100 = pt100At(settings.pt100s, detector.config.position);
  const mv = pt100 ? inputs.millivolts(pt100) : null;
  detector.kelvin = null;
  if (!pt100) set(detector, Status.TOO_WARM | Status.WARN_PT100, false);
  if (!pt100 || mv === null) return;
  const kelvin = mv * pt100.kelvinPerMv + pt100.kelvinAtZeroMv;
  const plausible = kelvin >= PLAUSIBLE_K.low && kelvin <= PLAUSIBLE_K.high;
  const alarmAboveK = settings.pt100AlarmAboveK - (has(detector, Status.TOO_WARM) ? ALARM_HYSTERESIS_K : 0);
  if (plausible) detector.kelvin = kelvin;
  set(detector, Status.WARN_PT100, !plausible);
  set(detector, Status.TOO_WARM, plausible && kelvin > alarmAboveK);
}

/** A plain loop, as this runs for every detector in every step. */
function pt100At(pt100s: readonly Pt100Config[], position: number): Pt100Config | undefined {
  for (const pt100 of pt100s) if (pt100.position === position) return pt100;
  return undefined;
}

export function needsExtraFill({ settings, state }: Draft, detector: Detector): boolean {
  if (detector.kelvin === null || detector.kelvin <= settings.pt100FillAboveK) return false;
  // Beginning a fill clears alarms, and an OVERFULL is not for a thermometer to clear.
  if (has(detector, Status.OVERFULL)) return false;
  return state.time.monoMs - (detector.beganMonoMs ?? -Infinity) >= settings.pt100LeastIntervalMin * MINUTE_MS;
}
