// Seeded spectra of random sources in a room. Their efficiencies, shields and continua are written apart from those that IDENTIFY supposes.
import { inEnergy } from '../../../src/analysis/identification/energy-peaks.js';
import { confirmedNuclides, explainSpectrum } from '../../../src/analysis/identification/identify.js';
import { findPeaks } from '../../../src/analysis/peaks/index.js';
import { Random } from '../../../src/common/random.js';
import { chainOf } from '../../../src/nuclides/chains.js';
import { nuclideNamed, standardLines } from '../../../src/nuclides/line-table.js';
import { counted, expected, normal } from '../../support/synthetic.js';

export const DETECTORS = {
  germanium: {
    channels: 8192,
    fwhm: (kev) => Math.sqrt(0.9 + 0.002 * kev),
    slope: [0.65, 1.05],
    gainError: 4e-4,
    offsetKev: 0.2,
    most: 6,
  },
  LaBr3: {
    channels: 2048,
    fwhm: (kev) => 0.03 * Math.sqrt(662 * kev),
    slope: [0.8, 1.25],
    gainError: 0.004,
    offsetKev: 1,
    most: 3,
  },
  NaI: {
    channels: 1024,
    fwhm: (kev) => 0.07 * Math.sqrt(662 * kev),
    slope: [0.8, 1.3],
    gainError: 0.007,
    offsetKev: 2,
    most: 3,
  },
};
export type Detector = keyof typeof DETECTORS;

const TOP_KEV = 3000;
const EVERYDAY =
  'Am-241 Cd-109 Co-57 Ce-139 Hg-203 Sn-113 Cs-137 Mn-54 Zn-65 Y-88 Co-60 Na-22 Ba-133 Eu-152 Cs-134 Cr-51 Be-7 I-131'.split(
    ' ',
  );
const OTHERS =
  'Ir-192 Se-75 Sb-125 Eu-154 Ag-110m Fe-59 Sc-46 Co-58 Co-56 Na-24 Ga-67 In-111 Lu-177 Bi-207 Ru-103 Sb-124 La-140 Au-198'.split(
    ' ',
  );
const RARE = 'Tb-160 Lu-172 V-48 Mn-52 As-74 Rb-83 Ag-105 Pm-144 Os-185 Nd-147'.split(' ');
/** Lead's attenuation for each cm, as a sum of the photoelectric and Compton parts. */
const leadPerCm = (kev) => (kev < 88 ? 21 * (88 / kev) ** 2.6 : 58 * (100 / kev) ** 2.65) + 0.7 * (kev / 1000) ** -0.42;
const LEAD_X_RAYS = [
  [72.8, 0.28],
  [74.97, 0.47],
  [84.8, 0.17],
  [87.3, 0.05],
];

export interface Source {
  name: string;
  /** The counts in its greatest peak. */
  counts: number;
  leadCm?: number;
}

/** What is expected in each channel from photons of one energy that leave only a part of it. */
function addScattered(means: Float64Array, gain: number, kev: number, area: number, fwhm: (kev: number) => number) {
  const back = kev / (1 + kev / 255.5);
  const [edge, total] = [kev - back, area * (kev / 450) ** 1.1];
  for (let channel = 1; channel < Math.min(means.length, (kev + fwhm(kev)) / gain); channel++) {
    const at = channel * gain;
    const below = (limit, width) => 1 / (1 + Math.exp((at - limit) / width));
    const compton =
      (0.75 + 0.6 * Math.min(1, at / edge) ** 5) * below(edge, 2 + fwhm(edge) / 3) + 0.08 * below(kev, fwhm(kev) / 3);
    const hump = (1 - below(back, 2 + fwhm(back) / 3)) * Math.exp(-Math.max(0, at - back) / 30);
    means[channel] += gain * total * (compton / Math.max(edge, kev / 3) + (0.05 * hump) / 30);
  }
}

/** `truth` gives, for each nuclide that is there, how many standard errors its clearest line stands above all else. */
export function madeSpectrum(detector: Detector, sources: Source[], random: Random, miscalibration = 1) {
  const { channels, fwhm, slope, gainError, offsetKev } = DETECTORS[detector];
  const [gain, power, window] = [TOP_KEV / channels, random.between(slope[0], slope[1]), random.between(25, 95)];
  const efficiency = (kev) => (1 - Math.exp(-((kev / window) ** 3))) / (1 + (kev / 160) ** (2 * power)) ** 0.5;
  const lines = sources.flatMap(({ name, counts, leadCm = 0 }) => {
    const emitted = chainOf(nuclideNamed(name)).flatMap(({ nuclide, ratio }) =>
      nuclide.lines.map(({ energyKev: [kev], intensity, isXRay }) => ({
        ...{ kev, name: isXRay || Math.abs(kev - 511) < 2 ? '' : nuclide.name, member: nuclide.name },
        bare: ratio * intensity[0] * efficiency(kev) * Math.exp(0.07 * normal(random)),
      })),
    );
    const scale = counts / Math.max(...emitted.map(({ bare }) => bare));
    return emitted.map((line) => ({ ...line, area: scale * line.bare * Math.exp(-leadCm * leadPerCm(line.kev)) }));
  });
  const shown = lines.filter(({ kev, area }) => kev > 20 && kev < TOP_KEV - 50 && area > 1);
  const total = shown.reduce((sum, { kev, area }) => sum + (kev > 88 ? area : 0), 0);
  const [fluorescence, escape] = [random.next() < 0.5 ? random.between(0.005, 0.05) : 0, random.between(0.03, 0.12)];
  const [first, second = first] = shown.toSorted((a, b) => b.area - a.area);
  const extra = [
    ...LEAD_X_RAYS.map(([kev, part]) => ({ kev, area: fluorescence * total * part })),
    ...shown
      .filter(({ kev }) => kev > 1200)
      .flatMap(({ kev, area }) =>
        [511, 1022].map((lost) => ({
          kev: kev - lost,
          area: area * escape * (kev / 1000 - 1.022) ** 2 * (lost > 511 ? 0.6 : 1),
        })),
      ),
    ...[
      [first, first, 1],
      [first, second, 2],
      [second, second, 1],
    ].map(([a, b, ways]) => ({
      kev: a.kev + b.kev,
      area: (0.001 * ways * a.area * b.area) / first.area,
    })),
    { kev: 511, area: 300 },
  ].filter(({ kev, area }) => kev < TOP_KEV - 50 && area > 1);
  const meansOf = (some, continuum) =>
    expected({
      ...{ channels, continuum, fwhmAt: (channel) => fwhm(channel * gain) / gain },
      lines: some.map(({ kev, area }) => ({ position: kev / gain, area })),
    });
  const means = meansOf([...shown, ...extra], (channel) => gain * (1 + 60 * Math.exp((-channel * gain) / 350)));
  for (const { kev, area } of shown) if (area > total / 500) addScattered(means, gain, kev, area, fwhm);
  const truth = new Map<string, number>(lines.map(({ member }) => [member, 0]));
  for (const { name, kev, area } of shown.filter((line) => line.name !== '' && line.kev > 45)) {
    const near = [...shown, ...extra].filter(
      (other) => other.name !== name && Math.abs(other.kev - kev) < 1.5 * fwhm(kev),
    );
    const isAlone = near.reduce((sum, other) => sum + other.area, 0) < area / 3;
    const sigmas = area / Math.sqrt((2 * means[Math.round(kev / gain)] * fwhm(kev)) / gain);
    truth.set(name, Math.max(truth.get(name), isAlone ? sigmas : 0));
  }
  const coefficients = [
    miscalibration * offsetKev * normal(random),
    gain * (1 + miscalibration * gainError * normal(random)),
  ];
  const spectrum = counted(means.fill(0, 0, Math.ceil(18 / gain)), Math.floor(1e9 * random.next()));
  const calibration = { form: 'polynomial' as const, coefficients, covariance: null, unit: 'keV' };
  return { spectrum: { ...spectrum, axes: [{ ...spectrum.axes[0], calibration }] }, truth };
}

export function peaksOf(spectrum) {
  return findPeaks(spectrum).peaks.map((peak) => ({
    ...inEnergy(spectrum.axes[0].calibration, peak),
    doubtful: peak.doubtful,
  }));
}

export function identified(spectrum, peaks = peaksOf(spectrum)) {
  const result = explainSpectrum(spectrum, peaks, standardLines());
  return { ...result, peaks, nuclides: confirmedNuclides(result.identities) };
}

/** A few sources that span a factor of 100 in strength, and most often the room's lines too. */
export function mixture(detector: Detector, isShielded: boolean, seed: number, miscalibration = 1) {
  const random = new Random(7919 * seed + Number(isShielded));
  const pick = (names) => names[Math.floor(random.next() * names.length)];
  const leadCm = isShielded ? random.between(0.2, 3) : 0;
  const names = Array.from({ length: 1 + Math.floor(random.next() * DETECTORS[detector].most) }, () => {
    const draw = random.next();
    return pick(draw < 0.65 ? EVERYDAY : draw < 0.93 ? OTHERS : RARE);
  });
  const sources = [...new Set(names)].map((name) => ({
    name,
    leadCm,
    counts: 10 ** random.between(4, 6) * (isShielded ? 5 : 1),
  }));
  const level = 10 ** random.between(2.5, 4.3);
  const thorium = level * random.between(0.5, 1.5);
  // Ac-228's greatest peak is about a fifth of Pb-212's when the two are in equilibrium.
  const chains = [
    { name: 'Ra-226', counts: level },
    { name: 'Th-228', counts: thorium },
    { name: 'Ac-228', counts: thorium / 5 },
  ];
  const room = [{ name: 'K-40', counts: level * random.between(0.5, 1.5) }, ...(seed % 4 > 0 ? chains : [])];
  return madeSpectrum(detector, [...sources, ...room], random, miscalibration);
}

/** A nuclide must be confirmed if a line of it stands alone and this many standard errors high. */
const CLEAR_SIGMAS = 15;

export function scoreOf(truth: Map<string, number>, nuclides: string[]) {
  const clear = [...truth].filter(([, sigmas]) => sigmas > CLEAR_SIGMAS).map(([name]) => name);
  return {
    clear,
    missed: clear.filter((name) => !nuclides.includes(name)),
    wrong: nuclides.filter((name) => !truth.has(name)),
  };
}
