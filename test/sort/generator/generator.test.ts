import { expect, it } from 'vitest';
import { shippedDetectors } from '../../../src/sort/detectors.js';
import { BAND_KEV, EventGenerator, MIN_PAYLOAD_BYTES } from '../../../src/sort/generator/index.js';

const DETECTORS = shippedDetectors();

/** Reads the words as the format's description gives them, without the sorter. */
function eventsIn(payload: Buffer) {
  const events = [];
  let start = 0;
  for (let length; (length = payload.readUInt16BE(start + 2)) > 0; start += length) {
    const hits = [];
    for (let offset = start + 8; offset < start + length; offset += 8) {
      const { detector, gain, offset: zero, theta } = DETECTORS[payload[offset + 1] - 1];
      hits.push({ detector, theta, kev: zero + gain * payload.readUInt16BE(offset + 2) });
    }
    events.push({ inBeam: payload.readUInt16BE(start + 6), hits });
  }
  expect(payload.subarray(start).toString('hex')).toBe('ffff0000');
  return events;
}

const generate = (options, bytes = 1_500_000) => eventsIn(new EventGenerator(7, options).nextPayload(bytes));
const hitsOf = (events) => events.flatMap(({ hits }) => hits);
const near = (hits, kev, within = 4) => hits.filter((hit) => Math.abs(hit.kev - kev) < within);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const spread = (hits, kev) => Math.sqrt(mean(near(hits, kev).map((hit) => (hit.kev - kev) ** 2)));

it('gives the same events for a seed however they are cut into blocks, and others for another', () => {
  const whole = eventsIn(new EventGenerator(1).nextPayload(8000));
  const generator = new EventGenerator(1);
  const cut = Array.from({ length: 120 }, () => eventsIn(generator.nextPayload(MIN_PAYLOAD_BYTES + 3))).flat();
  expect(cut.length).toBe(generator.events);
  expect(cut.slice(0, 300)).toEqual(whole.slice(0, 300));
  expect(eventsIn(new EventGenerator(2).nextPayload(8000))).not.toEqual(whole);
  expect(() => generator.nextPayload(20)).toThrow(/needs at least \d+ bytes/);
});

it('puts the lines of Eu-152 in their places, wider and less efficiently seen as energy rises', () => {
  const hits = hitsOf(generate({ mix: { europium: 1 } }));
  const lines = { 344.2785: 26.58, 778.9045: 12.96, 1408.013: 20.85 };
  const efficiencies = Object.entries(lines).map(([kev, percent]) => {
    expect(mean(near(hits, +kev).map((hit) => hit.kev))).toBeCloseTo(+kev, 1);
    return near(hits, +kev).length / percent;
  });
  expect(efficiencies[0]).toBeGreaterThan(1.5 * efficiencies[1]);
  expect(efficiencies[1]).toBeGreaterThan(1.5 * efficiencies[2]);
  expect(spread(hits, 1408.013)).toBeGreaterThan(1.3 * spread(hits, 121.7817));
});

it('has both rays of Co-60 in one event, and a continuum that falls at the Compton edge', () => {
  const events = generate({ mix: { cobalt: 1 } });
  const partners = hitsOf(events.filter(({ hits }) => near(hits, 1332.5).length > 0));
  expect(near(partners, 1173.2).length).toBeGreaterThan(1000);
  const edge = 1332.5 / (1 + 511 / (2 * 1332.5));
  expect(near(hitsOf(events), edge - 15, 10).length).toBeGreaterThan(3 * near(hitsOf(events), edge + 15, 10).length);
  expect(events.some(({ inBeam }) => inBeam)).toBe(false);
});

it('shifts the band by the angle of each detector, as a recoil at 2% of the speed of light does', () => {
  const events = generate({ mix: { band: 1 } });
  expect(events.every(({ inBeam }) => inBeam === 1)).toBe(true);
  for (const theta of new Set(DETECTORS.map((each) => each.theta))) {
    const shifted = (BAND_KEV[3] * Math.sqrt(1 - 0.02 ** 2)) / (1 - 0.02 * Math.cos((theta * Math.PI) / 180));
    const ring = hitsOf(events).filter((hit) => hit.theta === theta);
    expect(Math.abs(mean(near(ring, shifted).map(({ kev }) => kev)) - shifted)).toBeLessThan(0.2);
    expect(near(ring, shifted).length).toBeGreaterThan(4 * near(ring, shifted + 30).length);
  }
});

it('has dead and noisy detectors when asked', () => {
  const hits = hitsOf(generate({ dead: [3], noisy: [4] }, 300_000));
  const count = (detector) => hits.filter((hit) => hit.detector === detector).length;
  expect(count(3)).toBe(0);
  expect(count(4)).toBeGreaterThan(3 * count(5));
  expect(() => new EventGenerator(1, { mix: {} })).toThrow('needs something that decays');
});
