// From a key to the finished frame, with twelve spectra on a large screen.
import assert from 'node:assert/strict';
import { Driver } from '../../dist/screens/keys/driver.js';
import { newSpectrum, openDatabase } from '../../dist/src/index.js';
import { report, SCALE, scratch } from './harness.js';
import { framesMs } from './terminal/frames.js';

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

const directory = await twelveSpectra(16_384 * SCALE);
const rows = [];
for (const [name, inputs] of Object.entries({
  'zoom one': ['+', '-'],
  'zoom all': ['ZOOM IN ALL\r', 'ZOOM OUT ALL\r'],
})) {
  const driver = await Driver.open({ columns: 200, rows: 60, site: 'none', directory });
  for (const line of ['OPEN ge*', 'SCALE LOG ALL']) await driver.command(line);
  assert.match(driver.emulated.text(), /12 ge\d+ +log/);
  rows.push({
    measure: `twelve of ${16 * SCALE}k, ${name}`,
    ...(await framesMs(driver, inputs, 120)),
    target: { atMost: 16 },
  });
}
report('blessed', rows);
