// Seeded spectra from detectors of all kinds, with what makes real ones hard to calibrate: a bent scale, a cut range,
// a shield, dead nuclides, Compton edges, escapes, sums and the room's own lines.
import { Random } from '../../src/common/random.js';
import { linesWithProgeny } from '../../src/nuclides/chains.js';
import { nuclideNamed } from '../../src/nuclides/line-table.js';
import { counted, normal } from './synthetic.js';

export type Detector = 'germanium' | 'LaBr3' | 'NaI';

const MIXED = 'Am-241,Cd-109,Co-57,Ce-139,Hg-203,Sn-113,Sr-85,Cs-137,Y-88,Co-60';
export const SOURCES = [
  ...[MIXED, 'natural', 'Eu-152', 'Ba-133', 'Co-60', 'Ra-226', 'Th-228', 'Th-232', 'U-238', 'Co-56', 'Y-88', 'Cs-134'],
  ...['Bi-207', 'Ir-192', 'Ag-110m', 'Sb-124', 'Se-75', 'Sc-46', 'Cs-137,Co-60', 'Am-241,Cs-137,Co-60'],
  ...['Ba-133,Cs-137,Co-60', 'Na-22,Cs-137,Mn-54'],
];

/** Light for each keV, as a part of that at 662 keV. */
const LIGHT = {
  germanium: [
    [10, 1],
    [4000, 1],
  ],
  LaBr3: [
    [10, 0.9],
    [60, 0.98],
    [200, 0.995],
    [662, 1],
    [4000, 1],
  ],
  NaI: [
    [10, 1.15],
    [60, 1.13],
    [122, 1.09],
    [300, 1.035],
    [662, 1],
    [1332, 0.985],
    [4000, 0.975],
  ],
};
/** Per centimetre. */
const LEAD = [
  [10, 1500],
  [50, 83],
  [100, 60],
  [200, 10.6],
  [300, 4.2],
  [400, 2.44],
  [600, 1.32],
  [1000, 0.77],
  [1500, 0.58],
  [4000, 0.47],
];

function interpolated(table: number[][], kev: number) {
  const next = Math.max(
    1,
    table.findIndex(([each]) => each >= Math.min(kev, 4000)),
  );
  const [[x0, y0], [x1, y1]] = [table[next - 1], table[next]];
  return y0 * (y1 / y0) ** (Math.log(kev / x0) / Math.log(x1 / x0));
}

/** Pairs of keV and photons. A mixed source is up to three years old, and a rock has its members in any proportion. */
function photonsOf(source: string, random: Random) {
  const ageDays = source === MIXED ? random.between(0, 1100) : 0;
  const names = source === 'natural' ? ['K-40', 'U-238', 'Rn-222', 'Th-232'] : source.split(',');
  return names.flatMap((name) => {
    const nuclide = nuclideNamed(name);
    const lines = linesWithProgeny(nuclide, undefined, /U-238|Th-232/.test(name) ? Infinity : undefined);
    const strongest = Math.max(...lines.map(({ intensity, isXRay }) => (isXRay ? 0 : intensity[0])));
    const activity = (10 ** random.between(-0.5, 0.5) * 2 ** (-ageDays / nuclide.halfLifeDays)) / strongest;
    return lines
      .map(({ energyKev, intensity }) => [energyKev[0], activity * intensity[0]])
      .filter(([kev, photons]) => kev > 20 && photons > 1e-3 * activity * strongest);
  });
}

/** `jump` moves `share` of the counts to a gain that is greater by `part`. */
export function madeSpectrum(detector: Detector, source: string, seed: number, jump = { part: 0, share: 0 }) {
  const random = new Random(seed);
  const isFine = detector === 'germanium';
  const oneIn = (count: number) => random.next() * count < 1;
  const channels = (isFine ? 4096 : 1024) * (oneIn(2) ? 2 : 1);
  const topKev = random.between(1500, 3300);
  const zero = channels * (oneIn(5) ? 0.02 : 0.003) * normal(random);
  const bend = isFine ? 0.001 * normal(random) : random.between(-0.04, 0.005);
  const channelOf = (kev: number, gain = 1) => {
    const part = (gain * kev * interpolated(LIGHT[detector], kev)) / topKev;
    return zero + channels * part * (1 + bend * part);
  };
  const width = random.between(0.85, 1.25) * { germanium: 1, LaBr3: 0.03, NaI: 0.07 }[detector];
  const fwhmKevAt = (kev: number) => width * Math.sqrt(isFine ? 0.9 + 0.0018 * kev : 662 * kev);
  const [fall, knee] = [random.between(0.55, 1.15), random.between(30, 110)];
  const leadCm = oneIn(6) ? 10 ** random.between(-1, 0.4) : 0;
  const efficiency = (kev: number) => Math.max(1, kev / 130) ** -fall * (1 - Math.exp(-((kev / knee) ** 3)));
  const scaled = (lines: number[][], largest: number) => {
    const most = Math.max(...lines.map(([, area]) => area));
    return lines.map(([kev, area]) => [kev, (area * largest) / most]);
  };
  const largest = 10 ** random.between(3.5, 6.3);
  const own = scaled(
    photonsOf(source, random).map(([kev, photons]) => [
      kev,
      photons * efficiency(kev) * Math.exp(-leadCm * interpolated(LEAD, kev)),
    ]),
    largest,
  );
  const room = scaled(
    photonsOf('natural', random).map(([kev, photons]) => [kev, photons * efficiency(kev)]),
    largest * 10 ** random.between(-4, -1),
  );
  const leading = own.toSorted((a, b) => b[1] - a[1]).slice(0, 4);
  const summing = oneIn(2) ? random.between(0, 0.08) : 0;
  const sums = leading.flatMap(([kev], index) =>
    leading.slice(index + 1).map(([other, area]) => [kev + other, summing * area * efficiency(kev)]),
  );
  const escapes = [...own, ...room]
    .filter(([kev]) => kev > 1300)
    .flatMap(([kev, area]) =>
      [kev - 511, kev - 1022, 511].map((each) => [each, 0.04 * area * (kev / 1000 - 1.022) ** 2]),
    );

  const means = new Float64Array(channels).fill(0.2);
  const threshold = channelOf(random.between(15, 70));
  for (const [gain, share] of [
    [1, 1 - jump.share],
    [1 + jump.part, jump.share],
  ].filter(([, each]) => each > 0)) {
    const bell = (kev: number, area: number, fwhmKev = fwhmKevAt(kev)) => {
      const [centre, sigma] = [channelOf(kev, gain), (fwhmKev * channels) / topKev / 2.3548];
      for (
        let channel = Math.max(0, Math.ceil(centre - 5 * sigma));
        channel < Math.min(channels, centre + 5 * sigma);
        channel++
      ) {
        means[channel] += (share * area * Math.exp(-0.5 * ((channel - centre) / sigma) ** 2)) / (2.5066 * sigma);
      }
    };
    for (const [kev, area] of [...own, ...room, ...sums, ...escapes]) bell(kev, area);
    for (const [kev, area] of [...own, ...room].filter(([, each]) => each > 0.005 * largest)) {
      const scattered = kev / (1 + kev / 255.5);
      const [edge, soft] = [channelOf(kev - scattered, gain), ((fwhmKevAt(kev) / 3 + 5) * channels) / topKev];
      const level = (share * area * 3 * (kev / 1000)) / Math.max(10, edge - zero);
      const peak = channelOf(kev, gain);
      for (let channel = 0; channel < Math.min(channels, peak + 8 * soft); channel++) {
        const below = (place: number) => 1 / (1 + Math.exp((channel - place) / soft));
        means[channel] += level * (0.9 * below(edge) + 0.1 * below(peak));
      }
      if (kev > 300) bell(scattered + 10, 0.05 * area, Math.hypot(40, fwhmKevAt(scattered)));
    }
  }
  const spectrum = counted(means.fill(0, 0, Math.max(0, Math.ceil(threshold))), seed);
  /** The lines that a calibration has to be good for. */
  const main = own.filter(
    ([kev, area]) => area > 0.02 * largest && channelOf(kev) > threshold && channelOf(kev) < channels,
  );
  return { spectrum, channelOf, fwhmKevAt, mainKev: main.map(([kev]) => kev) };
}
