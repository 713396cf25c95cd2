// Seeded spectra of gamma-ray sources, in a detector whose calibration and efficiency are known.
import { linesWithProgeny } from '../../src/nuclides/chains.js';
import { nuclideNamed } from '../../src/nuclides/line-table.js';
import { synthetic } from './synthetic.js';

export const trueEfficiency = (kev: number) => 0.02 * (kev / 200) ** -0.7 * (1 - Math.exp(-((kev / 90) ** 2)));

/** `lines` are further pairs of keV and area. The calibration is stored only if `calibrated` says so. */
export function sourceSpectrum(
  nuclides: string[],
  { offset = 0, gain = 0.5, channels = 4096, decays = 3e6, lines = [], seed = 1, calibrated = false } = {},
) {
  const emitted = nuclides.flatMap((name) =>
    linesWithProgeny(nuclideNamed(name)).map(({ energyKev: [kev], intensity }) => [
      kev,
      decays * intensity[0] * trueEfficiency(kev),
    ]),
  );
  const spectrum = synthetic({
    channels,
    seed,
    lines: [...emitted, ...lines].map(([kev, area]) => ({ position: (kev - offset) / gain, area })),
    fwhmAt: (channel) => Math.sqrt(1.2 + 0.002 * channel * gain) / gain,
    continuum: (channel) => 3 + 60 * Math.exp((-4 * channel) / channels),
  });
  const calibration = { form: 'polynomial' as const, coefficients: [offset, gain], covariance: null, unit: 'keV' };
  return { ...spectrum, liveTimeS: 100, axes: [{ ...spectrum.axes[0], calibration: calibrated ? calibration : null }] };
}
