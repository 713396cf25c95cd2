// The IAEA's 1995 test spectra, their scoring, and more cases made from them in the manner of the rest of that series.
import { readFileSync } from 'node:fs';
import { clamp, median } from '../../src/common/collections.js';
import { Random } from '../../src/common/random.js';
import { newSpectrum } from '../../src/spectra/spectrum.js';
import { sharedFile } from './shared.js';
import { piledUp, splitCounts, synthetic, type Tail } from './synthetic.js';

const rowsOf = (name: string) =>
  readFileSync(sharedFile('spectra', 'iaea-1995', name), 'latin1')
    .split('\n')
    .filter((line) => /\d/.test(line))
    .map((line) => line.trim().split(/\s+/).map(Number));

export const iaeaSpectrum = (name: string) => newSpectrum(Float64Array.from(rowsOf(`${name}.ASC`), ([count]) => count));

// The rough calibration is up to 1 keV from the reference's energies, and the converter bends by a channel at its low
// end. So the scale joins strong lines of the reference, whose channels are the first moments of their net counts.
const CHANNELS = [461.6, 602.3, 878.12, 1526.78, 3464.51, 4440.87, 6166.0];
const KEV = [186.24, 242.19, 351.86, 609.26, 1377.89, 1765.08, 2449.26];
const GAIN = 0.3967;

function along(from: number[], to: number[], value: number) {
  const above = clamp(from.findLastIndex((each) => each < value) + 1, 1, from.length - 1);
  return to[above] + ((value - from[above]) * (to[above] - to[above - 1])) / (from[above] - from[above - 1]);
}

export const kevOf = (channel: number) => along(CHANNELS, KEV, channel);
export const channelOf = (kev: number) => along(KEV, CHANNELS, kev);
const meanOf = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / (values.length || 1);

export function straight() {
  const lines = rowsOf('STRAIGHT.REF').map(([kev, kevError, area, error, flag]) => ({
    ...{ kev, kevError, area, error },
    scored: flag !== 0,
  }));
  return { spectrum: iaeaSpectrum('STRAIGHT'), lines };
}

/** Lengths and jitter are in channels. */
export const PILE_UP = [
  { name: '3%', tails: [{ share: 0.03, length: 3 }], jitter: 0 },
  { name: '15%', tails: [{ share: 0.15, length: 4 }], jitter: 0 },
  {
    name: '30% with wider peaks',
    tails: [
      { share: 0.2, length: 2 },
      { share: 0.1, length: 9 },
    ],
    jitter: 0.5,
  },
];

/** STRAIGHT with tails added, and perhaps more noise. */
export function distorted(tails: Tail[], jitter = 0) {
  const { spectrum, lines } = straight();
  return { spectrum: newSpectrum(piledUp(spectrum.counts, tails, new Random(7), jitter)), lines };
}

/** STRAIGHT dealt into two in this ratio, of which the second is moved up three channels. */
export function doubled(lower: number, upper: number, seed = 7) {
  const { spectrum, lines } = straight();
  const share = lower / (lower + upper);
  const [stays, moves] = splitCounts(spectrum.counts, share, new Random(seed));
  // The reference's errors are scaled as those of a run that much shorter would be.
  const part = (fraction: number, shift: number) =>
    lines.map((line) => ({
      ...line,
      kev: kevOf(channelOf(line.kev) + shift),
      area: line.area * fraction,
      error: line.error * Math.sqrt(fraction),
    }));
  return {
    spectrum: newSpectrum(stays.map((count, channel) => count + (moves[channel - 3] ?? 0))),
    lines: [...part(share, 0), ...part(1 - share, 3)],
  };
}

/** The reference's lines with fresh noise, on a smooth copy of STRAIGHT's continuum. */
export function redrawn(seed: number) {
  const { spectrum, lines } = straight();
  const rough = Array.from({ length: 8192 }, (_, channel) => {
    const near = [...spectrum.counts.subarray(Math.max(230, channel - 40), Math.max(230, channel) + 40)];
    const middle = median(near);
    return meanOf(near.filter((count) => count < middle + 3 * Math.sqrt(middle + 1)));
  });
  const recipe = {
    channels: 8192,
    seed,
    lines: lines.map(({ kev, area }) => ({ position: channelOf(kev), area })),
    fwhmAt: (channel: number) => Math.sqrt(3 + 0.0044 * channel),
    continuum: (channel: number) => (channel < 160 ? 0 : meanOf(rough.slice(channel - 40, channel + 40))),
  };
  return { spectrum: synthetic(recipe), lines };
}

/** Each peak and each line is matched once at most, the closest pairs first. */
export function score(peaks, lines) {
  const pairs = peaks.flatMap((peak) =>
    lines.flatMap((line) => {
      const distance = Math.abs(kevOf(peak.centroid[0]) - line.kev);
      const reach = Math.max((peak.fwhm[0] * GAIN) / 2, 2 * Math.hypot(peak.centroid[1] * GAIN, line.kevError));
      return distance < reach ? [{ peak, line, distance }] : [];
    }),
  );
  const used = new Set();
  const matched = pairs
    .sort((a, b) => a.distance - b.distance)
    .filter(({ peak, line }) => !used.has(peak) && !used.has(line) && used.add(peak).add(line));
  const counted = ({ kev, scored = true }) => scored && kev > 100 && Math.abs(kev - 511) > 3;
  const matches = matched
    .map(({ peak, line }) => ({ ...line, z: (peak.area[0] - line.area) / Math.hypot(peak.area[1], line.error) }))
    .filter(counted);
  const misses = lines
    .filter((line) => !used.has(line))
    .map((line) => ({ ...line, z: line.area / (Math.sqrt(20) * line.error) }))
    .filter(counted);
  const falsePeaks = peaks
    .filter((peak) => !used.has(peak))
    .map(({ centroid, area }) => ({ kev: kevOf(centroid[0]), area: area[0], z: area[0] / area[1] }))
    .filter(counted);
  return { matches, misses, falsePeaks, overall: meanSquare([...matches, ...misses, ...falsePeaks]) };
}

export const meanSquare = (group) => meanOf(group.map(({ z }) => z ** 2));
