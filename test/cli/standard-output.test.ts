import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { keys } from '../support/console.js';
import { EGAM, egam, serve } from '../support/egam.js';
import { scratch } from '../support/scratch.js';
import { newSite } from '../support/site.js';

const withSpectrum = () =>
  scratch({ 'a.txt': Array.from({ length: 64 }, (_, channel) => channel * channel).join('\n') });

it.each([
  ['PLOT a.txt out=- format=eps', 'PLOT a.txt out=same.eps'],
  ['PLOT a.txt out=-', 'PLOT a.txt out=same.svg'],
  ['CONVERT a.txt - format=csv', 'CONVERT a.txt same.csv'],
  ['CONVERT a.txt - format=npy', 'CONVERT a.txt same.npy'],
  ['EXPORT a.txt out=-', 'EXPORT a.txt same.ext'],
])('%s sends the bytes of the file, and makes none', async (piped, saved) => {
  const cwd = withSpectrum();
  const bytes = execFileSync(process.execPath, [EGAM, 'exec', piped], { cwd, stdio: ['ignore', 'pipe', 'ignore'] });
  expect(readdirSync(cwd)).toEqual(['a.txt']);
  await egam(['exec', saved], { cwd });
  expect(bytes.equals(readFileSync(join(cwd, /same\.\w+/.exec(saved)[0])))).toBe(true);
});

it('sends a new spectrum as CSV', async () => {
  const { stdout } = await egam(['exec', 'COMBINE 2*a.txt out=-'], { cwd: withSpectrum() });
  expect(stdout).toMatch(/^63,7938\b/m);
});

it("sends the engine's tables and pictures through its socket", async () => {
  const work = newSite();
  await serve(work);
  const run = async (...lines) => (await egam(['exec', '--work', work, ...lines])).stdout;
  await run('NOTE cold enough');
  expect(await run('LOG kind=note out=-')).toMatch(/^time,.*\r?\n.*cold enough\r?\n$/);
  expect(await run('FILLREPORT 1 out=- format=pdf')).toMatch(/^%PDF-[^]*%%EOF\n$/);
});

it.each([
  [['--json', 'CONVERT a.txt -'], 'cannot take a file here'],
  [['COPY a.txt -'], 'CONVERT name -'],
  [['PLOT a.txt out=a.pdf format=svg'], 'would be PDF'],
])('refuses %j', async (args, cause) => {
  const cwd = withSpectrum();
  expect(await egam(['exec', ...args], { cwd })).toMatchObject({ status: 1, stderr: expect.stringContaining(cause) });
  expect(readdirSync(cwd)).toEqual(['a.txt']);
});

it('is refused on a screen', () => keys('login\ncommand LOG out=-\nexpect "a screen does not have"'));
