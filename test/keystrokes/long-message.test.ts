import { expect, it } from 'vitest';
import { newSpectrum } from '../../src/spectra/spectrum.js';
import { openConsole } from '../support/console.js';
import { directoryOf } from '../support/matrix.js';

it.each(['xterm', 'vt100'])('a long message leaves the whole plot in sight on a %s', async (term) => {
  const directory = await directoryOf({ 'ge.spec1': newSpectrum(new Uint16Array(512).fill(9), [512]) });
  const driver = await openConsole({ term, site: 'none', directory });
  await driver.command('OPEN ge');
  await driver.command('FIT 220-180');
  expect(driver.emulated.text()).toMatch(/ 100 +200 +300 +400[^]*runs backwards\s+Syntax: FIT[^]*high_length/);
});
