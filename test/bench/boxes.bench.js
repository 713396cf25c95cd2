// From a key to the finished frame, with twelve spectra on a large screen.
import assert from 'node:assert/strict';
import { Driver } from '../../dist/screens/keys/driver.js';
import { newSpectrum, openDatabase } from '../../dist/src/index.js';
import { percentile, report, scratch } from './harness.js';

const PRESSES = 120;

async function twelveSpectra(channels) {
  const directory = scratch();
  const database = openDatabase(directory);
  let seed = 1;
  const scatter = () => (seed = (seed * 16807) % 2147483647) / 2147483647 - 0.5;
  for (let number = 1; number <= 12; number++) {
    const counts = Int32Array.from({ length: channels }, (_, channel) => {
      const fromPeak = ((channel + 97 * number) % (channels / 16)) - 40;
      const mean = (20 + 1500 * Math.exp((-5 * channel) / channels)) * (1 + 30 * Math.exp(-(fromPeak ** 2) / 18));
      return Math.round(mean + scatter() * Math.sqrt(12 * mean));
    });
    const calibration = {
      form: 'polynomial',
      coefficients: [0.3, 3000 / channels, 1e-12],
      covariance: null,
      unit: 'keV',
    };
    const axes = [{ first: 0, length: channels, calibration, efficiency: null }];
    await database.write(`ge${number}`, newSpectrum(counts, [channels], { axes }));
  }
  return directory;
}

/** Until the last byte that answers the input is handed to the port, with the emulator left out. */
async function framesMs(directory, inputs) {
  const driver = await Driver.open({ columns: 200, rows: 60, site: 'none', directory });
  for (const line of ['OPEN ge*', 'SCALE LOG ALL']) await driver.command(line);
  assert.match(driver.glass.text(), /12 ge\d+ +log/);
  const write = driver.terminal.write.bind(driver.terminal);
  let writtenAtMs;
  driver.terminal.write = (text, sent) => {
    writtenAtMs = performance.now();
    write(text, sent);
  };
  const times = [];
  for (let press = 0; press < PRESSES; press++) {
    const [input, before] = [inputs[press % inputs.length], driver.glass.text('DISPLAY')];
    await driver.type(input.slice(0, -1));
    const startMs = performance.now();
    await driver.type(input.at(-1));
    times.push(writtenAtMs - startMs);
    assert.notEqual(driver.glass.text('DISPLAY'), before, `${input} drew nothing`);
  }
  await driver.close();
  return times;
}

const ZOOM_ALL = ['ZOOM IN ALL\r', 'ZOOM OUT ALL\r'];
const [usual, huge] = [await twelveSpectra(16384), await twelveSpectra(2 ** 20)];
const rows = [];
for (const [name, inputs] of Object.entries({ 'zoom one': ['+', '-'], 'zoom all': ZOOM_ALL })) {
  const times = await framesMs(usual, inputs);
  rows.push({ measure: `twelve 16k, ${name}`, unit: 'ms', ours: percentile(times, 50), target: { atMost: 16 } });
  rows.push({ measure: `twelve 16k, ${name}, 95th percentile`, unit: 'ms', ours: percentile(times, 95) });
}
const [ours, peer] = [percentile(await framesMs(huge, ZOOM_ALL), 50), rows[2].ours];
rows.push({ measure: 'twelve 1M, zoom all', unit: 'ms', ours, peer, target: { ratioAtMost: 2 } });
report('16k', rows);
