import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { newSpectrum } from '../../src/spectra/spectrum.js';
import { openConsole } from '../support/console.js';
import { directoryOf } from '../support/matrix.js';

it.each([
  ['COPY ge', 'COPY ge ge1', 'ge1.spec1'],
  ['CREATE NOTE', 'CREATE NOTE note1', 'note1.note'],
  ['SMOOTH g*', 'SMOOTH g* out=new/', 'new'],
])('under NAMING ASK, %s waits at the prompt for a name', async (typed, offered, made) => {
  const directory = await directoryOf({ 'ge.spec1': newSpectrum(new Uint32Array(9)) });
  const driver = await openConsole({ site: 'none', directory });
  await driver.command('NAMING ASK');
  await driver.command(typed);
  expect(driver.emulated.lines('COMMAND').join('\n')).toContain(offered);
  expect(readdirSync(directory)).not.toContain(made);
  await driver.press('enter');
  expect(readdirSync(directory)).toContain(made);
});
