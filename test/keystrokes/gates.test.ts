import { expect, it } from 'vitest';
import { cascadeMatrix } from '../support/coincidences.js';
import { openConsole } from '../support/console.js';
import { directoryOf } from '../support/matrix.js';

it('gates at the marker with G and goes back with B, and takes neither for a key in a typed command', async () => {
  const { matrix } = cascadeMatrix(400, [{ lines: [100, 150, 200], size: 1 }], 1e7);
  const driver = await openConsole({
    term: 'vt100',
    site: 'none',
    directory: await directoryOf({ 'gg.spec2': matrix }),
  });
  const heading = () => driver.emulated.lines('DISPLAY')[0];
  for (const line of ['GATE 100 gg', 'MARKER 151keV']) await driver.command(line);
  await driver.type('G');
  expect(heading()).toContain('1 gate 150.0 of gg');
  expect(driver.emulated.text()).toContain('Gate 147.5-152.5 keV');
  await driver.type('B');
  expect(heading()).toContain('1 gate 100 of gg');
  await driver.type('GATE 200\r');
  await driver.type('BOX 1\r');
  expect(heading()).toContain('1 gate 200 of gg');
  await driver.type('B');
  expect(heading()).toContain('1 gate 100 of gg');
});
