// An out= whose extension names a format writes that format, or is refused.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { COMMANDS } from '../../src/commands/table.js';
import { orUndefined, UserError } from '../../src/common/errors.js';
import { newSpectrum } from '../../src/spectra/spectrum.js';
import { directoryOf } from '../support/matrix.js';
import { scratch } from '../support/scratch.js';
import { login } from './database/session.js';

/** How a file of each format starts. egam writes none of those that have no signature here. */
const SIGNATURES = {
  csv: /^(#.*\r?\n)*[\w"]+,/,
  pdf: /^%PDF/,
  svg: /^<(\?xml|svg)/,
  root: /^root/,
  Spe: /^\$/,
  ...Object.fromEntries(['tsv', 'TSV', 'json', 'xlsx', 'png', 'txt', 'cnf', 'tar.gz'].map((each) => [each, undefined])),
};
const EXTENSIONS = Object.keys(SIGNATURES);

/** For each command that takes more than .csv, the lines that are run. */
const LINES = {
  CONVERT: ['CONVERT ge1'],
  PLOT: ['PLOT ge1'],
  SMOOTH: ['SMOOTH ge1', 'SMOOTH ge*'],
  CONTINUUM: ['CONTINUUM ge1 width=4'],
  XSCALE: ['XSCALE ge* by=0.5'],
  YSCALE: ['YSCALE ge1 by=2'],
  CHANGECHANNELS: ['CHANGECHANNELS ge1 x=3-4'],
  CHANGERANGE: ['CHANGERANGE ge1 x=3-40'],
  COMBINE: ['COMBINE ge1 ge2'],
  SLICE: ['SLICE gg y=3-4'],
};
/** These need a site or long work, so only what they accept is checked. Tests of their own read what they write. */
const ACCEPTED = {
  BACKGROUND: ['csv', 'root', 'Spe'],
  GATE: ['csv', 'root', 'Spe'],
  INTERPOLATE: ['csv', 'root', 'Spe'],
  UNFOLD: ['csv', 'root', 'Spe'],
  FILLREPORT: ['csv', 'pdf', 'svg'],
  ACTIVITY: ['csv', 'pdf', 'svg'],
  DCO: ['csv', 'pdf', 'svg'],
  ANGLES: ['csv', 'pdf', 'svg'],
  EFFICIENCY: ['csv'],
  EFFPLOT: ['pdf', 'svg'],
  LOG: ['csv', 'txt'],
  RESULTS: ['csv', 'txt'],
};

it('no other command takes any format but CSV', () => {
  const { context } = login(scratch());
  const withOut = COMMANDS.filter(({ name, params }) => 'out' in params && !(name in LINES) && !/^SORTS?$/.test(name));
  expect(withOut.length).toBeGreaterThan(30);
  for (const { name, params } of withOut) {
    const taken = EXTENSIONS.filter((each) => orUndefined(() => params.out.value.parse(`x.${each}`, context)));
    expect(taken, name).toEqual(ACCEPTED[name] ?? ['csv']);
  }
});

it.each(Object.values(LINES).flat())('%s writes the format or nothing', async (line) => {
  const flat = () => newSpectrum(new Uint32Array(64).fill(5));
  const gg = newSpectrum(new Uint32Array(64).fill(5), [8, 8]);
  const directory = await directoryOf({ 'ge1.spec1': flat(), 'ge2.spec1': flat(), 'gg.spec2': gg });
  const { run } = login(directory);
  const written: string[] = [];
  for (const extension of EXTENSIONS) {
    const refusal = await run(`${line} ${line.startsWith('CONVERT') ? '' : 'out='}x.${extension}`).then(
      () => undefined,
      (error) => error,
    );
    if (refusal) expect(refusal).toBeInstanceOf(UserError);
    else written.push(`x.${extension}`);
    if (!refusal) expect(readFileSync(join(directory, `x.${extension}`), 'latin1')).toMatch(SIGNATURES[extension]);
  }
  expect(written.length).toBeGreaterThan(1);
  expect(
    readdirSync(directory)
      .filter((name) => name.startsWith('x'))
      .sort(),
  ).toEqual(written.sort());
});

it('a directory is never made under the name of a file', async () => {
  const directory = scratch({ 'a.txt': '1\n2\n3\n', R1: '' });
  const { run } = login(directory);
  await run('COPY a.txt ge1', 'COPY a.txt ge2', 'EXPORT ge1 e.ext');
  const lines = [
    ...['x.Spe', 'x.svg', 'x.txt', 'x.spec1', 'x.txt/', 'x.txt/y'].map((name) => `SORT R1 out=${name}`),
    'SMOOTH ge* out=x.spec1',
    'SMOOTH ge1 out=x.txt/',
    'IMPORT e.ext x.txt',
  ];
  for (const line of lines) await expect(run(line), line).rejects.toThrow('into a directory');
  for (const line of ['COPY ge1 x.pdf', 'CREATE NOTE x.txt', 'EXPORT ge1 x.pdf', 'CONVERT ge1 x.pdf format=EGAM'])
    await expect(run(line), line).rejects.toThrow(UserError);
  expect(readdirSync(directory).filter((name) => name.startsWith('x'))).toEqual([]);
  await run('MKDIR old.txt', 'SMOOTH ge* out=old.txt/', 'SMOOTH ge* out=d2.5cm');
  expect(statSync(join(directory, 'd2.5cm')).isDirectory()).toBe(true);
});

it("another program's file is not written over", async () => {
  const { run } = login(scratch({ 'a.Spe': '$DATA:\n0 3\n1\n2\n3\n4\n' }));
  await expect(run('SMOOTH a.Spe out=a.Spe')).rejects.toThrow('never changed');
});
