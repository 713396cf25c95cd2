// The engine's time for one frame: the command's result, its view, the cells and the bytes.
import assert from 'node:assert/strict';
import { Driver } from '../../dist/screens/keys/driver.js';
import { bytesOfKey } from '../../dist/screens/keys/key-bytes.js';
import { percentile, report } from './harness.js';
import { spectrumFile } from './terminal/spectrum.js';

const PRESSES = 300;

/** From a key until the last byte that answers it is handed to the port, with the emulator left out. */
async function frameMs(size, { line, shows, keys }) {
  const driver = await Driver.open(size);
  await driver.login('crew');
  await driver.command(line);
  assert.match(driver.glass.text(), shows);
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
    assert(writtenAtMs > startMs, `A key drew nothing on ${line}`);
    times.push(writtenAtMs - startMs);
  }
  await driver.close();
  return percentile(times, 50);
}

const CASES = {
  'typing on the overview': { line: 'SHOW', shows: /next fill/, keys: ['x', 'Backspace'] },
  'Ctrl-F on a trend': { line: 'TREND 1', shows: /Fill time/, keys: ['Ctrl-F'] },
  'zoom of a spectrum': { line: `OPEN "${spectrumFile()}"`, shows: /source +linear/, keys: ['+', '-'] },
};
const rows = [];
for (const size of [
  { columns: 80, rows: 24 },
  { columns: 200, rows: 60 },
]) {
  for (const [name, work] of Object.entries(CASES)) {
    rows.push({ measure: `${name} at ${size.columns}x${size.rows}`, unit: 'ms', ours: await frameMs(size, work) });
  }
}
report('peer', rows);
