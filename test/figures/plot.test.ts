import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ownerOnConsole } from '../../src/access/caller.js';
import { confinedFiles } from '../../src/access/files.js';
import { execute } from '../../src/commands/core/dispatch.js';
import { COMMANDS } from '../../src/commands/table.js';
import { UserError } from '../../src/common/errors.js';
import { UNWATCHED } from '../../src/common/task.js';
import { nuclideNamed } from '../../src/nuclides/line-table.js';
import { newSpectrum } from '../../src/spectra/spectrum.js';
import { atOnce } from '../../src/spectra/turns.js';
import { databaseOf } from '../../src/workspace/database/open.js';
import { panelOf as makingPanel } from '../../src/workspace/hardcopy/box-panel.js';
import { Workspace } from '../../src/workspace/workspace.js';
import { anyItem } from '../support/items.js';
import { scratch } from '../support/scratch.js';
import { describeWithShared, sharedFile } from '../support/shared.js';

const panelOf = atOnce(makingPanel);

/** Half a keV a channel, with Gaussians of sigma 3 on a flat continuum. */
function withPeaks(...channels) {
  const bell = (x) => channels.reduce((sum, at) => sum + 5000 * Math.exp(-((x - at) ** 2) / 18), 100);
  const spectrum = newSpectrum(Uint32Array.from({ length: 2000 }, (_, x) => Math.round(bell(x))));
  spectrum.axes[0].calibration = { form: 'polynomial', coefficients: [0, 0.5], covariance: null, unit: 'keV' };
  return spectrum;
}

async function desk(items = {}, files = {}) {
  const directory = scratch(files);
  const context = {
    ...UNWATCHED,
    caller: ownerOnConsole('test'),
    engine: undefined,
    workspace: new Workspace(false),
    builtIn: COMMANDS,
    files: confinedFiles(directory),
  };
  for (const [name, item] of Object.entries(items)) await databaseOf(context).write(name, item);
  const run = async (line) => (await execute(line, context, true)).result;
  const svg = async (line) => (await run(`${line} out=p.svg`), readFileSync(join(directory, 'p.svg'), 'utf8'));
  const texts = async (line) =>
    [...(await svg(line)).matchAll(/<text[^>]*>(.*?)<\/text>/gs)].map(([, text]) => text.replace(/<[^>]*>/g, ''));
  return { directory, context, run, svg, texts };
}

test('a spectrum has axes in energy and channels, and its peaks are labelled', async () => {
  const { texts } = await desk({ a: withPeaks(400.4, 1201) });
  expect(await texts('PLOT a')).toEqual(
    expect.arrayContaining(['Energy (keV)', 'Channel', 'Counts', '200.2', '600.5']),
  );
  expect(await texts('PLOT a units=CHANNELS')).toEqual(expect.arrayContaining(['1201']));
  expect(await texts('PLOT a labels=OFF')).not.toContain('600.5');
  expect(await texts('PLOT a 500-700keV')).not.toContain('200.2');
});

test('labels go to the lines of greatest area, and not to the clearest or the first', async () => {
  // The line at 1500 is the clearest, as it has next to no continuum. That at 316 is on the flank of a stronger one.
  const heights = { 100: 6000, 300: 90_000, 316: 9000, 700: 12_000, 1500: 4000 };
  const bell = (x) =>
    Object.entries(heights).reduce((sum, [at, height]) => sum + height * Math.exp(-((x - at) ** 2) / 18), 0);
  const counts = Uint32Array.from({ length: 2000 }, (_, x) =>
    Math.round(bell(x) + 2 + 5e4 / (1 + Math.exp((x - 1000) / 80))),
  );
  const { run, svg } = await desk({ a: newSpectrum(counts) });
  const labels = async (line) => [...(await svg(line)).matchAll(/rotate[^>]*>(\d+)</g)].map(([, text]) => Number(text));
  for (const scale of ['LINEAR', 'LOG'])
    expect(await labels(`PLOT a labels=3 scale=${scale}`)).toEqual([300, 700, 316]);
  await run('OPEN a');
  await run('PEAKFIND show=BOX');
  expect(await labels('PLOT labels=4')).toEqual([300, 700, 316, 100]);
  await run('FIGURE PASTE peaks=2');
  expect(await labels('FIGURE PLOT')).toEqual([300, 700]);
  await run('DRAW PANEL a x=310-1999 peaks=1');
  expect(await labels('FIGURE PLOT')).toEqual([300, 700, 700]);
});

test('a fit is drawn with its residuals and results, and options leave the box alone', async () => {
  const { run, texts, context } = await desk({ a: withPeaks(400, 412) });
  await run('OPEN a');
  await run('FIT 380-432 peaks=400,412');
  const { view } = context.workspace.boxes.current;
  const shown = (await texts('PLOT scale=LOG 370-440')).join('|');
  // A Gaussian of height 5000 and sigma 3 has an area of 37,599. As the sum over each channel, it has a FWHM of 3.516 keV.
  expect(shown).toMatch(/Δ\/σ.*\|200\.00\d*\(\d+\)\|3\.51\d*\(\d+\)\|376\d\d\(.*\|206\.0\|?/);
  expect(context.workspace.boxes.current.view).toBe(view);
});

test('named spectra overlap with a legend, and more go on pages', async () => {
  const { run, texts } = await desk(
    Object.fromEntries(Array.from({ length: 13 }, (_, n) => [`s${n + 10}`, withPeaks(400)])),
  );
  expect(await texts('PLOT s10 s11')).toEqual(expect.arrayContaining(['s10', 's11']));
  expect(await run('PLOT s10 s11 layout=GRID out=two.eps')).toMatchObject({ panels: 2, pages: 1 });
  expect(await run('PLOT s* out=all.ps')).toMatchObject({ panels: 13, pages: 2 });
  expect(await run('PLOT s10 strips=7')).toMatchObject({ file: 's10.pdf', panels: 7, pages: 3 });
});

test('a large matrix is summed in whole blocks, and keeps its counts', async () => {
  const counts = new Uint16Array(1024 * 600).fill(1);
  counts[1024 * 301 + 701] = 1001;
  const { run, context } = await desk({ m: newSpectrum(counts, [1024, 600]) });
  await run('OPEN m');
  const { grid, z } = panelOf(context.workspace.boxes.current);
  expect([grid.columns, grid.rows, grid.values[512 * 150 + 350], z.title[0].text]).toEqual([
    512,
    300,
    1004,
    'Counts in 2 × 2 channels',
  ]);
  expect(grid.values.reduce((sum, each) => sum + each)).toBe(1024 * 600 + 1000);
});

test.for([
  ['PLOT', 'Name what to plot'],
  ['PLOT nope out=x.ps', 'nope'],
  ['PLOT a out=x.png', 'does not end in .ps, .eps, .pdf or .svg'],
  ['PLOT a out=../x.ps', 'outside the data directory'],
  ['PLOT a 9000-9100', 'only channels 0-1999'],
  ['PLOT a size=3x3', 'millimetres from 40'],
  ['PLOT a strips=9 size=COLUMN out=x.svg', 'do not fit'],
  ['PLOT x.scheme strips=2', 'strips= does not apply'],
])('%s is refused, and writes nothing', async ([line, complaint]) => {
  const { run, directory } = await desk({ a: withPeaks(400) });
  await expect(run(line)).rejects.toThrow(complaint);
  expect(readdirSync(directory).filter((name) => !name.startsWith('.'))).toEqual(['a.spec1']);
  expect(existsSync(join(directory, '..', 'x.ps'))).toBe(false);
});

test('any item is drawn with finite numbers, or refused in words', async () => {
  const { context, svg } = await desk();
  let [count, drawn] = [0, 0];
  await fc.assert(
    fc.asyncProperty(
      anyItem,
      fc.constantFrom('', 'scale=LOG', 'scale=LINEAR shading=CONTOURS'),
      async (item, options) => {
        const name = await databaseOf(context).write(`item${count++}`, item);
        const picture = await svg(`PLOT ${name} title="" ${options}`).catch((error) => {
          if (!(error instanceof UserError)) throw error;
        });
        if (picture === undefined) return;
        expect(picture.replace(/base64,[^"]*|>[^<]*</g, '')).not.toMatch(/NaN|Infinity/);
        drawn++;
      },
    ),
    { seed: 10, numRuns: 120 },
  );
  expect(drawn).toBeGreaterThan(25);
});

describeWithShared('a measured Eu-152 spectrum', () => {
  test('has its strong lines labelled, doublets too, in a small file', async () => {
    const { svg, texts } = await desk({}, { 'eu.n42': readFileSync(sharedFile('spectra', 'n42', 'Daphne_Eu152.n42')) });
    const labels = (await texts('PLOT eu.n42#1 0-1500keV scale=LOG size=A4'))
      .filter((text) => /\.\d$/.test(text))
      .map(Number);
    const strong = nuclideNamed('Eu-152').lines.filter(
      ({ intensity: [share], isStandard }) => isStandard && share > 0.02,
    );
    expect(strong.length).toBeGreaterThan(8);
    // The file's own calibration is 0.3 keV low.
    for (const {
      energyKev: [energy],
    } of strong)
      expect(labels).toContainEqual(expect.closeTo(energy - 0.3, 0));
    expect((await svg('PLOT eu.n42#1')).length).toBeLessThan(100_000);
  });
});
