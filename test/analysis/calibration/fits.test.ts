import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/common/random.js';
import { fitEfficiency } from '../../../src/analysis/calibration/efficiency.js';
import { fitEnergies } from '../../../src/analysis/calibration/energy.js';
import { measuredIn, readPoints } from '../../../src/analysis/calibration/points.js';
import { energyAt, energyErrorAt } from '../../../src/spectra/calibration.js';
import { efficiencyAt } from '../../../src/spectra/efficiency.js';
import { trueEfficiency } from '../../support/sources.js';
import { normal } from '../../support/synthetic.js';

const rms = (values) => Math.hypot(...values) / Math.sqrt(values.length);

describe('energy calibration', () => {
  it('has the textbook error matrix of a straight line, with errors on both axes', () => {
    // Each point is uncertain by hypot(0.3, 0.8 x 0.5) = 0.5 keV.
    const { calibration } = fitEnergies([0, 100, 200].map((x) => ({ x: [x, 0.8], y: [10 + x / 2, 0.3] })));
    expect(calibration.coefficients).toEqual([expect.closeTo(10, 9), expect.closeTo(0.5, 9)]);
    expect(calibration.covariance[1][1]).toBeCloseTo(0.25 / 20_000, 12);
    expect(energyErrorAt(calibration, 100)).toBeCloseTo(0.5 / Math.sqrt(3), 9);
  });

  const cubic = (x) => 2 + 0.2 * x + 3e-7 * x ** 2 - 2e-11 * x ** 3;
  const channels = Array.from({ length: 20 }, (_, index) => 500 + 800 * index);

  it('gives energies from a cubic whose pulls have unit width', () => {
    const random = new Random(5);
    const pulls = Array.from({ length: 300 }, () => {
      const points = channels.map((x) => ({
        x: [x + 0.2 * normal(random), 0.2],
        y: [cubic(x) + 0.03 * normal(random), 0.03],
      }));
      const { calibration } = fitEnergies(points, 3);
      return (energyAt(calibration, 15_000) - cubic(15_000)) / energyErrorAt(calibration, 15_000);
    });
    expect(rms(pulls)).toBeGreaterThan(0.85);
    expect(rms(pulls)).toBeLessThan(1.1);
  });

  it('chooses the order, and claims no errors that it cannot know', () => {
    const exact = (curve, xs = channels) => xs.map((x) => ({ x: [x, 0], y: [curve(x), 0] }));
    expect([cubic, (x) => x / 3].map((curve) => fitEnergies(exact(curve)).order)).toEqual([3, 1]);
    expect(fitEnergies(exact(cubic, [1, 9])).calibration.covariance).toBeNull();
    expect(() => fitEnergies(exact(cubic, [1, 9, 9]), 2)).toThrow('Order 2 needs points at 3 channels');
  });
});

describe('efficiency', () => {
  const energies = [60, 81, 122, 166, 245, 344, 444, 662, 779, 964, 1112, 1408];
  const measured = (curve, random?) =>
    energies.map((kev) => ({
      x: [kev, 0],
      y: [curve(kev) * (1 + (random ? 0.02 * normal(random) : 0)), 0.02 * curve(kev)],
    }));

  it('goes through the points, or straight, or between, as the smoothness says', () => {
    const points = measured(trueEfficiency, new Random(2));
    const [none, usual, most] = [0, 1, 1e6].map((smoothness) => fitEfficiency(points, { smoothness }));
    expect(none.chi2).toBeLessThan(1e-6);
    expect(usual.chi2).toBeCloseTo(energies.length, 2);
    expect(most.dof).toBeCloseTo(energies.length - 2, 2);
    for (const kev of [100, 300, 1000]) {
      const [value, error] = efficiencyAt(usual.efficiency, kev);
      expect(Math.abs(value - trueEfficiency(kev))).toBeLessThan(3 * error);
      expect(error / value).toBeLessThan(0.04);
    }
  });

  it("recovers RadWare's function", () => {
    const curve = (kev) => {
      const [x, y] = [Math.log(kev / 100), Math.log(kev / 1000)];
      return 1e-5 * Math.exp(((7.2 + 1.9 * x) ** -15 + (5.6 - 0.7 * y + 0.02 * y * y) ** -15) ** (-1 / 15));
    };
    const { efficiency } = fitEfficiency(measured(curve), { form: 'radware' });
    for (const kev of [70, 140, 500, 1300]) expect(efficiencyAt(efficiency, kev)[0] / curve(kev)).toBeCloseTo(1, 1.4);
  });

  it('counts an error in x by the slope', () => {
    const points = [100, 1000].map((kev) => ({ x: [kev, 0.02 * kev], y: [kev ** -2, 0.03 * kev ** -2] }));
    expect(fitEfficiency(points).residuals[0][1]).toBeCloseTo(Math.hypot(0.03, 2 * 0.02), 3);
  });
});

it.each([
  ['665.23(4)', [665.23, 0.04]],
  ['5.50(12)e-4', [5.5e-4, 1.2e-5]],
  ['121.8(1.5)', [121.8, 1.5]],
  ['200+-5%', [200, 10]],
  ['7', [7, 0]],
])('reads %s', (typed, value) => expect(measuredIn(typed)).toEqual(value));

it.each([
  '100 50 0.5 0.25\n200 1000 1 0.5',
  'Energy (MeV);Error;Channel;Error\n0,05;0,00025;100;0,5\n1;0,0005;200;1',
  'nuclide,channel,energy,channel_error,energy_error\nA,100,50,0.5,0.25\nB,200,1000,1,0.5',
  'x,y,dx,dy\n100,50,0.5,0.25\n200,1000,1,0.5',
])('reads a table of points: %j', (text) => {
  expect(readPoints(text, 'p.csv', 'channel', 'energy')).toEqual([
    { x: [100, 0.5], y: [50, 0.25] },
    { x: [200, 1], y: [1000, 0.5] },
  ]);
});
