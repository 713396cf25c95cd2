import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { reportLines } from '../../../src/cli/output.js';
import { readScheme } from '../../../src/nuclides/scheme/read.js';
import { displayInHand } from '../../../src/workspace/fits/drawn.js';
import { directoryOf } from '../../support/matrix.js';
import { schemeMatrix } from '../../support/scheme-matrix.js';
import { login } from '../database/session.js';

/** It has conversion, branching, an isomer that half of the cascades pass in time, and a doublet at 260 keV. */
const LEVELS = [0, 100, 280, 540, 850, '620 100 ns', 880.4, 1100.4];
const GAMMAS: Record<string, [from: number, to: number, intensity: number, more?: string]> = {
  100: [100, 0, 80, 'alpha=0.8'],
  180: [280, 100, 100, 'alpha=0.25'],
  260: [540, 280, 70],
  310: [850, 540, 30],
  80: [620, 540, 5, 'alpha=2'],
  340: [620, 280, 35],
  260.4: [880.4, 620, 40],
  220: [1100.4, 880.4, 20],
};
const WITHIN = 'within=100ns';

function textOf(gammas = GAMMAS, { levels = LEVELS, hasIntensities = true } = {}): string {
  const lines = Object.entries(gammas).map(
    ([kev, [from, to, intensity, more = '']]) =>
      `gamma ${kev} ${hasIntensities ? intensity : ''} ${more} from ${from} to ${to}`,
  );
  return [...levels.map((level) => `level ${level}`), ...lines].join('\n');
}

const without = (...kevs: number[]) =>
  Object.fromEntries(Object.entries(GAMMAS).filter(([kev]) => !kevs.includes(Number(kev))));
const matrix = schemeMatrix(readScheme(textOf(), 'true').scheme, { withinS: 1e-7 });
const withAxes = (change) => ({ ...matrix, axes: matrix.axes.map((axis) => ({ ...axis, ...change })) });

async function session(text = textOf(), item = matrix) {
  const directory = await directoryOf({ 'gg.spec2': item });
  writeFileSync(join(directory, 's.scheme'), text);
  const own = login(directory);
  const saved = () => readFileSync(join(directory, 's.scheme'), 'utf8');
  return { ...own, directory, saved, fit: (more = '') => own.run(`SCHEME FIT gg file=s ${WITHIN} ${more}`) };
}

const named = ({ misfits }) =>
  misfits.map(({ kind, energy_kev: kev, energies_kev: kevs = [kev] }) => `${kind} ${kevs.map(Math.round).join(' ')}`);
const rowAt = ({ transitions }, kev: number) => transitions.find((row) => Math.abs(row.scheme_kev - kev) < 0.2);

it('finds intensities and energies from placements alone, and splits a doublet', async () => {
  const start = textOf(GAMMAS, { hasIntensities: false })
    .replace('gamma 310', 'gamma 311')
    .replace('gamma 260.4', 'gamma 260');
  const { fit, saved, run, directory } = await session(start);
  const result = await fit('out=fit.csv');
  for (const [kev, [, , intensity]] of Object.entries(without(100, 180))) {
    const row = rowAt(result, Number(kev));
    expect(row.status).toBe('fitted');
    expect(Math.abs(row.intensity[0] - intensity), kev).toBeLessThan(2 * row.intensity[1]);
    expect(row.intensity[1]).toBeLessThan(0.06 * intensity);
    expect(Math.abs(row.energy[0] - Number(kev))).toBeLessThan(3 * row.energy[1]);
  }
  expect(rowAt(result, 180)).toMatchObject({ status: 'reference', intensity: [100, 0] });
  // 100 photons and 25 electrons enter its level, and 1 in 1.8 leaves as a photon.
  expect(rowAt(result, 100)).toMatchObject({
    status: 'balance',
    intensity: [expect.closeTo(125 / 1.8, 6), expect.closeTo(0, 6)],
  });
  expect(result).toMatchObject({ misfits: [], warnings: [], check: { faults: 0 } });
  expect(Math.abs(result.chi2 - result.dof)).toBeLessThan(4 * Math.sqrt(2 * result.dof));
  expect(saved()).toMatch(/gamma (100\.0|99\.9)\S* >69\.4/);
  expect(readFileSync(join(directory, 'fit.csv'), 'utf8')).toMatch(
    /^energy_kev,energy_kev_error,.*intensity,intensity_error,status/,
  );
  await run('UNDO', 'UNDO');
  expect(saved()).toBe(start);
});

it('keeps a measured intensity that coincidences cannot give, on the scale that is asked for', async () => {
  const { fit, saved } = await session(textOf().replace('gamma 100 80', 'gamma 100 80(4)'));
  const result = await fit('norm=180:50 energies=KEEP');
  expect(rowAt(result, 100)).toMatchObject({ status: 'kept', intensity: [40, 2] });
  expect(rowAt(result, 310).intensity[0]).toBeCloseTo(15, 0);
  expect(saved()).toContain('gamma 260.4 ');
  await expect(fit('norm=100')).rejects.toThrow(/do not measure the 100 keV transition/);
});

it("carries the efficiency's errors into the intensities", async () => {
  const efficiency = {
    ...matrix.axes[0].efficiency,
    covariance: [
      [0, 0],
      [0, 1],
    ],
  };
  const errorAt310 = async (item) => rowAt(await (await session(textOf(), item)).fit(), 310).intensity[1];
  expect(await errorAt310(withAxes({ efficiency }))).toBeGreaterThan(await errorAt310(matrix));
});

it.each([
  ['a missing transition', without(310), LEVELS, 'unpredicted 260 310'],
  ['a missing branch', without(80), LEVELS, 'unpredicted 80 220'],
  ['a misplaced transition', { ...without(310), 310: [590, 280, 30] }, [...LEVELS, 590], 'unpredicted 260 310'],
  [
    'two in the wrong order',
    { ...without(220, 260.4), 220: [840, 620, 20], 260.4: [1100.4, 840, 40] },
    [...LEVELS, 840],
    '220 260',
  ],
])('does not absorb %s', async (_, gammas, levels, expected) => {
  const result = await (await session(textOf(gammas, { levels }))).fit();
  expect(named(result).join()).toContain(expected);
  expect(result.chi2).toBeGreaterThan(3 * result.dof);
});

it('finds no invented transition, and notices a missing conversion coefficient', async () => {
  const { fit, saved } = await session(textOf({ ...GAMMAS, 400: [1250, 850, 20] }, { levels: [...LEVELS, 1250] }));
  expect(rowAt(await fit(), 400)).toMatchObject({ status: 'not seen', energy: null });
  expect(saved()).toMatch(/gamma 400 <0\./);
  const { warnings } = await (await session(textOf().replace('alpha=0.25', ''))).fit();
  expect(warnings.join()).toMatch(/180\.0 keV \([89]\d%\)/);
});

it('refuses what it cannot fit, and changes nothing', async () => {
  const lopsided = { ...matrix, counts: matrix.counts.with(1, 999) };
  for (const [item, text, error] of [
    [withAxes({ efficiency: null }), textOf(), /no efficiency/],
    [withAxes({ calibration: null }), textOf(), /no energy calibration/],
    [lopsided, textOf(), /not symmetric/],
    [matrix, textOf({ 100: GAMMAS[100] }), /no two transitions in cascade/],
    [matrix, 'level 0\nlevel 140\nlevel 530\ngamma 140\ngamma 390', /None of the coincidences/],
  ]) {
    const { fit, saved } = await session(text, item);
    await expect(fit()).rejects.toThrow(error);
    expect(saved()).toBe(text);
  }
  await expect((await session()).run('SCHEME FIT gg file=s')).rejects.toThrow(/100 ns isomer at 620 keV.*within=/);
});

it('predicts every kind of gate from the true scheme', async () => {
  const { run, context } = await session();
  await run(`GATE 180 gg scheme=s ${WITHIN}`, 'GATELIST both 220+310');
  for (const gate of [
    '260',
    '220+310',
    '@both',
    '220&310',
    '258-259keV',
    '340 background=LOCAL',
    '340 background=NONE',
    '410',
  ]) {
    const { prediction } = await run(`GATE ${gate}`);
    expect(prediction.misfits, gate).toEqual([]);
    expect(Math.abs(prediction.scale / 1000 - 1)).toBeLessThan(0.02);
  }
  await run('GATE 260');
  const box = context.workspace.boxes.current;
  const { first, values } = displayInHand(box).curves.find(
    (curve) => curve.first < 180 && curve.first + curve.values.length > 180,
  );
  expect(Math.abs(values[180 - first] / box.current.item.counts[180] - 1)).toBeLessThan(0.03);
  expect((await run('GATE 220 within=1s')).message).toMatch(/(weaker|stronger) than predicted/);
  expect((await run('GATE 220 scheme=NONE', 'GATE 180')).prediction).toBeNull();
});

it('takes the open scheme, names its misfits, and follows its edits and their undoing', async () => {
  const { run, context } = await session(
    textOf({ ...without(310), 400: [940, 540, 20] }, { levels: [...LEVELS, 940] }),
  );
  const { prediction, message } = await run('OPEN s.scheme', `GATE 180 gg ${WITHIN}`);
  expect(named(prediction).sort()).toEqual(['absent 400', 'unpredicted 310']);
  expect(message).toMatch(/Against s.scheme, 310\.\d is not predicted; (400\.\d|399\.9) is predicted but absent/);
  const box = context.workspace.boxes.current;
  const labels = () => displayInHand(box).peaks.map(({ label }) => label);
  await run('SCHEME GAMMA 310 30');
  expect(labels()).toEqual(['-400']);
  await run('UNDO');
  expect(labels()).toEqual(['+310', '-400']);
});

it('names the scheme of a box without its whole path', async () => {
  const { run } = await session();
  await run('USEBOXES', 'OPEN s.scheme');
  const lines = await reportLines({ view: 'schemeFit', result: await run(`SCHEME FIT gg ${WITHIN}`) }, false, 80);
  expect(lines[0]).toContain('Fitted s.scheme to gg');
});

it('still gates when the scheme can predict nothing, and says why', async () => {
  const { run } = await session(textOf(GAMMAS, { hasIntensities: false }));
  expect((await run('GATE 180 gg scheme=s')).message).toMatch(/^Gate .*predicts nothing.*SCHEME FIT/);
});
