import { describe, expect, it } from 'vitest';
import { confirmedNuclides, explainSpectrum } from '../../../src/analysis/identification/identify.js';
import { identifyJob, usersPartOf } from '../../../src/analysis/identification/job.js';
import { linesWithProgeny } from '../../../src/nuclides/chains.js';
import { nuclideNamed, standardLines } from '../../../src/nuclides/line-table.js';
import { withLines } from '../../../src/nuclides/lines.js';
import { parseLines } from '../../../src/nuclides/read-lines.js';
import { newSpectrum } from '../../../src/spectra/spectrum.js';

const GERMANIUM = (kev) => Math.sqrt(1 + 0.002 * kev);
const NAI = (kev) => 0.07 * Math.sqrt(662 * kev);
const calibration = { form: 'polynomial', coefficients: [0, 0.5], covariance: null, unit: 'keV' };

/** A flat continuum of 100 counts a channel. */
function flat(channels = 6000, efficiency = null) {
  const spectrum = newSpectrum(new Int32Array(channels).fill(100));
  return { ...spectrum, axes: [{ ...spectrum.axes[0], calibration, efficiency }] };
}

const peaksOf = (lines, fwhm = GERMANIUM) =>
  lines.map(([kev, area]) => ({ energyKev: [kev, 0.03], fwhmKev: fwhm(kev), area: [area, Math.sqrt(area + 800)] }));

/** The gamma rays of a nuclide and its progeny that would be found, with those that coincide as one peak. */
function linesOf(name, decays, passes = (kev) => Number(kev > 0)) {
  const lines = [];
  for (const {
    energyKev: [kev],
    intensity,
    isXRay,
  } of linesWithProgeny(nuclideNamed(name))) {
    const area = decays * intensity[0] * Math.max(1, kev / 150) ** -0.75 * passes(kev);
    if (isXRay || kev < 45 || kev > 2950 || area < 150) continue;
    if (kev - (lines.at(-1)?.[0] ?? 0) > 0.8) lines.push([kev, area]);
    else lines.push([area > lines.at(-1)[1] ? kev : lines.at(-1)[0], area + lines.pop()[1]]);
  }
  return lines;
}

function explained(
  lines,
  { fwhm = GERMANIUM, spectrum = flat(), table = standardLines(), toleranceKev = undefined } = {},
) {
  const result = explainSpectrum(spectrum, peaksOf(lines, fwhm), table, toleranceKev);
  const causeAt = (kev) => result.identities[lines.findIndex(([each]) => Math.abs(each - kev) < 0.5)].cause;
  return { ...result, causeAt, nuclides: confirmedNuclides(result.identities).sort() };
}

describe('a nuclide of one strong line', () => {
  it.each('K-40 Cs-137 Cr-51 Mn-54 Zn-65 Am-241 Cd-109 Ce-139 Hg-203 Sn-113 Be-7 Na-22'.split(' '))(
    'is confirmed: %s',
    (name) => {
      expect(explained(linesOf(name, 3e5)).nuclides).toEqual([name]);
    },
  );

  it('is not confirmed by a peak that a weak line of another nuclide accounts for', () => {
    // Ac-228 has 1.6% at 835.7 keV, beside Mn-54's 834.8 keV.
    const actinium = linesOf('Ac-228', 3e5);
    expect(explained(actinium).nuclides).toEqual(['Ac-228']);
    const more = actinium.map(([kev, area]) => (Math.abs(kev - 835.7) < 0.1 ? [834.9, 12 * area] : [kev, area]));
    expect(explained(more).nuclides).toEqual(['Ac-228', 'Mn-54']);
  });

  it('is not Na-22 without a 511 keV peak', () => {
    expect(explained([[1274.54, 1e5]]).nuclides).toEqual([]);
  });

  it("is confirmed under another nuclide's line, if the peak is too great for that", () => {
    const europium = linesOf('Eu-154', 1e6).map(([kev, area]) => [kev, Math.abs(kev - 1274.4) < 0.5 ? 4 * area : area]);
    expect(explained([...europium, [511, 7e5]]).nuclides).toEqual(['Eu-154', 'Na-22']);
  });
});

it('confirms a rare nuclide by several lines, and only suggests one for a single line', () => {
  expect(explained(linesOf('Tb-160', 1e5)).nuclides).toEqual(['Tb-160']);
  const { nuclides, identities } = explained([[1077.0, 1e4]]);
  expect([nuclides, identities[0].cause]).toEqual([[], null]);
  expect(identities[0].candidates).toContainEqual(expect.objectContaining({ nuclide: 'Rb-86', verdict: 'possible' }));
});

describe('a decay chain', () => {
  it('has Ra-226 only if its own line is there', () => {
    const radium = explained(linesOf('Ra-226', 2e5));
    expect([radium.nuclides, radium.disequilibria.map(({ nuclide }) => nuclide)]).toEqual([
      ['Bi-214', 'Pb-214', 'Ra-226'],
      ['Pa-234m'],
    ]);
    const radon = explained(linesOf('Rn-222', 2e5));
    expect(radon.nuclides).toEqual(['Bi-214', 'Pb-214']);
    expect(radon.disequilibria).toContainEqual(
      expect.objectContaining({ nuclide: 'Ra-226', relative: 'Pb-214', isSeen: false }),
    );
  });

  it('gives the 186 keV peak to U-235 when its other lines are there', () => {
    const uranium = linesOf('U-235', 1e5).filter(([kev]) => kev > 100);
    const { nuclides } = explained([...uranium, ...linesOf('Rn-222', 2e4)]);
    expect(nuclides).toEqual(['Bi-214', 'Pb-214', 'U-235']);
  });

  it('is said to be out of equilibrium when most of the radon has left', () => {
    const { disequilibria } = explained([[186.21, 1e6 * 0.0353 * 0.85], ...linesOf('Rn-222', 1e5)]);
    const { ratio } = disequilibria.find(({ nuclide }) => nuclide === 'Ra-226');
    expect(Math.abs(Math.log(ratio / 10))).toBeLessThan(0.3);
  });
});

it('says which nuclide is behind lead, and how much', () => {
  // Lead's attenuation falls from 4.2 a cm at 300 keV to 0.58 at 1500 keV.
  const throughLead = (kev) => Math.exp(-(58 * (100 / kev) ** 2.65 + 0.65 * (kev / 1000) ** -0.42));
  const { nuclides, shielded } = explained([...linesOf('Eu-154', 3e6, throughLead), ...linesOf('Ba-133', 1e5)]);
  expect(nuclides).toEqual(['Ba-133', 'Eu-154']);
  expect(shielded).toEqual([{ nuclide: 'Eu-154', material: 'lead', cm: expect.closeTo(1, 0) }]);
});

describe('a peak that is no gamma ray', () => {
  const cobalt = [
    [1173.23, 1e6],
    [1332.49, 9e5],
  ];

  it.each([
    ['sum', 'Co-60', 2505.72, [...cobalt, [2505.72, 2e4]]],
    [
      'sum',
      'Na-22',
      1785.54,
      [
        [511, 3e6],
        [1274.54, 1e6],
        [1785.54, 8e4],
      ],
    ],
    [
      'sum',
      'Ce-139',
      199.2,
      [
        [33.3, 4e5],
        [37.8, 1e5],
        [165.86, 1e6],
        [199.2, 6e4],
        [203.66, 1.5e4],
      ],
    ],
    [
      'X-ray',
      'Cs-137',
      32.1,
      [
        [32.1, 1.5e5],
        [36.4, 4e4],
        [661.66, 1e6],
      ],
    ],
    [
      'pile-up',
      null,
      1323.3,
      [
        [661.66, 3e6],
        [1323.3, 4e3],
      ],
    ],
    ['single escape', null, 821.5, [...cobalt, [821.5, 4e3]]],
    [
      'double escape',
      null,
      814.06,
      [
        [898.04, 1.6e6],
        [1836.06, 1e6],
        [814.06, 2e4],
        [1325.06, 4e4],
      ],
    ],
    [
      'X-ray escape',
      null,
      49.66,
      [
        [59.54, 1e6],
        [49.66, 8e3],
        [26.34, 4e4],
      ],
    ],
    ['annihilation', null, 511, [[511, 1e4]]],
    ['fluorescence', 'Pb', 74.97, [...cobalt, [72.8, 6e3], [74.97, 1e4], [84.8, 4e3], [87.3, 1e3]]],
    ['fluorescence', 'W', 59.32, [...cobalt, [57.98, 6e3], [59.32, 1e4], [67.15, 3.5e3], [69.07, 900]]],
    ['fluorescence', 'Sn', 25.2, [...cobalt, [25.2, 1e4], [28.5, 2.2e3]]],
  ])('is a %s of %s at %d keV', (kind, source, kev, lines) => {
    const { causeAt, identities, nuclides } = explained(lines);
    expect(causeAt(kev)).toMatchObject({ kind, source });
    expect(identities.filter(({ cause }) => !cause)).toEqual([]);
    expect(nuclides).toHaveLength(kind === 'annihilation' ? 0 : 1);
  });

  it('is an escape of a line that lies beyond the end of the spectrum', () => {
    const thorium = linesOf('Th-228', 1e6).filter(([kev]) => kev < 2400);
    expect(explained([...thorium, [2103.5, 5e3]], { spectrum: flat(4800) }).causeAt(2103.5).kind).toBe('single escape');
  });

  it("is a scintillator's backscatter or Compton edge, and neither U-235 nor Be-7", () => {
    const { nuclides, causeAt } = explained(
      [
        [190, 8e4],
        [460, 5e4],
        [661.7, 1e6],
      ],
      { fwhm: NAI },
    );
    expect([nuclides, causeAt(190).kind, causeAt(460).kind]).toEqual([['Cs-137'], 'backscatter', 'Compton edge']);
  });
});

it('follows a calibration that is out by 0.5% and says so, unless a tolerance forbids it', () => {
  const lines = linesOf('Eu-152', 3e5).map(([kev, area]) => [1.005 * kev, area]);
  const { nuclides, misplaced } = explained(lines);
  expect(nuclides).toEqual(['Eu-152']);
  expect(misplaced.byKev / misplaced.kev).toBeCloseTo(0.005, 3);
  expect(explained(lines, { toleranceKev: 0.3 }).nuclides).toEqual([]);
});

it.each([0.9, 1.04, 1.5])('confirms nothing when the gain is wrong by a factor of %d', (factor) => {
  const lines = ['Am-241', 'Co-57', 'Cs-137', 'Co-60', 'Ba-133', 'Y-88'].flatMap((name) => linesOf(name, 1e5));
  expect(explained(lines.map(([kev, area]) => [factor * kev, area])).nuclides).toEqual([]);
});

it("judges proportions by the spectrum's own efficiency", () => {
  // A very thin crystal, whose efficiency falls as the cube of the energy.
  const knots = [50, 400, 3000];
  const values = knots.map((kev) => -3 * Math.log(kev / 20));
  const efficiency = { form: 'spline', against: 'energy', covariance: null, scaleError: 0, knots, values };
  const lines = linesOf('Eu-152', 1e5, (kev) => (kev / 120) ** -3 * Math.max(1, kev / 150) ** 0.75);
  expect(explained(lines, { spectrum: flat(6000, efficiency) }).nuclides).toEqual(['Eu-152']);
  expect(explained(lines).nuclides).not.toContain('Eu-152');
});

describe("a user's table", () => {
  const tableOf = (text) => withLines(standardLines(), parseLines(text, 'mine'));

  it('adds a source that the library lacks, on another thread too', () => {
    const table = tableOf('Target 411.9 80\nTarget 702.3 40\nTarget 1533.0 25\n');
    const lines = [
      [411.9, 8e4],
      [702.3, 2.7e4],
      [1533, 9e3],
    ];
    expect(explained(lines, { table }).nuclides).toEqual(['Target']);
    const { identities } = identifyJob(flat(), peaksOf(lines), structuredClone(usersPartOf(table)), undefined);
    expect(confirmedNuclides(identities)).toEqual(['Target']);
  });

  it("does not make radon into radium by listing the progeny's lines under Ra-226", () => {
    const table = tableOf(
      'Ra-226 186.2 3.53\nRa-226 295.22 18.3\nRa-226 351.93 35.3\nRa-226 609.32 45.2\nRa-226 1764.5 15.2\n',
    );
    expect(explained(linesOf('Rn-222', 2e5), { table }).nuclides).toEqual(['Bi-214', 'Pb-214']);
  });
});

it('gives nothing for no peaks', () => {
  expect(explained([]).identities).toEqual([]);
});
