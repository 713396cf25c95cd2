// Spectra of sources close to a detector, drawn decay by decay with none of the code that corrects for summing.
import { Random } from '../../src/common/random.js';
import { decaySchemeOf } from '../../src/nuclides/cascades.js';
import { newSpectrum } from '../../src/spectra/spectrum.js';
import { normal, poisson } from './synthetic.js';

/** The K-alpha energy and the fluorescence yield, from the X-ray data booklet. Lighter daughters give X-rays too soft to see. */
const K_SHELLS = {
  Ag: [22.1, 0.83],
  In: [24.1, 0.85],
  Cs: [30.85, 0.89],
  Ba: [32.06, 0.9],
  La: [33.3, 0.91],
  Sm: [39.9, 0.93],
};

export const DETECTORS = {
  /** A thin window, with the source on it. X-rays are seen as well as anything. */
  thin: { peak: (kev) => (0.25 * Math.exp(-((12 / kev) ** 3))) / (1 + (kev / 130) ** 2.2) ** 0.45, scattered: 4.5 },
  /** A thick dead layer, with the source on the end cap. */
  thick: { peak: (kev) => 0.055 * (kev / 300) ** -0.75 * Math.exp(-((88 / kev) ** 2.2)), scattered: 2.6 },
  distant: { peak: (kev) => 0.002 * (kev / 300) ** -0.8 * Math.exp(-((80 / kev) ** 2)), scattered: 3 },
};

export const totalOf = ({ peak, scattered }, kev) => peak(kev) * (1.05 + scattered * (kev / 662) ** 0.95);
export const fwhmKev = (kev) => Math.sqrt(0.9 + 0.0022 * kev);

function pick(random, choices) {
  let draw = random.next();
  return choices.find(({ chance }) => (draw -= chance) < 0);
}

/** A function that gives the photons of one decay, with null wherever a level lives too long for what follows to sum. */
function decayOf(nuclide) {
  const { transitions, feedings } = decaySchemeOf(nuclide);
  const flow = (some) => some.reduce((sum, { intensity, alpha }) => sum + intensity * (1 + alpha), 0);
  const levels = new Map();
  for (const { daughter, fromKev } of transitions) {
    const out = transitions.filter((each) => each.daughter === daughter && each.fromKev === fromKev);
    const chance = Math.max(
      0,
      flow(out) - flow(transitions.filter((each) => each.daughter === daughter && each.toKev === fromKev)),
    );
    const fed = feedings.find((each) => each.daughter === daughter && each.levelKev === fromKev);
    const branches = out.map((each) => ({ ...each, chance: flow([each]) / flow(out) }));
    levels.set(`${daughter} ${fromKev}`, { chance, fed, branches, shell: K_SHELLS[daughter.split('-')[0]] });
  }
  const starts = [...levels.values()];
  const all = Math.max(
    1,
    starts.reduce((sum, { chance }) => sum + chance, 0),
  );
  for (const level of starts) level.chance /= all;
  return (random) => {
    const photons = [];
    let level = pick(random, starts);
    const vacancy = (chance) => level.shell && random.next() < chance * level.shell[1] && photons.push(level.shell[0]);
    if (level?.fed && random.next() * (level.fed.positron + level.fed.capture) < level.fed.positron)
      photons.push('pair');
    else if (level?.fed) vacancy(0.8);
    while (level) {
      const { daughter, toKev, energyKev, alpha, alphaK, halfLifeS } =
        pick(random, level.branches) ?? level.branches[0];
      if (halfLifeS > 1e-6) photons.push(null);
      if (random.next() * (1 + alpha) < 1) photons.push(energyKev);
      else vacancy(alphaK ? alphaK / alpha : 0.85);
      level = levels.get(`${daughter} ${toKev}`);
    }
    return photons;
  };
}

/** `decays` has the number of each nuclide's decays in the live time. */
export function countedSource(
  detector,
  decays,
  { seed = 1, gain = 0.7, channels = 4096, continuum = 2, ...fields } = {},
) {
  const random = new Random(seed);
  const counts = Float64Array.from({ length: channels }, () => poisson(random, continuum));
  const record = (kev) => kev > 5 && counts[Math.round((kev + (fwhmKev(kev) * normal(random)) / 2.35482) / gain)]++;
  const known = new Map();
  const depositOf = (photon) => {
    // Only one photon of a pair can fly towards the detector.
    const [kev, both] = photon === 'pair' ? [511, 2] : [photon, 1];
    if (!known.has(kev)) known.set(kev, [detector.peak(kev), totalOf(detector, kev)]);
    const [[peak, total], draw] = [known.get(kev), random.next() / both];
    if (draw >= total) return 0;
    // Scattering leaves anything from next to nothing up to the whole energy, and less often the more it is.
    return draw < peak ? kev : 4 + (kev - 8) * (1 - Math.sqrt(random.next()));
  };
  for (const [nuclide, number] of Object.entries(decays)) {
    const decay = decayOf(nuclide);
    for (let left = poisson(random, number); left > 0; left--) {
      let kev = 0;
      for (const photon of decay(random)) {
        if (photon === null) record(kev);
        kev = photon === null ? 0 : kev + depositOf(photon);
      }
      record(kev);
    }
  }
  return calibratedSpectrum(counts, gain, fields);
}

export function calibratedSpectrum(counts, gain, fields = {}) {
  const spectrum = newSpectrum(counts);
  const calibration = { form: 'polynomial', coefficients: [0, gain], covariance: null, unit: 'keV' };
  return { ...spectrum, liveTimeS: 1000, realTimeS: 1000, ...fields, axes: [{ ...spectrum.axes[0], calibration }] };
}
