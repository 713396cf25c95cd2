// Names mean the same in every command: dots, ~, bytes that are not UTF-8, and patterns.
import { existsSync, linkSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ownFiles } from '../../src/access/files.js';
import { copyAsItIs, copyAsItIsSync } from '../../src/common/file-system.js';
import { bytesOfName, textOfName } from '../../src/common/name-bytes.js';
import { Workspace } from '../../src/workspace/workspace.js';
import { scratch } from '../support/scratch.js';
import { login } from './database/session.js';

const counts = (level: number) => `${level}\n`.repeat(64);
const latin1 = (...parts: string[]) => Buffer.from(join(...parts), 'latin1');
const visible = (directory: string) => readdirSync(directory).filter((name) => !name.startsWith('.'));

describe('a dot within a name', () => {
  it.each([
    ['run7.001.txt', 'SMOOTH run7.001.txt', 'run7.001-smooth1.spec1'],
    ['run7.001', 'SMOOTH run7.001', 'run7.001-smooth1.spec1'],
    ['co.near', 'YSCALE co.near by=2 out=to/', 'to/co.near.spec1'],
    ['d2.5cm.txt', 'PLOT d2.5cm.txt format=SVG', 'd2.5cm.svg'],
    ['d2.5cm.txt', 'CONVERT d2.5cm.txt d3.5cm', 'd3.5cm.spec1'],
    ['a.txt', 'RENAME a.txt run7.001', 'run7.001.txt'],
    ['a.txt', 'RENAME a.txt a.bak', 'a.bak'],
  ])('%s: %s makes %s', async (source, line, made) => {
    const directory = scratch({ [source]: counts(3) });
    const { run, context } = login(directory);
    // Without a screen, what is made is always saved.
    context.workspace = new Workspace(false);
    await run(line);
    expect(existsSync(join(directory, made))).toBe(true);
  });

  it('is kept by a copy, which does not hide the next file of its series', async () => {
    const { run } = login(scratch({ 'r.001.txt': counts(1), 'r.002.txt': counts(2) }));
    expect((await run('COPY r.001.txt')).names).toEqual(['r.003.spec1']);
  });
});

describe('~', () => {
  function atHome(files = {}) {
    const [directory, home] = [scratch({ 'a.txt': counts(3), ...files }), scratch()];
    const session = login(directory);
    session.context.files = { ...ownFiles(directory), home };
    return { ...session, directory, home };
  }

  it('is the home directory, for reading, writing, patterns and CD', async () => {
    const { run, directory, home } = atHome();
    await run('COPY a.txt ~/b', 'COPY a.txt ~', 'INTEGRATE ~/b* 9-20 out=~/t.csv', 'CD ~', 'PLOT b out=b.svg');
    expect(visible(home)).toEqual(['a.txt', 'b.spec1', 'b.svg', 't.csv']);
    await expect(run('COPY a.txt ~bob/c')).rejects.toThrow('whole path');
    await expect(run('SMOOTH a.txt out=~')).rejects.toThrow('not a name');
    expect(visible(directory)).toEqual(['a.txt']);
  });

  it('is not what a pattern means by a directory that is called ~', async () => {
    const { run, names, directory, home } = atHome({ '~/x.txt': counts(1) });
    writeFileSync(join(home, 'x.txt'), 'mine');
    expect(await names()).toContain('./~/x.txt');
    await run('CD ./~', 'DELETE x.txt', 'CD ..', 'DELETE *');
    expect([visible(directory), visible(home)]).toEqual([[], ['x.txt']]);
  });

  it('is the data directory for someone who is confined to it', async () => {
    const directory = scratch({ 'sub/a.txt': counts(3) });
    const { run } = login(directory);
    await run('CD sub', 'COPY a.txt ~/b');
    expect(visible(directory)).toEqual(['b.spec1', 'sub']);
    for (const line of ['LIST ~/..', 'COPY a.txt ~/../c', 'CD ~/../..'])
      await expect(run(line), line).rejects.toThrow('outside the data directory');
  });
});

describe('a name that is not UTF-8', () => {
  it('has one spelling, which gives its bytes back', () => {
    const piece = fc.oneof(
      fc.uint8Array({ maxLength: 3 }).map((bytes) => Buffer.from(bytes)),
      fc.constantFrom('\\', 'x', '\\xe9', '\\x5c', 'é', '\ufffd', '😀').map((text) => Buffer.from(text)),
    );
    const property = fc.property(fc.array(piece), (pieces) => {
      const bytes = Buffer.concat(pieces);
      expect(Buffer.from(bytesOfName(textOfName(bytes)))).toEqual(bytes);
    });
    fc.assert(property, { seed: 26, numRuns: 300 });
    expect(bytesOfName(String.raw`\x2e\x2e\x2fa`)).toBe(String.raw`\x2e\x2e\x2fa`);
  });

  function withLatin1() {
    const directory = scratch();
    mkdirSync(latin1(directory, 'd', 'größe'), { recursive: true });
    writeFileSync(latin1(directory, 'd', 'größe', 'é.txt'), counts(3));
    return directory;
  }

  it('is listed, read, copied, renamed, deleted and brought back', async () => {
    const directory = withLatin1();
    const { run, names } = login(directory);
    const name = String.raw`d/gr\xf6\xdfe/\xe9.txt`;
    expect((await names()).at(-1)).toBe(name);
    expect((await run(`INFO ${name}`)).spectra[0].total).toBe(192);
    await run('COPY d e', 'RENAME e f', 'DELETE f', 'UNDO', 'SMOOTH f/*/* out=g');
    expect(readFileSync(latin1(directory, 'f', 'größe', 'é.txt'), 'utf8')).toBe(counts(3));
    expect(existsSync(latin1(directory, 'g', 'é.spec1'))).toBe(true);
  });

  it.each([copyAsItIs, copyAsItIsSync])('goes to another disk as it is', async (copy) => {
    const directory = withLatin1();
    symlinkSync(latin1('größe', 'é.txt'), join(directory, 'd', 'link'));
    await copy(join(directory, 'd'), join(directory, 'e'));
    expect(readFileSync(join(directory, 'e', 'link'), 'utf8')).toBe(counts(3));
  });

  it('does not lead out of the data directory', async () => {
    const [directory, outside] = [scratch(), scratch({ 'a.txt': counts(3) })];
    symlinkSync(outside, latin1(directory, 'é'));
    await expect(login(directory).run(String.raw`INFO \xe9/a.txt`)).rejects.toThrow('outside the data directory');
  });
});

describe('a pattern', () => {
  const SET = { 'ge10.txt': counts(10), 'ge2.txt': counts(2), 'ge3.txt': '1\n2\n3\n' };

  it('is analysed in natural order, and a member that fails is named', async () => {
    const directory = scratch(SET);
    const { run, text } = login(directory);
    const { results, failed } = await run('INTEGRATE ge* 10-19 background=none out=t.csv');
    expect(results.map(({ name, area }) => [name, area[0]])).toEqual([
      ['ge2.txt', 20],
      ['ge10.txt', 100],
    ]);
    expect(failed.map(({ name }) => name)).toEqual(['ge3.txt']);
    expect(readFileSync(join(directory, 't.csv'), 'utf8')).toMatch(
      /^name,.*,failure\s+ge2.txt,.*\s+ge10.txt,.*\s+ge3.txt,/,
    );
    expect(await text('INTEGRATE ge* 10-19')).toMatch(/No result for ge3.txt[^]*INTEGRATE ge2.txt/);
    await expect(run('INTEGRATE ge* 900-910')).rejects.toThrow('ge2.txt');
  });

  it('is taken by the other analyses, and opens no boxes', async () => {
    const { run, context } = login(scratch(SET));
    await run('COPY ge2.txt a/ge', 'COPY ge10.txt b/ge', 'CALIBRATION */ge 0,2');
    const { results } = await run('CURVEFIT */ge c start=c:1 range=0-63');
    expect(results.map(({ name, parameters }) => [name, Math.round(parameters.c[0])])).toEqual([
      ['a/ge', 2],
      ['b/ge', 10],
    ]);
    for (const line of ['PEAKFIND */ge', 'ESCAPES */ge']) expect((await run(line)).results).toHaveLength(2);
    expect(context.workspace.boxes.all).toEqual([]);
  });

  it('converts each to a file, and imports each', async () => {
    const { run } = login(scratch(SET));
    expect((await run('CONVERT ge* c/ format=csv')).names).toEqual(['c/ge2.csv', 'c/ge3.csv', 'c/ge10.csv']);
    await run('EXPORT ge10.txt x10.ext', 'EXPORT ge2.txt x2.ext');
    expect((await run('IMPORT x*.ext in')).names).toEqual(['in/x2.spec1', 'in/x10.spec1']);
  });

  it('must match one thing where a command takes one', async () => {
    const { run } = login(scratch(SET));
    await expect(run('XSCALE ge2.txt like=ge*')).rejects.toThrow('takes one name, and ge* matches 3');
  });

  it('may match more than a thousand', async () => {
    const directory = scratch();
    const { run } = login(directory);
    await run('CREATE SPECTRUM g 8');
    for (let number = 1; number <= 1001; number++)
      linkSync(join(directory, 'g.spec1'), join(directory, `ge${number}.spec1`));
    expect((await run('XSCALE ge* by=0.5 out=x.csv')).items).toHaveLength(1001);
  });
});
