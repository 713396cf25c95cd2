import { expect, it } from 'vitest';
import { fitDoppler } from '../../../src/analysis/alignment/doppler.js';
import { Random } from '../../../src/common/random.js';
import { betaTrial, tally } from '../../support/alignment-trials.js';
import { dopplerSpectrum, type Kind, type MadeLine } from '../../support/in-beam.js';

const SEEDS = Number(process.env.EGAM_SEEDS ?? 0);
const RINGS = [22, 46, 75, 104, 134, 158];
const STOPPED: MadeLine[] = [
  [511, 3e4],
  [1461, 1e4],
];

function spectraAt(
  angles: number[],
  beta: number,
  { kind = 'germanium' as Kind, stopped = (() => STOPPED) as (degrees: number) => MadeLine[] } = {},
) {
  const random = new Random(7);
  return angles.map((thetaDeg) => {
    const spectrum = dopplerSpectrum(random, {
      kind,
      moving: [[846.8, 4e4]],
      stopped: stopped(thetaDeg),
      beta,
      thetaDeg,
    });
    return { spectrum, thetaDeg, calibration: spectrum.axes[0].calibration };
  });
}
const fitted = (spectra, kev = 847, range?: [number, number]) => fitDoppler(spectra, kev, range, () => undefined);

it.each([[RINGS], [[35, 90, 145]], ...(SEEDS ? [[[40, 140]]] : [])])(
  'finds beta within its errors at %j degrees',
  (angles) => {
    const count = SEEDS || 12;
    const [slow, fast, absent] = (['slow', 'fast', 'absent'] as const).map((what) =>
      tally(Array.from({ length: count }, (_, seed) => betaTrial(angles, what, seed + 1))),
    );
    if (SEEDS) console.log(angles.length, JSON.stringify({ slow, fast, absent }));
    expect(slow.wrong + fast.wrong + absent.wrong).toBeLessThanOrEqual(0.02 * count);
    expect(slow.right + fast.right).toBeGreaterThan(1.5 * count);
    expect(Math.max(slow.rmsPull, fast.rmsPull)).toBeLessThan(angles === RINGS ? 1.4 : 3);
    expect(Math.max(slow.rmsPull, fast.rmsPull)).toBeGreaterThan(angles.length > 2 ? 0.5 : 0.2);
  },
  120_000,
);

it.each([
  ['germanium', 0.004],
  ['germanium', 0.5],
  ['NaI', 0.3],
] as const)('finds beta and the energy at rest with %s at %f', (kind, truth) => {
  const { beta, restKev } = fitted(spectraAt(RINGS, truth, { kind }));
  expect(Math.abs(beta[0] - truth)).toBeLessThan(4 * beta[1]);
  expect(Math.abs(restKev[0] - 846.8)).toBeLessThan(4 * restKev[1]);
  expect(beta[1]).toBeLessThan(0.01 * truth);
});

it('leaves out a detector whose angle is wrong, and gives its residual', () => {
  const spectra = spectraAt([...RINGS, 60], 0.03);
  const { beta, lines } = fitted(spectra.with(6, { ...spectra[6], thetaDeg: 120 }));
  expect(beta[0]).toBeCloseTo(0.03, 4);
  expect(lines.map(({ status }) => status)).toEqual([...RINGS.map(() => 'used'), 'outlier']);
  // The cosines differ by 1.
  expect(lines[6].residual[0]).toBeCloseTo(0.03 * 846.8, 0);
});

it('refuses what is ambiguous', () => {
  const spectra = spectraAt(RINGS, 0.03);
  expect(() => fitted(spectraAt([90, 91, 90], 0.03))).toThrow(/all at about one angle/);
  expect(() => fitted(spectra, 511)).toThrow(/does not move/);
  expect(() => fitted(spectra, 1000)).toThrow(/No line of 1000 keV/);
  expect(() => fitted(spectra.map((each) => ({ ...each, thetaDeg: 180 - each.thetaDeg })))).toThrow(
    /lowest at forward/,
  );
  const faster = (degrees: number): MadeLine[] => [
    [(847.2 * Math.sqrt(1 - 0.06 ** 2)) / (1 - 0.06 * Math.cos((degrees * Math.PI) / 180)), 2e4],
  ];
  const both = spectraAt(RINGS, 0.03, { stopped: faster });
  expect(() => fitted(both)).toThrow(/Two lines fit/);
  expect(fitted(both, 847, [0.05, 0.1]).beta[0]).toBeCloseTo(0.06, 3);
});
