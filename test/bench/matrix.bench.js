// A 4096 x 4096 matrix at 200x60: from a key to its finished frame, and the longest that other users wait while it opens.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { Driver } from '../../dist/screens/keys/driver.js';
import { bytesOfKey } from '../../dist/screens/keys/key-bytes.js';
import { Pyramid } from '../../dist/src/commands/spectra/plane/pyramid.js';
import { writeNative } from '../../dist/src/spectra/native/write.js';
import { newSpectrum } from '../../dist/src/spectra/spectrum.js';
import { percentile, report, scratch } from './harness.js';

const PRESSES = 60;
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
  await writeNative(join(directory, `gg${side}.spec2`), newSpectrum(counts, [side, side]), 'gg');
  return counts;
}

/** Until the last byte of the answer is handed to the port, with the emulator left out. */
async function frameMs(side, { lines, keys }) {
  const driver = await Driver.open({ columns: 200, rows: 60, site: 'none', directory });
  for (const line of [`OPEN gg${side}`, 'SCALE LOG', ...lines]) await driver.command(line);
  assert.match(driver.glass.text(), /log z/);
  const write = driver.terminal.write.bind(driver.terminal);
  let writtenAtMs;
  driver.terminal.write = (text, sent) => {
    writtenAtMs = performance.now();
    write(text, sent);
  };
  const times = [];
  for (let press = 0; press < PRESSES; press++) {
    const startMs = performance.now();
    await driver.type(bytesOfKey(keys[press % keys.length]));
    assert(writtenAtMs > startMs, `A key drew nothing after ${lines}`);
    times.push(writtenAtMs - startMs);
  }
  assert.match(driver.glass.text('COMMAND'), />$/m, 'A key was not bound, and went to the prompt');
  await driver.close();
  return percentile(times, 50);
}

async function longestTurnMs(counts) {
  const pyramid = new Pyramid(counts, 4096, 4096);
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
  zoom: { lines: [], keys: ['+', '-'] },
  pan: { lines: ['ZOOM IN'], keys: ['<', '>', '^', 'v'] },
  'pan of contour lines': { lines: ['SHADING CONTOURS', 'ZOOM IN'], keys: ['<', '>'] },
  'live gate on x, 20 wide with background': { lines: ['SLICE x=140-159,bg:200-239'], keys: ['K', 'J'] },
};
const counts = await matrixFile(4096);
await matrixFile(512);
const rows = [];
for (const [measure, work] of Object.entries(CASES)) {
  const [peer, ours] = [await frameMs(512, work), await frameMs(4096, work)];
  rows.push({ measure, unit: 'ms', ours, peer, target: { atMost: 30 } });
}
rows.push({ measure: 'longest turn of building the pyramid', unit: 'ms', ours: await longestTurnMs(counts) });
report('512 x 512', rows);
