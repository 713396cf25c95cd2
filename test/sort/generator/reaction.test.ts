import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readScheme } from '../../../src/nuclides/scheme/read.js';
import { shippedDetectors } from '../../../src/sort/detectors.js';
import { EventGenerator, MIN_PAYLOAD_BYTES } from '../../../src/sort/generator/index.js';
import * as truth from '../../../src/sort/generator/truth.js';
import { egam } from '../../support/egam.js';
import { scratch } from '../../support/scratch.js';

const DETECTORS = shippedDetectors();

/** Reads the words without the sorter, and takes each energy to the frame of an emitter at `beta`. */
function generate(run, events: number, beta = 0) {
  const generator = new EventGenerator(5, { run });
  const payload = generator.nextPayload(events * MIN_PAYLOAD_BYTES, events);
  const hits = [];
  for (let start = 0, length; (length = payload.readUInt16BE(start + 2)) > 0; start += length) {
    for (let offset = start + 8; offset < start + length; offset += 8) {
      const { gain, offset: zero, theta } = DETECTORS[payload[offset + 1] - 1];
      const doppler = (1 - beta * Math.cos((theta * Math.PI) / 180)) / Math.sqrt(1 - beta ** 2);
      const kev = (zero + gain * payload.readUInt16BE(offset + 2)) * doppler;
      hits.push({ theta, kev, ns: payload.readUInt16BE(offset + 4) - 2000 });
    }
  }
  return { hits, decays: generator.decays };
}

/** With the counts on either side taken off. */
function area(hits, kev: number, thetas?: number[]): [number, number] {
  const within = (half) =>
    hits.filter((hit) => Math.abs(hit.kev - kev) < half && (thetas?.includes(hit.theta) ?? true));
  const [inner, all] = [within(3).length, within(6).length];
  return [2 * inner - all, Math.sqrt(all)];
}

const beam = generate('reaction', 150_000, 0.02);

it('leaves the stream of the demo as it was', () => {
  const payload = new EventGenerator(3, { noisy: [4], dead: [7] }).nextPayload(3e6);
  expect(createHash('md5').update(payload).digest('hex')).toBe('79253d8c4e3fff5979adda4c13ea2945');
});

it('ships the true scheme, in which all 100 recoils reach the ground state', () => {
  const { scheme, warnings } = readScheme(readFileSync('config/figures/reaction.scheme', 'utf8'), 'reaction');
  expect(warnings).toEqual([]);
  expect(scheme.levels).toHaveLength(truth.TRUE_LEVELS.length);
  expect(scheme.transitions).toMatchObject(
    truth.TRUE_TRANSITIONS.map(({ kev, intensity, multipolarity, from, to }) => ({
      energy: { kev: expect.closeTo(kev, 1) },
      intensity: { value: expect.closeTo(intensity, 1) },
      multipolarity,
      from: { spin: from.spin, energy: { kev: expect.closeTo(from.kev, 1) } },
      to: { spin: to.spin },
    })),
  );
  expect(truth.trueTransition(89.9).intensity).toBeCloseTo(100, 9);
  for (const { kev, intensity } of truth.TRUE_TRANSITIONS)
    expect(truth.trueCoincidences(kev)).toBeCloseTo(intensity, 9);
  // 15- is fed by 10 and 13- by 6, and 4% of those leave by the weak line.
  expect(truth.trueCoincidences(650, 933.7, 647.2)).toBeCloseTo(0.4, 9);
  expect(truth.trueCoincidences(1121.4, 325.2)).toBe(0);
});

it('has the DCO ratios that follow from its a2 and a4', () => {
  // P2 and P4 are 0.7822 and 0.3661 at 22.4 degrees, and -0.4060 and 0.1571 at 75.5.
  const quadrupole = (1 + 0.3 * 0.7822 - 0.08 * 0.3661) / (1 - 0.3 * 0.406 - 0.08 * 0.1571);
  const dipole = (1 - 0.22 * 0.7822) / (1 + 0.22 * 0.406);
  expect(truth.trueDco(1092.2, 325.2)).toBeCloseTo(dipole / quadrupole, 3);
  expect(truth.trueDco(438, 325.2)).toBeCloseTo(1, 9);
});

it.each([208.7, 438, 157.3, 271.3, 1092.2])('gives the line at %d keV its true yield in each pair of rings', (kev) => {
  for (const thetas of [22.4, 46.4, 75.5].map((theta) => [theta, +(180 - theta).toFixed(1)])) {
    const perRecoil = (truth.trueTransition(kev).intensity / 100) * truth.trueMeanW(kev, thetas);
    const [found, error] = area(beam.hits, kev, thetas);
    expect(Math.abs(found - beam.decays * perRecoil * truth.trueEfficiency(kev, thetas))).toBeLessThan(3.5 * error);
  }
});

it('has its true widths, and delays what follows the isomer by its half-life', () => {
  const near = (kev) => beam.hits.filter((hit) => Math.abs(hit.kev - kev) < 2.5);
  const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
  const fwhm = 2.355 * Math.sqrt(mean(near(438.03).map(({ kev }) => (kev - 438.03) ** 2)));
  expect(fwhm / truth.trueFwhmKev(438)).toBeCloseTo(1, 1);
  const late = near(271.3).flatMap(({ ns }) => (ns > 100.5 ? [ns - 100.5] : []));
  expect(Math.abs((mean(late) * Math.LN2) / truth.ISOMER_HALF_LIFE_NS - 1)).toBeLessThan(3 / Math.sqrt(late.length));
  expect(near(825.4).filter(({ ns }) => ns > 100).length).toBeLessThan(0.005 * near(825.4).length);
});

it('shows a source to the rings with their true efficiencies', () => {
  const { hits } = generate('eu152', 100_000);
  for (const kev of [121.78, 1408.01]) {
    const [[ends, error], [sides]] = [area(hits, kev, [22.4]), area(hits, kev, [75.5])];
    const expected = truth.trueEfficiency(kev, [22.4]) / truth.trueEfficiency(kev, [75.5]);
    expect(Math.abs(ends - expected * sides)).toBeLessThan(4 * error);
  }
});

it('writes a run of just so many events, and never over a file', async () => {
  const cwd = scratch();
  expect(await egam(['generate', 'R1_0', '--events', '1234'], { cwd })).toMatchObject({ status: 0, stderr: '' });
  expect(await egam(['generate', 'R1_0'], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('already exists'),
  });
  const { stdout } = await egam(['exec', '--json', 'SORT R1_0'], { cwd });
  expect(JSON.parse(stdout).result).toMatchObject({ events: 1234, bad_blocks: 0 });
});
