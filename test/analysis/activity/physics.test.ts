import { describe, expect, it } from 'vitest';
import { attenuation, compositionOf } from '../../../src/analysis/activity/attenuation.js';
import { decayFactor } from '../../../src/analysis/activity/decay.js';
import { emissionsOf } from '../../../src/analysis/activity/emissions.js';
import { alone, supportOf, withProgeny } from '../../../src/analysis/activity/emitters.js';
import { selfAbsorption } from '../../../src/analysis/activity/self-absorption.js';
import { K_95, limitsOf } from '../../../src/analysis/activity/weighted-fit.js';
import { fluorescenceYield, kAlphaKev } from '../../../src/nuclides/elements.js';
import { nuclideNamed, standardLines } from '../../../src/nuclides/line-table.js';

describe('summing', () => {
  const [PEAK, TOTAL] = [0.05, 0.2];
  const flat = { peak: () => PEAK, total: () => TOTAL, together: 1 };
  const countsAt = (name, kev, response = flat) =>
    emissionsOf(alone(nuclideNamed(name)), response)
      .filter((each) => Math.abs(each.kev - kev) < 0.7)
      .reduce((sum, { counts }) => sum + counts, 0);

  it.each([
    ['two lines in cascade', 'Co-60', 1332.5, PEAK * (1 - TOTAL)],
    ['their sum peak', 'Co-60', 2505.7, PEAK ** 2],
    [
      'a line after a positron, 90% of the time',
      'Na-22',
      1274.5,
      PEAK * (0.9 * (1 - 2 * TOTAL) + 0.1 * (1 - 0.8 * 0.018 * TOTAL)),
    ],
    ['a line after the X-ray of a capture', 'Ce-139', 165.9, 0.799 * PEAK * (1 - 0.8 * 0.905 * TOTAL)],
    ['the sum of those', 'Ce-139', 165.86 + 33.3, 0.799 * PEAK * 0.8 * 0.905 * 0.82 * PEAK],
    ['a line from an isomer, which nothing can spoil', 'Cd-109', 88, 0.0363 * PEAK],
    ['a lone line', 'Cs-137', 661.7, 0.8499 * PEAK],
    // 3.017% direct, and the chains 569-796 (15.37%) and 802-563 (8.69% times 82%). Each is spoilt by 605 keV.
    ['a crossover', 'Cs-134', 1365.2, (0.03017 * PEAK + (0.1537 + 0.0869 * 0.818) * PEAK ** 2) * (1 - TOTAL / 1.006)],
  ])('follows the textbook for %s', (_, name, kev, counts) => {
    expect(countsAt(name, kev) / counts).toBeCloseTo(1, 1.7);
  });

  it('gives every nuclide a finite yield that summing can only spread', () => {
    const wrong = standardLines()
      .filter((_, index) => index % 12 === 0)
      .filter((nuclide) =>
        emissionsOf(alone(nuclide), { ...flat, peak: () => 0.002 }).some(
          ({ kind, counts, unsummed }) => !(counts >= 0) || (kind === 'gamma' && counts > 1.001 * unsummed),
        ),
      );
    expect(wrong.map(({ name }) => name)).toEqual([]);
  });
});

it("has xraylib's K X-rays", () => {
  expect([26, 55, 82].map((z, index) => kAlphaKev(z) / [6.404, 30.973, 74.969][index])).toEqual(
    Array(3).fill(expect.closeTo(1, 1.5)),
  );
  expect([26, 55, 82].map(fluorescenceYield)).toEqual([0.355, 0.894, 0.963].map((each) => expect.closeTo(each, 2)));
});

it.each([
  ['water', [0.3287, 0.192, 0.1569, 0.0856]],
  ['sand', [0.7862, 0.2249, 0.1457, 0.077]],
  ['Ca:100', [3.8737, 0.5914, 0.1838, 0.0772]],
  ['steel', [7.8926, 1.1132, 0.2361, 0.0724]],
  ['Pb:100', [28.944, 4.5296, 3.2148, 0.1034]],
])("attenuates in %s as xraylib's photoelectric and Compton cross sections do", (matrix, wanted) => {
  const misses = [30, 60, 122, 662].map((kev, index) =>
    Math.abs(attenuation(compositionOf(matrix), kev) / wanted[index] - 1),
  );
  expect(Math.max(...misses)).toBeLessThan(matrix === 'Pb:100' ? 0.15 : 0.06);
});

it('refuses a composition that does not add up, or has no such element', () => {
  expect(() => compositionOf('C:40,O:35')).toThrow('add up to 75');
  expect(() => compositionOf('Xx:100')).toThrow('is not water');
});

it('corrects self-absorption as for a slab, and otherwise only doubts', () => {
  const escaping = (depth) => (1 - Math.exp(-depth)) / depth;
  const water = { density: 1, thicknessCm: 4, matrix: 'water' };
  const made = selfAbsorption({ density: 1.8, thicknessCm: null, matrix: 'sand' }, water);
  expect(made.correction.peak(662)).toBeCloseTo(escaping(0.077 * 1.8 * 4) / escaping(0.0856 * 4), 2);
  const { correction, alternatives, assumptions } = selfAbsorption(
    { density: null, thicknessCm: null, matrix: null },
    water,
  );
  expect([correction.peak(300), alternatives[0].peak(300) < 0.96]).toEqual([1, true]);
  expect(assumptions[0]).toMatch(/not corrected, as no density=/);
});

it('allows for decay before and during a count', () => {
  const count = { liveTimeS: 80_000, realTimeS: 86_400 };
  expect(decayFactor(1, 2 * 86_400_000, count)).toBeCloseTo((0.25 * 0.5) / Math.LN2, 12);
});

it("has Currie's limits for a blank that is measured as long as the sample", () => {
  const blank = 400;
  const { threshold, limit } = limitsOf((net) => Math.sqrt(net + 2 * blank));
  expect([threshold, limit]).toEqual([expect.closeTo(2.326 * 20, 1), expect.closeTo(2.706 + 4.653 * 20, 1)]);
  expect(limitsOf((net) => Math.hypot(10, net / K_95)).limit).toBeNull();
});

it.each([
  ['Bi-214', [], 'Ra-226'],
  ['Bi-214', ['Rn-222'], 'Rn-222'],
  ['Tl-208', ['Pb-212'], 'Th-228'],
  ['Tl-208', ['Pb-212', 'Ac-228'], 'Th-232'],
  ['La-140', [], 'La-140'],
  ['La-140', ['Ba-140'], 'Ba-140'],
  ['Rh-106', [], 'Ru-106'],
  ['Nb-95', ['Zr-95'], 'Nb-95'],
])('has %s, beside %j, follow the half-life of %s', (name, others, support) => {
  const present = [name, ...others].map((each) => nuclideNamed(each));
  expect(supportOf(present[0], present, standardLines()).name).toBe(support);
});

it('measures the head of a chain by its progeny, less those that are measured apart', () => {
  const membersOf = (...names) => {
    const all = names.map((name) => nuclideNamed(name));
    return withProgeny(all[0], standardLines(), all).members.map(({ name }) => name);
  };
  expect(membersOf('Th-232')).toEqual(expect.arrayContaining(['Ac-228', 'Tl-208']));
  expect(membersOf('Th-232', 'Th-228')).toEqual(['Th-232', 'Ra-228', 'Ac-228']);
  expect(membersOf('Th-228', 'Th-232')).toContain('Tl-208');
  expect(membersOf('U-238')).not.toContain('Bi-214');
});
