// Follows the examples of the README and of every page under docs/. A page starts in a copy of `egam samples`, and its
// blocks run in order. Each block has a label:
//
//   sh        Lines of shell. Those of egam are run, with the demo as their site if they need one.
//   console   Commands that are typed at the demo's console, as crew. A remark may follow after two spaces.
//   toml      A part of site.toml or of a sort program, with the headings of its tables. It must fit that schema.
//   keys      A script for `egam keys`.
//   text      Output, screens and anything else that is not typed. On the pages of ENDINGS, egam must have shown it.
//
// `cd` moves the console too, and what `egam view` names is open there for the commands that follow.
// `rules.ts` names all that is parsed instead of being run.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { TRUE_TRANSITIONS, trueCoincidences } from '../../src/sort/generator/truth.js';
import { scratch, treeOf } from '../support/scratch.js';
import { linesOf, PAGES, textOf } from './pages.js';
import { Reader, runEgam } from './reader.js';

const root = mkdtempSync(join(tmpdir(), 'egam-docs-'));
const samples = join(root, 'samples');
const reader = new Reader(samples, join(root, 'work'));
const fenced = (label, ...lines) => ['```' + label, ...lines, '```', ''].join('\n');

beforeAll(async () => {
  // No example may reach a site of whoever runs the tests.
  vi.stubEnv('EGAM_WORK', undefined);
  await runEgam(['samples', samples]);
});

afterAll(async () => {
  await reader.close();
  rmSync(root, { recursive: true, force: true });
});

it('notices each kind of example that fails, and no other', async () => {
  const wrong = {
    sh: [
      "egam exec 'INFO nobody.Spe'",
      "egam exec 'SLICE standard.Spe y=1170-1176keV'",
      "egam exec 'SHOW 99'",
      'egam halt --wiat --work /var/lib/egam',
      'sudo -u egam egam hlat',
      "egam exec --work DIR 'HISTORY snice=3d'",
      "ssh -p 2222 crew@HOST 'PEAKFNID live/sum' > peaks.csv",
      'npm run tset',
      'eagm demo',
    ],
    console: ['SHOW 99', 'SHWO', 'SORT R40_0 on=slurm thraeds=8'],
  };
  const page = [
    fenced('sh', "egam exec 'COPY eu152.Spe a' # a remark", "egam exec 'INFO a'", 'egam halt --wait', ...wrong.sh),
    fenced('console', 'INFO a    a remark', ...wrong.console),
    fenced('toml', '[ssh]', 'prot = 2222'),
    fenced('toml', '[spectra]', 'gg = { type = "symetric" }'),
    fenced('keys', 'login crew', 'command FILL 999'),
    fenced('', 'SHOW 1'),
    fenced('sh', "cat >> site.toml <<'END'", '[spy]', 'sauce = "udp"', 'END'),
  ];
  const blocks = [21, 25, 29, 33, 36].map((line) => `the block at line ${line}`);
  const failures = await reader.follow(page.join(''));
  expect(failures.map((failure) => failure.split(': ')[0])).toEqual([...wrong.sh, ...wrong.console, ...blocks]);
});

it('notices output that egam did not show', async () => {
  const sum = fenced('sh', "egam exec 'CALC 6*7'");
  const page = [sum, fenced('text', '42'), sum, fenced('text', '4'), fenced('text', '42')];
  const failures = await reader.follow(page.join(''), { comparesOutput: true });
  expect(failures.map((failure) => failure.split(': ')[0])).toEqual(['the block at line 10', 'the block at line 13']);
});

function rowsOf(file) {
  const [headings, ...rows] = linesOf(readFileSync(join(reader.directory, file), 'utf8')).map((line) =>
    line.split(','),
  );
  return rows.map((cells) => Object.fromEntries(headings.map((heading, index) => [heading, cells[index]])));
}

/** These pages end by comparing what the reader has found with the truth. */
const ENDINGS = {
  'docs/guides/activity.md'() {
    const [found, truth] = [rowsOf('soil/report.csv'), rowsOf('soil/truth.csv')];
    expect(found.filter(({ detected }) => detected === 'true')).toHaveLength(truth.length);
    for (const { nuclide, activity_bq: bq } of truth) {
      const row = found.find((each) => each.nuclide === nuclide);
      expect(Math.abs(row.activity_bq - bq), nuclide).toBeLessThan(Math.min(0.1 * bq, 2 * row.activity_bq_error));
    }
  },
  'docs/guides/coincidences.md'() {
    const found = rowsOf('scheme/intensities.csv');
    expect(found).toHaveLength(TRUE_TRANSITIONS.length);
    for (const { energy_kev: kev, intensity } of found)
      expect(Math.abs(intensity / trueCoincidences(Number(kev)) - 1), kev).toBeLessThan(0.06);
  },
};

it.each([...new Set([...PAGES, ...Object.keys(ENDINGS)])])('follows %s', async (page) => {
  expect(await reader.follow(textOf(page), { comparesOutput: page in ENDINGS })).toEqual([]);
  ENDINGS[page]?.();
});

describe('egam samples', () => {
  it('writes nothing into a directory that holds a file', async () => {
    const directory = scratch({ 'eu152.Spe': 'measured' });
    const before = treeOf(directory);
    await expect(runEgam(['samples', directory])).rejects.toThrow('is not empty');
    await expect(runEgam(['samples', join(directory, 'eu152.Spe')])).rejects.toThrow('Cannot make the directory');
    expect(treeOf(directory)).toEqual(before);
  });

  it('says how to keep a calibration or an efficiency, which a foreign file cannot', async () => {
    const activityOf = (name) =>
      runEgam(['exec', `ACTIVITY ${join(samples, name)} efficiency=${join(samples, 'eu152.Spe')}`]);
    await expect(activityOf('sample.Spe')).rejects.toThrow('foreign file');
    await expect(runEgam(['exec', `IDENTIFY ${join(samples, 'sample.Spe')}`])).rejects.toThrow('add out=');
  });
});
