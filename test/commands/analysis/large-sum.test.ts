import { linkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { openDatabase } from '../../../src/spectra/database/library.js';
import { scratch } from '../../support/scratch.js';
import { login } from '../database/session.js';

it('adds more matrices than it holds at once, with the errors of a small sum', async () => {
  const directory = scratch();
  const { run } = login(directory);
  await run('CREATE SPECTRUM m1 2048x2048', 'COUNTS m1 5,7 100');
  for (const number of [2, 3, 4, 5]) linkSync(join(directory, 'm1.spec2'), join(directory, `m${number}.spec2`));
  await run('COMBINE m* -0.5*m1 out=total');
  const { counts, errors } = await openDatabase(directory).readSpectrum('total');
  // m1 is one spectrum with a coefficient of 0.5 in all, and the other four have errors of their own.
  expect([counts[7 * 2048 + 5], errors[7 * 2048 + 5]]).toEqual([450, expect.closeTo(Math.sqrt(0.25 * 100 + 400), 4)]);
});
