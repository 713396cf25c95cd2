// ISO 11929 promises 5% of false detections on blanks, and 95% of detections at the limit. EGAM_BLANKS=400 gives the docs' figures.
import { expect, it } from 'vitest';
import { alone } from '../../../src/analysis/activity/emitters.js';
import { netAreas } from '../../../src/analysis/activity/measurement.js';
import { NO_SUMMING } from '../../../src/analysis/activity/response.js';
import { fitSample } from '../../../src/analysis/activity/sample-fit.js';
import { nuclideNamed } from '../../../src/nuclides/line-table.js';
import { calibratedSpectrum, fwhmKev } from '../../support/counted-source.js';
import { synthetic } from '../../support/synthetic.js';

const SPECTRA = Number(process.env.EGAM_BLANKS ?? 30);
const NAMES = [
  'Am-241',
  'Co-57',
  'Ce-139',
  'Hg-203',
  'Cr-51',
  'Sn-113',
  'Be-7',
  'Cs-137',
  'Mn-54',
  'Zn-65',
  'Co-60',
  'K-40',
];
const [EFFICIENCY, LIVE_S, GAIN] = [0.01, 1000, 0.75];
const emitters = NAMES.map((name) => alone(nuclideNamed(name)));
const values = [Math.log(EFFICIENCY), Math.log(EFFICIENCY)];
const efficiency = { form: 'spline', against: 'energy', knots: [40, 2000], values, covariance: null, scaleError: 0.03 };
const setting = {
  ...{ conditions: { efficiency, summing: NO_SUMMING, lowPoints: [] }, summingShifts: [], likelySumming: null },
  ...{ absorptions: [], deadTimeError: 0, liveTimeS: LIVE_S },
};

function counted(seed, level, activities, times = 1) {
  const lines = emitters.flatMap(({ lines: own }, index) =>
    own
      .filter(({ isXRay }) => !isXRay)
      .map(({ energyKev, intensity }) => ({
        position: energyKev[0] / GAIN,
        area: times * activities[index] * intensity[0] * EFFICIENCY * LIVE_S,
      })),
  );
  const fwhmAt = (channel) => fwhmKev(channel * GAIN) / GAIN;
  const { counts } = synthetic({
    channels: 2048,
    seed,
    lines,
    fwhmAt,
    continuum: (channel) => times * level * (1.5 - channel / 2048),
  });
  return { name: 'made', spectrum: calibratedSpectrum(counts, GAIN, { liveTimeS: times * LIVE_S }) };
}

function fitsFor(seed, level, room, added) {
  const background =
    room > 0
      ? counted(
          seed + 1e6,
          level,
          NAMES.map(() => room),
          3,
        )
      : undefined;
  const sample = counted(
    seed,
    level,
    added.map((each) => each + room),
  );
  const { areasAt } = netAreas(
    { ...sample, background },
    'whole',
    () => {},
    () => fwhmKev,
  );
  return [...fitSample(emitters, areasAt, setting).values()];
}

it.each([
  ['a continuum of 200 counts a channel', 200, 0],
  ['a continuum of 2 counts a channel', 2, 0],
  ['peaks of the same nuclides in the background', 20, 40],
  ...(process.env.EGAM_BLANKS
    ? [
        ['a continuum of 0.2', 0.2, 0],
        ['weak peaks in the background', 20, 3],
      ]
    : []),
])(
  'errs once in twenty with %s',
  (name, level, room) => {
    const seeds = Array.from({ length: SPECTRA }, (_, seed) => seed + 1);
    const blanks = seeds.map((seed) =>
      fitsFor(
        seed,
        level,
        room,
        NAMES.map(() => 0),
      ),
    );
    const limits = NAMES.map((_, index) => blanks.reduce((sum, fits) => sum + fits[index].limit, 0) / SPECTRA);
    const spiked = seeds.map((seed) => fitsFor(seed + 5e5, level, room, limits));
    const partDetected = (all) =>
      all.flat().filter(({ activity, threshold }) => activity > threshold).length / (SPECTRA * NAMES.length);
    const [falsely, missed] = [partDetected(blanks), 1 - partDetected(spiked)];
    if (process.env.EGAM_BLANKS) console.log(name, falsely, missed);
    const chance = 3 * Math.sqrt((0.05 * 0.95) / (SPECTRA * NAMES.length));
    expect(Math.abs(falsely - 0.05)).toBeLessThan(0.01 + chance);
    expect(Math.abs(missed - 0.05)).toBeLessThan(0.01 + chance);
  },
  SPECTRA * 4000,
);
