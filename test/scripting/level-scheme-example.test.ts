import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { TRUE_TRANSITIONS, trueDco, trueTransition } from '../../src/sort/generator/truth.js';
import { egam } from '../support/egam.js';
import { scratch } from '../support/scratch.js';

it("goes from a run to the generator's own intensities, energies and DCO ratios", { timeout: 120_000 }, async () => {
  const cwd = scratch();
  await egam(['generate', 'beam.evt', '--efficiency-run', 'eu.evt', '--events', '500000'], { cwd });
  const { status, stdout, stderr } = await egam(['run', 'level-scheme'], { cwd });
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(
    /new 1044\.\d[^]*1044\.\d are not predicted[^]*No coincidence disagrees[^]*0 faults in 24[^]*0 faults in 18/,
  );
  function rowsOf(file: string) {
    const [headings, ...rows] = readFileSync(join(cwd, file), 'utf8')
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(','));
    return rows.map((row) => Object.fromEntries(headings.map((heading, index) => [heading, row[index]])));
  }
  function expectTrue(rows, name: string, truthAt: (kev: number) => number) {
    const pulls = rows.map((row) => (row[name] - truthAt(Number(row.energy_kev))) / row[`${name}_error`]);
    expect(Math.max(...pulls.map(Math.abs)), name).toBeLessThan(3.5);
    expect(Math.hypot(...pulls) / Math.sqrt(pulls.length), name).toBeLessThan(1.5);
  }
  const [gammas, ratios] = [rowsOf('intensities.csv'), rowsOf('dco.csv').filter(({ ratio }) => ratio)];
  const fitted = gammas.filter((row) => row.status === 'fitted');
  expect(fitted).toHaveLength(TRUE_TRANSITIONS.length - 2);
  expect(Math.max(...fitted.map((row) => row.intensity_error / row.intensity))).toBeLessThan(0.12);
  expect(ratios.length).toBeGreaterThanOrEqual(12);
  expectTrue(fitted, 'intensity', (kev) => trueTransition(kev).intensity);
  expectTrue(gammas, 'energy_kev', (kev) => trueTransition(kev).kev);
  expectTrue(ratios, 'ratio', (kev) => trueDco(kev, 325.2));
});
