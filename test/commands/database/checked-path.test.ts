// What no command may do to a file, whoever gives it.
import { linkSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { confinedFiles, ownFiles } from '../../../src/access/files.js';
import { execute } from '../../../src/commands/core/dispatch.js';
import { COMMANDS } from '../../../src/commands/table.js';
import { markInUse } from '../../../src/common/in-use.js';
import { VirtualTimers } from '../../../src/common/timers.js';
import { onClock } from '../../../src/engine/acquisition/hosts.js';
import { withoutStore } from '../../../src/engine/site/own-files.js';
import { Workspace } from '../../../src/workspace/workspace.js';
import { egam } from '../../support/egam.js';
import { scratch, treeOf } from '../../support/scratch.js';
import { newSite, openEngine } from '../../support/site.js';
import { login } from './session.js';

/** A site that sorts made events, with a member of the crew and a viewer in its data directory. */
async function openSite() {
  const clock = new VirtualTimers();
  const site = newSite('[spy]\nsource = "generator"\nring_root = "ring"\nblock_bytes = 16384\n');
  const data = join(site, 'data');
  mkdirSync(data, { recursive: true });
  const { context, engine } = await openEngine(site, { acquisition: { host: onClock(clock) }, inService: true });
  const as = (user, group, files = confinedFiles(data)) => {
    const own = { ...context, caller: { ...context.caller, user, group }, workspace: new Workspace(false), files };
    return async (...lines) => {
      let outcome;
      for (const line of lines) outcome = await execute(line, own, true);
      return outcome.result;
    };
  };
  const owner = (group) => as('owner', group, withoutStore(ownFiles(site), engine.site));
  return { site, data, clock, crew: as('ann', 1), viewer: as('guest', 0), owner };
}

describe('a run that is being recorded', () => {
  const ATTACKS = [
    'DELETE runs/R1_0',
    'DELETE runs',
    'DELETE runs/R1_0 undo=OFF',
    'RENAME runs/R1_0 x',
    'RENAME runs old',
    'COPY R1_0 runs/',
    'RENAME R1_0 runs/',
    'HISTORY runs/R1_0',
    'RUN w.js',
  ];

  it('is left alone by the crew, by viewers and by another egam, until it is closed', async () => {
    const { data, clock, crew, viewer } = await openSite();
    writeFileSync(join(data, 'R1_0'), 'words');
    writeFileSync(join(data, 'w.js'), 'writeText("runs/R1_0", "x", { yes: true })');
    await crew('MKDIR runs', 'TAPE runs/R1');
    clock.advance(1000);
    const before = treeOf(data);
    for (const line of ATTACKS) {
      for (const run of [crew, viewer])
        await expect(run(line), line).rejects.toThrow(/is being recorded|may only view/);
      await expect(crew(line), line).rejects.toThrow('is being recorded');
    }
    expect((await egam(['exec', '--yes', 'DELETE R1_0'], { cwd: join(data, 'runs') })).stderr).toContain(
      'is being recorded',
    );
    expect(treeOf(data)).toEqual(before);
    expect((await crew('NEWFILE', 'DELETE runs/R1_0')).names).toEqual(['runs/R1_0']);
  });

  it('is not moved by the UNDO of an earlier RENAME', async () => {
    const { crew } = await openSite();
    await crew('MKDIR a', 'RENAME a b', 'TAPE b/R1');
    await expect(crew('UNDO')).rejects.toThrow('is being recorded');
  });
});

describe('what a viewer has written', () => {
  const AVOID = 'egam("AVOID 1", { yes: true })';

  it.each([
    ['by a script', ['RUN write.js']],
    ['by COPY', ['COPY d/n.js ./']],
    ['by RENAME', ['RENAME other.js n.js']],
    ['and renamed with its directory', ['RENAME d e'], 'e/n.js'],
    ['and the crew has copied', ['RUN write.js'], 'e/n.js', ['COPY n.js e/']],
    ['and the crew has deleted and brought back', ['RUN write.js'], 'n.js', ['DELETE n.js', 'UNDO']],
  ])('%s runs for the crew only after TRUST', async (_, lines, file = 'n.js', byCrew = []) => {
    const { data, crew, viewer } = await openSite();
    mkdirSync(join(data, 'd'));
    for (const name of ['other.js', 'd/n.js']) writeFileSync(join(data, name), AVOID);
    writeFileSync(join(data, 'n.js'), '1');
    writeFileSync(join(data, 'write.js'), `writeText("n.js", '${AVOID}', { yes: true })`);
    await viewer(...lines);
    for (const line of byCrew) await crew(line);
    const isAvoided = async () => (await crew('SHOW')).manifolds[0].detectors[0].flags.includes('AVOIDED');
    for (const line of [`RUN ${file}`, `PANEL ${file}`, `STARTUP ${file}`])
      await expect(crew(line), line).rejects.toThrow(/A viewer or an operator changed|screen/);
    await expect(viewer(`TRUST ${file}`)).rejects.toThrow('may only view');
    expect(await isAvoided()).toBe(false);
    await crew(`TRUST ${file}`, `RUN ${file}`);
    expect(await isAvoided()).toBe(true);
  });

  it('is no sort program for the crew, and does not stand in for a shipped one', async () => {
    const { data, crew, viewer } = await openSite();
    writeFileSync(
      join(data, 'egam2.toml'),
      'version = 1\n[parameters]\ng = { group = 1 }\n[spectra]\nonly = { type = "sum", of = "g", channels = 16 }',
    );
    await viewer('COPY egam2.toml d/', 'RENAME d/egam2.toml mine.toml');
    await expect(crew('PROGRAM mine')).rejects.toThrow('A viewer or an operator changed mine.toml');
    await expect(crew('PROGRAM egam2')).rejects.toThrow('could mean your file egam2.toml or the installed program');
    await crew('DELETE egam2.toml');
    await viewer('RENAME mine.toml egam2.toml');
    expect((await crew('PROGRAM egam2', 'LIST live')).entries.map(({ name }) => name)).toContain('live/sum.spec1');
  });

  it('cannot be among the files of the site', async () => {
    const { owner } = await openSite();
    for (const line of ['HISTORY site.toml', 'DELETE egam2.src', 'MKDIR scripts', 'RENAME data other']) {
      await expect(owner(0)(line), line).rejects.toThrow('among the files of the site');
    }
  });
});

it("opens the store's file under no name, and changes none of the engine's own files", async () => {
  const { site, owner } = await openSite();
  symlinkSync('egam.db', join(site, 'soft'));
  linkSync(join(site, 'egam.db'), join(site, 'hard'));
  for (const name of ['egam.db', 'egam.db-wal', 'egam.db-shm', 'soft', 'hard', 'data/../egam.db']) {
    for (const line of [`COPY ${name} x`, `INFO ${name}`, `RUN ${name}`, `SORT ${name}`, `HISTORY ${name}`]) {
      await expect(owner(1)(line), line).rejects.toThrow("running engine's store");
    }
  }
  await expect(owner(1)('HISTORY last-good.json')).rejects.toThrow('in use by the running engine');
  expect((await owner(1)('LIST')).entries.map(({ name }) => name)).toContain('site.toml');
});

it.each(COMMANDS.filter(({ params }) => 'out' in params).map((command) => [command.name, command.params.out]))(
  '%s refuses a bad out= as it reads its line',
  (name, out) => {
    const directory = scratch({ file: 'words', 'busy.csv': '', 'busy.pdf': '' });
    for (const file of ['busy.csv', 'busy.pdf']) markInUse(join(directory, file), 'is busy');
    const { context } = login(directory);
    const extension = /PRINTER/.test(out.value.label) ? 'pdf' : 'csv';
    expect(() => out.read([`fine.${extension}`], context)).not.toThrow();
    for (const bad of [`file/x.${extension}`, `../x.${extension}`, `busy.${extension}`, `.egam-undo/x.${extension}`]) {
      expect(() => out.read([bad], context), `${name} out=${bad}`).toThrow(/not a directory|outside|is busy|UNDO/);
    }
    expect(readFileSync(join(directory, 'file'), 'utf8')).toBe('words');
  },
);
