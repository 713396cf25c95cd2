import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sort } from '../../../src/commands/sort/sort.js';
import { timeOffsets } from '../../../src/commands/sort/time-offsets.js';
import { readOffsets } from '../../../src/sort/offsets-table.js';
import { compassRun, madeTimes } from '../../sort/made-times.js';
import { adc, sync, tdrFile } from '../../sort/timed.js';
import { block, event } from '../../spy/blocks.js';
import { egam } from '../../support/egam.js';
import { scratch } from '../../support/scratch.js';
import { onFiles } from '../on-files.js';

const OFFSETS = [0, 750, 4e8];
const times = madeTimes({ offsets: OFFSETS, seconds: 1, events: 500, fold: 3, jitter: 2 });
const program = (more = '') => `version = 1
parameters = { a = { group = 0, item = 0 }, b = { group = 0, item = 1 }, c = { group = 0, item = 2 } }
gates = { b = { on = "b", ranges = [[0, 9999]] }, c = { on = "c", ranges = [[0, 9999]] } }
scalers.triples = { of = "a", gates = ["b", "c"] }
[events]
window_ns = 50
${more}`;
const FILES = {
  'run.BIN': compassRun(times, OFFSETS),
  'plain.toml': program(),
  'timed.toml': program('offsets = "late.tsv"'),
  'notes.txt': 'beam off at six',
  R1: block(event(1, 7)),
};

function start(more = {}) {
  const { run, context } = onFiles([sort, timeOffsets], { ...FILES, ...more });
  context.workspace.database.confirm = false;
  const triples = async (name: string) => (await run(`SORT run.BIN program=${name} threads=1`)).scalers.triples;
  return { run, context, triples };
}

test('the table that TIMEOFFSETS writes gives SORT every coincidence back', async () => {
  const { run, context, triples } = start();
  const reports: string[] = [];
  context.progress = (text) => reports.push(text);
  expect(await run('TIMEOFFSETS run.BIN offsets=late.tsv')).toMatchObject({ offsets: 'late.tsv', warnings: [] });
  expect(reports[0]).toMatch(/^Reading run.BIN/);
  expect([await triples('plain'), await triples('timed')]).toEqual([0, times[0].length]);
});

test("the new table replaces the program's, keeps its other rows, and leaves out what the program itself gives", async () => {
  const { run, context, triples } = start({
    'late.tsv': 'group,item,offset_ns\n0,,300\n7,1,55\n',
    'both.toml': program('offsets = "late.tsv"\nchannels = [{ group = 0, item = 1, offset_ns = 500 }]'),
  });
  await run('TIMEOFFSETS run.BIN program=both offsets=late.tsv');
  const { clocks } = readOffsets(context.files.resolve('late.tsv'));
  expect(clocks.map(({ offsetPs }) => Math.round(offsetPs / 1000))).toEqual([300, 550, 4e8 + 300, 55]);
  expect(await triples('both')).toBe(times[0].length);
});

test('a TDR channel that counts in longer ticks is measured on the common clock', async () => {
  const [ticks] = madeTimes({ offsets: [0], seconds: 0.1, singles: 2000, step: 4 }).map((own) =>
    own.map((time) => time - 1e10 + 4000),
  );
  const { run } = start({
    R2_0: tdrFile([sync(0), ...ticks.flatMap((tick) => [adc(1, 5, tick), adc(2, 5, (tick + 400) / 4)])]),
    'slow.toml':
      'version = 1\naddresses = true\n[tdr]\nwindow_ticks = 9\ntick_ns = 2\nchannels = [{ group = 2, tick_ns = 8 }]',
  });
  const { channels, program_table } = await run('TIMEOFFSETS R2_0 program=slow');
  expect([Math.round(channels[1].offset_ns[0]), program_table]).toEqual([800, 'tdr']);
});

test('it refuses what has no times, a range with no unit, and a file that is no table of offsets', async () => {
  const { run } = start();
  await expect(run('TIMEOFFSETS R1')).rejects.toThrow('R1 holds Eurogam events, which have no times');
  await expect(run('TIMEOFFSETS run.BIN range=100')).rejects.toThrow('with its unit');
  await expect(run('TIMEOFFSETS run.BIN offsets=notes.txt')).rejects.toThrow('so offsets= leaves it alone');
});

test('it shows the line for the program, and out= writes the figures', async () => {
  const cwd = scratch(FILES);
  const { stdout } = await egam(['exec', 'TIMEOFFSETS run.BIN offsets=late.csv out=all.csv'], { cwd });
  expect(stdout).toMatch(/\[events\] table:\n +offsets = "late.csv"\n/);
  expect(stdout).toMatch(/0:2 +(400000000\.|399999999\.)\d+\(\d+\) /);
  expect(readOffsets(`${cwd}/late.csv`).clocks).toHaveLength(3);
  expect(readFileSync(`${cwd}/all.csv`, 'utf8')).toMatch(/^group,item,offset_ns,offset_ns_error,pairs,hits,/);
});
