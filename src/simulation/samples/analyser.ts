import type { Random } from '../../common/random.js';
import { chainOf } from '../../nuclides/chains.js';
import { nuclideNamed } from '../../nuclides/line-table.js';
import { polynomial } from '../../spectra/calibration.js';
import type { Spectrum } from '../../spectra/items.js';
import { newSpectrum } from '../../spectra/spectrum.js';
import { detectDecays, type ModelDetector } from './decays.js';

/** Becquerels, by nuclide. */
export type Activities = Readonly<Record<string, number>>;
/** By file name. A text is written as it is. */
export type SampleFiles = Record<string, Spectrum | string | Uint8Array>;

const THRESHOLD_KEV = 20;

/** A multichannel analyser, which counts pulses by their energy. */
export class Analyser {
  readonly #counts: Uint32Array;

  constructor(
    channels: number,
    readonly gainKev: number,
    readonly offsetKev = 0,
  ) {
    this.#counts = new Uint32Array(channels);
  }

  readonly record = (kev: number): void => {
    const channel = Math.round((kev - this.offsetKev) / this.gainKev);
    const count = this.#counts[channel];
    if (count !== undefined && kev >= THRESHOLD_KEV) this.#counts[channel] = count + 1;
  };

  spectrum(title: string, { calibrated = true, ...rest }: Partial<Spectrum> & { calibrated?: boolean } = {}): Spectrum {
    const spectrum = newSpectrum(this.#counts, undefined, { title: `SIMULATED ${title}`, ...rest });
    if (calibrated) for (const axis of spectrum.axes) axis.calibration = polynomial([this.offsetKev, this.gainKev]);
    return spectrum;
  }
}

/** Each nuclide has all its progeny in equilibrium with it. */
export function countSource(
  detector: ModelDetector,
  activities: Activities,
  liveTimeS: number,
  random: Random,
  record: (kev: number) => void,
): void {
  for (const [name, bq] of Object.entries(activities)) {
    for (const { nuclide, ratio } of chainOf(nuclideNamed(name), undefined, Infinity))
      detectDecays(detector, nuclide.name, Math.round(bq * ratio * liveTimeS), random, record);
  }
}
