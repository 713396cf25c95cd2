// A large matrix at 200x60: from a key to its finished frame, and the longest that other users wait while it opens.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { Driver } from '../../dist/screens/keys/driver.js';
import { Pyramid } from '../../dist/src/workspace/boxes/plane/pyramid.js';
import { polynomial } from '../../dist/src/spectra/calibration.js';
import { writeNative } from '../../dist/src/spectra/native/write.js';
import { newSpectrum } from '../../dist/src/spectra/spectrum.js';
import { report, scratch, sideFor } from './harness.js';
import { framesMs } from './terminal/frames.js';

const SIDE = sideFor(4096);
const directory = scratch();

/** Coincidences of peaks on a falling background, with scatter that is the same on every run. */
async function matrixFile(side) {
  const peaksAt = (channel) => 8 * Math.exp(-(((((channel * 4096) / side) % 311) - 150) ** 2) / 18);
  const profile = Float64Array.from({ length: side }, (_, at) => (1 + peaksAt(at)) * 9 * Math.exp((-2.5 * at) / side));
  let seed = 1;
  const counts = new Uint32Array(side * side).map((_, index) => {
    const mean = profile[index % side] * profile[Math.floor(index / side)];
    seed = (seed * 16807) % 2147483647;
    return Math.max(0, Math.round(mean + (seed / 2147483647 - 0.5) * Math.sqrt(12 * mean)));
  });
  const matrix = newSpectrum(counts, [side, side]);
  for (const axis of matrix.axes) axis.calibration = polynomial([0.25, 1]);
  await writeNative(join(directory, `gg${side}.spec2`), matrix, 'gg');
  return counts;
}

async function longestTurnMs(counts) {
  const pyramid = new Pyramid(counts, SIDE, SIDE);
  void pyramid.build();
  let longest = 0;
  while (!pyramid.isBuilt) {
    const startMs = performance.now();
    await new Promise(setImmediate);
    longest = Math.max(longest, performance.now() - startMs);
  }
  return longest;
}

const CASES = {
  // It comes first, so that none of its code has run before.
  'first GATE, a second after OPEN': { lines: [], keys: ['GATE 461\r'], count: 1, waitMs: 1000, limitMs: 50 },
  zoom: { lines: [], keys: ['+', '-'] },
  pan: { lines: ['ZOOM IN'], keys: ['<', '>', '^', 'v'] },
  'pan of contour lines': { lines: ['SHADING CONTOURS', 'ZOOM IN'], keys: ['<', '>'] },
  'live gate on x, 20 wide with background': { lines: ['SLICE x=140-159,bg:200-239'], keys: ['K', 'J'] },
  'GATE by key, with its background': { lines: ['GATE 461 axis=x', 'MARKER 772'], keys: ['G', 'B'], limitMs: 50 },
  'GATE typed, with its background': { lines: [], keys: ['GATE 461\r', 'GATE 772\r'], limitMs: 50 },
  'GATE on a sum of five': {
    lines: [],
    keys: ['GATE 150+461+772+1083+1394\r', 'GATE 461+772+1083+1394+1705\r'],
    limitMs: 50,
  },
};
const counts = await matrixFile(SIDE);
const rows = [];
for (const [measure, { lines, keys, count = 60, waitMs = 0, limitMs = 30 }] of Object.entries(CASES)) {
  const driver = await Driver.open({ columns: 200, rows: 60, site: 'none', directory });
  for (const line of [`OPEN gg${SIDE}`, 'SCALE LOG', ...lines]) await driver.command(line);
  assert.match(driver.emulated.text(), /log z/);
  await setTimeout(waitMs);
  rows.push({
    measure: `${SIDE}x${SIDE}, ${measure}`,
    ...(await framesMs(driver, keys, count)),
    target: { atMost: limitMs },
  });
  assert.doesNotMatch(driver.emulated.text(), /root> \S/, 'a key went to the prompt');
}
rows.push({ measure: 'longest turn of building the pyramid', unit: 'ms', ours: await longestTurnMs(counts) });
report('blessed', rows);
