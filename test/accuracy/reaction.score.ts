// The pulls of docs/level-schemes.md and docs/angles.md, from runs of the model reaction. It needs a build.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { groupBy } from '../../src/common/collections.js';
import { trueDco, trueTransition } from '../../src/sort/generator/truth.js';
import { Workspace } from '../../src/workspace/workspace.js';
import { login } from '../commands/database/session.js';
import { egam } from '../support/egam.js';
import { scratch } from '../support/scratch.js';
import { meanOf, pullOf, reportPulls, seedsTo } from './pulls.js';

const RUNS = 3;
const GATES_KEV = [157.3, 325.2, 490, 647.2, 650, 1092.2];
const ANGLES_KEV = [157.3, 438, 650, 1092.2];

function rowsOf(file: string) {
  const [headings, ...rows] = readFileSync(file, 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  return rows.map((row) => Object.fromEntries(headings.map((heading, index) => [heading, row[index]])));
}

async function measure(seed: number) {
  const cwd = scratch();
  await egam(['generate', 'beam.evt', '--efficiency-run', 'eu.evt', '--seed', String(seed)], { cwd });
  const { status, stderr } = await egam(['run', 'level-scheme'], { cwd });
  expect(status, stderr).toBe(0);
  const figures = [];
  for (const row of rowsOf(join(cwd, 'intensities.csv'))) {
    const { kev, intensity } = trueTransition(Number(row.energy_kev));
    const pair = (name: string) => [Number(row[name]), Number(row[`${name}_error`])];
    figures.push({ name: 'energy', kev, found: pair('energy_kev'), truth: kev });
    if (row.status === 'fitted') figures.push({ name: 'intensity', kev, found: pair('intensity'), truth: intensity });
  }
  const { context, run } = login(cwd);
  context.workspace = new Workspace(false);
  for (const gate of GATES_KEV) {
    const { lines } = await run(`DCO ${gate} beam/dco source=eu/ends,eu/sides`);
    for (const { energy_kev: kev, ratio } of lines)
      if (ratio && kev > 100) figures.push({ name: 'DCO ratio', kev, found: ratio, truth: trueDco(kev, gate) });
  }
  for (const kev of ANGLES_KEV) {
    const result = await run(`ANGLES beam/ring* line=${kev} source=eu/ring*`);
    for (const name of ['a2', 'a4']) figures.push({ name, kev, found: result[name], truth: trueTransition(kev)[name] });
  }
  return figures;
}

it('gives the pulls of intensities, energies, DCO ratios and angular distributions', async () => {
  const figures = [];
  for (const seed of seedsTo(RUNS)) figures.push(...(await measure(seed)));
  const kinds = groupBy(figures, ({ name }) => name);
  for (const [name, all] of kinds) {
    const pulls = all.map(({ found, truth }) => pullOf(found, truth));
    reportPulls(name, pulls);
  }
  for (const [kev, all] of groupBy(kinds.get('intensity'), ({ kev }) => kev)) {
    const [value, error] = [0, 1].map((part) => 100 * meanOf(all.map(({ found, truth }) => found[part] / truth)));
    console.log(
      `The intensity of ${kev.toFixed(1)} keV: bias ${(value - 100).toFixed(1)}%, error ${error.toFixed(1)}%`,
    );
  }
});
