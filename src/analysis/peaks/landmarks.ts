// The plain peaks of a spectrum, found in a few hundredths of a second and without fitting. They are good for labels.
import { clamp, median } from '../../common/collections.js';
import type { Spectrum } from '../../spectra/items.js';
import { FWHM_PER_SIGMA } from '../fitting/peak-shape.js';
import { type Channels, liveChannels } from './channels.js';
import { Nearby } from './nearby.js';
import { type Line, Profile } from './profile.js';
import { findSeeds, type Seed } from './seeds.js';

/** In standard deviations. Some thousands of places and widths are tried, so less would label noise. */
const MIN_SIGNIFICANCE = 5.5;
/** A weak shoulder must not hide the peak that it stands on. */
const HIDING = 3;
const GUIDES = 7;
/** Against the strongest peaks. Anything wider is a backscatter hump or a Compton edge. */
const MAX_WIDTH = 2.4;
/** In channels. The step after one of this size is far too small to change a label. */
const SETTLED = 0.02;

/** The top of a filter that neither the level nor the slope of the continuum moves. */
function summitOf({ counts, first, last }: Channels, { position, fwhm }: Seed): number {
  const sigma = Math.max(0.7, fwhm / FWHM_PER_SIGMA);
  let centre = position;
  for (let step = 0; step < 8; step++) {
    let slope = 0;
    let curvature = 0;
    const end = Math.min(last, centre + 5 * sigma);
    for (let index = Math.max(first, Math.ceil(centre - 5 * sigma)); index <= end; index++) {
      const u = (index - centre) / sigma;
      const weighted = (counts[index] ?? 0) * Math.exp((-u * u) / 2);
      slope += weighted * u * (3 - u * u);
      curvature += weighted * (3 - u * u * (6 - u * u));
    }
    if (!(curvature > 0)) return position;
    const move = clamp(slope / curvature, -0.5, 0.5) * sigma;
    centre += move;
    if (Math.abs(move) < SETTLED) break;
  }
  return Math.abs(centre - position) < fwhm ? centre : position;
}

/** The lines that a filter of zero area finds, the clearest first. */
function filtered(channels: Channels): Line[] {
  const seeds = findSeeds(channels, HIDING).filter(
    ({ standsOut, significance }) => standsOut && significance >= MIN_SIGNIFICANCE,
  );
  const guides = seeds.slice(0, GUIDES);
  // Widths grow no faster than the square root of the energy.
  const usualAt = (position: number): number =>
    median(guides.map((guide) => guide.fwhm * Math.sqrt(Math.max(1, position / guide.position)))) ?? 0;
  const narrow = seeds.filter(({ position, fwhm }) => fwhm <= MAX_WIDTH * usualAt(position));
  const lines = narrow.map((seed) => ({ at: summitOf(channels, seed), fwhm: seed.fwhm }));
  const [clearer, widest] = [new Nearby<Line>(), lines.reduce((most, { fwhm }) => Math.max(most, fwhm), 0)];
  return lines.filter((line) => {
    const { at, fwhm } = line;
    const isHidden = clearer.some(at, widest, (other) => Math.abs(other.at - at) <= Math.max(fwhm, other.fwhm));
    clearer.add(at, line);
    return !isHidden;
  });
}

/** Channel numbers, from the greatest net area down. */
export function landmarksOf(spectrum: Spectrum): number[] {
  const channels = liveChannels(spectrum);
  const lines = filtered(channels);
  const profile = new Profile(channels, lines);
  return [...lines, ...profile.linesBeside(lines, MIN_SIGNIFICANCE)]
    .map((line) => ({ at: line.at, area: profile.areaOf(line) }))
    .sort((a, b) => b.area - a.area)
    .map(({ at }) => channels.origin + at);
}
