import { at } from '../../common/collections.js';
import {
  ELECTRON_MASS_KEV,
  type GammaLine,
  isAnnihilation,
  type LineTable,
  type Nuclide,
} from '../../nuclides/lines.js';
import { channelAt, energyAt } from '../../spectra/calibration.js';
import { efficiencyAt } from '../../spectra/efficiency.js';
import type { Spectrum } from '../../spectra/items.js';
import { channelsOf } from '../../spectra/spectrum.js';
import { energyScaleOf } from './energy-peaks.js';
import { type EnergyPeak, type Escape, findEscapes, toleranceOf } from './escapes.js';
import { shortfallAllowed, usualEfficiency, visibleArea } from './sensitivity.js';

export interface Candidate {
  nuclide: string;
  line: GammaLine;
  /** `confirmed` has more lines in proportion than chance would give, `possible` has too few to tell, and `unlikely` lacks some that should show. */
  verdict: 'confirmed' | 'possible' | 'unlikely';
  /** Energies of the nuclide's other lines: those that are there in proportion, and those that should be and are not. */
  seenKev: number[];
  missingKev: number[];
  score: number;
}

export interface Identity {
  /** The best first. */
  candidates: Candidate[];
  escape: Escape | null;
  annihilation: boolean;
}

interface Scene {
  peaks: readonly EnergyPeak[];
  toleranceKev: number | undefined;
  efficiency: (kev: number) => number;
  shortfall: (fromKev: number, toKev: number) => number;
  leastArea: (kev: number) => number;
}

/** With a measured efficiency, only summing and absorption in the sample are left to differ. */
const SHORTFALL_WHEN_MEASURED = 2;
/** The part of what should be seen that may be missing. */
const MAX_MISSING = 0.2;
/** In the units of `evidenceOf`: odds of several hundred, for a table of under a hundred nuclides. */
const PROOF = 6.5;
const MIN_SPAN_KEV = 500;
/** A stored calibration has often drifted by over half a width. */
const DRIFT_FWHM = 0.75;
/** Below this, X-rays that the table lacks crowd the spectrum. */
const X_RAY_KEV = 100;
const RANKS = { confirmed: 2, possible: 1, unlikely: 0 };

/** For each peak, the lines that it could be. Each is weighed by whether its nuclide's other lines are there. */
export function identify(
  spectrum: Spectrum,
  peaks: readonly EnergyPeak[],
  table: LineTable,
  toleranceKev?: number,
): Identity[] {
  const scene = sceneOf(spectrum, peaks, toleranceKev);
  const escapes = findEscapes(peaks);
  return peaks.map((peak, index) => ({
    candidates: table
      .flatMap((nuclide) =>
        nuclide.lines.filter((line) => isAt(scene, peak, line)).map((line) => weighed(scene, peak, nuclide, line)),
      )
      .sort((a, b) => RANKS[b.verdict] - RANKS[a.verdict] || b.score - a.score),
    escape: escapes.find((escape) => escape.peak === index) ?? null,
    annihilation: Math.abs(peak.energyKev[0] - ELECTRON_MASS_KEV) <= (toleranceKev ?? toleranceOf(peak, DRIFT_FWHM)),
  }));
}

function sceneOf(spectrum: Spectrum, peaks: readonly EnergyPeak[], toleranceKev: number | undefined): Scene {
  const [calibration, axis] = [energyScaleOf(spectrum), at(spectrum.axes, 0)];
  const channelOf = (kev: number): number => channelAt(calibration, kev, channelsOf(axis));
  const { efficiency } = axis;
  const least = new Map<number, number>();
  const leastArea = (kev: number): number => {
    const nearest = peaks.reduce((a, b) => (Math.abs(b.energyKev[0] - kev) < Math.abs(a.energyKev[0] - kev) ? b : a));
    const channel = channelOf(kev);
    const gain = energyAt(calibration, channel + 0.5) - energyAt(calibration, channel - 0.5);
    return visibleArea(spectrum, channel, Math.max(1, nearest.fwhmKev / gain));
  };
  return {
    peaks,
    toleranceKev,
    efficiency: (kev) =>
      efficiency
        ? (efficiencyAt(efficiency, efficiency.against === 'energy' ? kev : channelOf(kev))?.[0] ?? 0)
        : usualEfficiency(kev),
    shortfall: (from, to) => (efficiency && to > 100 ? SHORTFALL_WHEN_MEASURED : shortfallAllowed(from, to)),
    leastArea: (kev) => least.get(kev) ?? least.set(kev, leastArea(kev)).get(kev) ?? Infinity,
  };
}

function isAt({ toleranceKev }: Scene, peak: EnergyPeak, { energyKev: [energy, error] }: GammaLine): boolean {
  return Math.abs(peak.energyKev[0] - energy) <= (toleranceKev ?? Math.hypot(toleranceOf(peak, DRIFT_FWHM), 3 * error));
}

/** The logarithm of the odds against so great a peak lying so near a line by chance. A crowded spectrum has many that do. */
function evidenceOf(scene: Scene, line: GammaLine): number {
  const { peaks } = scene;
  const spanKev = Math.max(MIN_SPAN_KEV, ...peaks.map(({ energyKev }) => energyKev[0]));
  const odds = peaks
    .filter((peak) => !peak.doubtful && isAt(scene, peak, line))
    .map(({ energyKev, fwhmKev, area }) => {
      const rank = peaks.filter((other) => other.area[0] >= area[0]).length;
      return spanKev / (2 * rank * (Math.abs(energyKev[0] - line.energyKev[0]) + fwhmKev / 4));
    });
  // One is taken off, so that a nuclide does not gain by having many lines to try.
  return Math.log(Math.max(1, ...odds)) - 1 - (line.energyKev[0] < X_RAY_KEV ? 2 : 0);
}

/** Supposes that the whole peak is this line, and looks for what the nuclide would then give elsewhere. */
function weighed(scene: Scene, peak: EnergyPeak, nuclide: Nuclide, line: GammaLine): Candidate {
  const [own] = line.energyKev;
  const yieldOf = ({ energyKev, intensity }: GammaLine): number => intensity[0] * scene.efficiency(energyKev[0]);
  const blend = nuclide.lines.filter(({ energyKev }) => Math.abs(energyKev[0] - own) < peak.fwhmKev);
  const decays = Math.max(0, peak.area[0] - 2 * peak.area[1]) / blend.reduce((sum, each) => sum + yieldOf(each), 0);
  const [seen, missing]: [GammaLine[], GammaLine[]] = [[], []];
  for (const other of nuclide.lines.filter((each) => !blend.includes(each))) {
    const [kev] = other.energyKev;
    const expected = decays * yieldOf(other);
    const least = expected / scene.shortfall(own, kev);
    const there = scene.peaks.filter((each) => isAt(scene, each, other));
    const covering = scene.peaks.filter((each) => Math.abs(each.energyKev[0] - kev) < each.fwhmKev);
    const enough =
      [...new Set([...there, ...covering])].reduce((sum, { area }) => sum + area[0] + 2 * area[1], 0) >= least;
    // A peak far too great is some other line's, and is no evidence either way. Nor is one that may be noise.
    const inProportion = there.some(
      ({ area, doubtful }) => !doubtful && area[0] - 2 * area[1] <= expected * scene.shortfall(kev, own) * 2,
    );
    if (enough && inProportion && !isAnnihilation(other)) seen.push(other);
    else if (!enough && least > scene.leastArea(kev)) missing.push(other);
  }
  const total = (lines: readonly GammaLine[]): number => lines.reduce((sum, each) => sum + yieldOf(each), 0);
  const lacking = total(missing) / total([line, ...seen, ...missing]) || 0;
  const present = [...blend, ...seen];
  const strongest = nuclide.lines
    .filter((each) => !isAnnihilation(each) && scene.leastArea(each.energyKev[0]) < Infinity)
    .map(yieldOf);
  const isProven =
    seen.length > 0 &&
    Math.max(...present.map(yieldOf)) >= Math.max(...strongest) / 2 &&
    [line, ...seen].reduce((sum, each) => sum + evidenceOf(scene, each), 0) >= PROOF;
  const nearness = Math.exp(
    -2 * ((peak.energyKev[0] - own) / (scene.toleranceKev ?? toleranceOf(peak, DRIFT_FWHM))) ** 2,
  );
  return {
    nuclide: nuclide.name,
    line,
    verdict: lacking > MAX_MISSING || missing.length > seen.length ? 'unlikely' : isProven ? 'confirmed' : 'possible',
    seenKev: seen.map(({ energyKev }) => energyKev[0]),
    missingKev: missing.map(({ energyKev }) => energyKev[0]),
    score: (1 - lacking) * nearness * Math.sqrt(1 + seen.length),
  };
}
