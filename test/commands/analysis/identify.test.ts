import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { openConsole } from '../../support/console.js';
import { egam } from '../../support/egam.js';
import { directoryOf } from '../../support/matrix.js';
import { sourceSpectrum } from '../../support/sources.js';

const withStranger = () =>
  directoryOf({ 'cs.spec1': sourceSpectrum(['Cs-137'], { calibrated: true, lines: [[1533, 4000]] }) });

it('lists the peak that it cannot explain, and keeps to a range', async () => {
  const cwd = await withStranger();
  const { stdout } = await egam(['exec', '--json', 'IDENTIFY cs', 'IDENTIFY cs range=1000-2000keV'], { cwd });
  const [whole, part] = stdout
    .trim()
    .split('\n')
    .map((reply) => JSON.parse(reply).result);
  expect([whole.nuclides, part.nuclides]).toEqual([['Cs-137'], []]);
  expect(whole.unexplained.map(({ energy }) => Math.round(energy[0]))).toEqual([1533]);
  expect(part.unexplained).toEqual(whole.unexplained);
});

it("takes a user's lines to the thread that does the work for a screen", async () => {
  const directory = await withStranger();
  writeFileSync(join(directory, 'lines.tsv'), 'Target\t1533.0\t50\n');
  const driver = await openConsole({ site: 'none', directory });
  await driver.command('IDENTIFY cs');
  await expect.poll(() => driver.emulated.text(), { timeout: 20_000 }).toMatch(/Confirmed: Cs-137, Target/);
});
