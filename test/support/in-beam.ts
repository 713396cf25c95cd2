// Spectra with many lines on a continuum, whose gain and Doppler shift are known.
import { Random } from '../../src/common/random.js';
import { polynomial } from '../../src/spectra/calibration.js';
import { newSpectrum } from '../../src/spectra/spectrum.js';
import { normal, poisson } from './synthetic.js';

export type Kind = 'germanium' | 'LaBr3' | 'NaI';
export type MadeLine = [kev: number, area: number, extraFwhmKev?: number];

export const TOP_KEV = 3000;
export const channelsOfKind = (kind: Kind) => (kind === 'germanium' ? 4096 : 1024);
export const fwhmKevOf = (kind: Kind, kev: number) =>
  kind === 'germanium' ? Math.sqrt(2 + 0.003 * kev) : { LaBr3: 0.03, NaI: 0.07 }[kind] * Math.sqrt(662 * kev);

/** The areas span a factor of 300, up to `largest`. */
export function randomLines(random: Random, count: number, largest: number): MadeLine[] {
  return Array.from({ length: count }, () => [
    100 + 2300 * random.next() ** 1.6,
    largest * 300 ** -Math.sqrt(random.next()),
  ]);
}

/** Each area is multiplied by `by`, and by a factor of its own, whose logarithm has this standard deviation. */
export const varied = (random: Random, lines: MadeLine[], by: number, spread = 0): MadeLine[] =>
  lines.map(([kev, area]) => [kev, area * by * Math.exp(spread * normal(random))]);

/** Each of `maps` is `[factor, shift, share]`: that share of the counts is at `shift + factor * channel`. */
export function spectrumOfLines(random: Random, kind: Kind, lines: MadeLine[], maps = [[1, 0, 1]]) {
  const channels = channelsOfKind(kind);
  const perKev = channels / TOP_KEV;
  const total = lines.reduce((sum, [, area]) => sum + area, 0);
  const means = new Float64Array(channels).map((_, channel) =>
    channel < 30 * perKev ? 0 : ((3 * total) / (600 * perKev)) * Math.exp(-channel / (600 * perKev)),
  );
  for (const [factor, shift, share] of maps) {
    for (const [kev, area, extra = 0] of lines) {
      const centre = shift + factor * kev * perKev;
      const sigma = (factor * perKev * Math.hypot(fwhmKevOf(kind, kev), extra)) / 2.3548;
      for (let at = Math.max(0, Math.ceil(centre - 5 * sigma)); at < Math.min(channels, centre + 5 * sigma); at++)
        means[at] += (share * area * Math.exp(-0.5 * ((at - centre) / sigma) ** 2)) / (2.5066 * sigma);
    }
  }
  return newSpectrum(Uint32Array.from(means, (mean) => poisson(random, mean)));
}

/** A calibrated spectrum at an angle, of lines that move and lines that do not. The detector spans `openingDeg`. */
export function dopplerSpectrum(
  random: Random,
  { kind = 'germanium' as Kind, moving, stopped = [] as MadeLine[], beta, thetaDeg, openingDeg = 5 },
) {
  const theta = (thetaDeg * Math.PI) / 180;
  const shifted = moving.map(([rest, area]): MadeLine => {
    const kev = (rest * Math.sqrt(1 - beta ** 2)) / (1 - beta * Math.cos(theta));
    return [
      kev,
      area,
      ((kev * beta * Math.sin(theta)) / (1 - beta * Math.cos(theta))) * ((openingDeg * Math.PI) / 180),
    ];
  });
  const spectrum = spectrumOfLines(random, kind, [...shifted, ...stopped]);
  spectrum.axes[0].calibration = polynomial([0, TOP_KEV / channelsOfKind(kind)]);
  return spectrum;
}
