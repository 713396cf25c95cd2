// The engine's time for one frame: the command's result, its view, the cells and the bytes.
import assert from 'node:assert/strict';
import { Driver } from '../../dist/screens/keys/driver.js';
import { bytesOfKey } from '../../dist/screens/keys/key-bytes.js';
import { report, SCALE, sideFor } from './harness.js';
import { framesMs } from './terminal/frames.js';
import { spectrumFile } from './terminal/spectrum.js';

const CASES = {
  'typing on the overview': { line: 'SHOW', shows: /next fill/, keys: ['x', 'Backspace'] },
  'Ctrl-F on a trend': { line: 'TREND 1', shows: /Fill time/, keys: ['Ctrl-F'] },
  'zoom of a spectrum': { line: `OPEN "${spectrumFile()}"`, shows: /source +linear/, keys: ['+', '-'] },
};
const rows = [];
for (const size of [
  { columns: sideFor(80), rows: sideFor(24) },
  ...(SCALE === 1 ? [{ columns: 200, rows: 60 }] : []),
]) {
  for (const [name, { line, shows, keys }] of Object.entries(CASES)) {
    const driver = await Driver.open(size);
    await driver.login('crew');
    await driver.command(line);
    assert.match(driver.emulated.text(), shows);
    rows.push({
      measure: `${name} at ${size.columns}x${size.rows}`,
      ...(await framesMs(driver, keys.map(bytesOfKey), 200)),
    });
  }
}
report('blessed', rows);
