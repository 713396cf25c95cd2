import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { describe, expect, it } from 'vitest';
import { workFile } from '../../src/engine/site/paths.js';
import { migrate, MIGRATIONS } from '../../src/engine/store/schema.js';
import { Store } from '../../src/engine/store/store.js';
import { scratch } from '../support/scratch.js';
import { openEngine } from '../support/site.js';

/** A stopped site with a backup, in which detector 5 is unavoided. */
async function usedSite() {
  const { run, engine, directory } = await openEngine(undefined, { backups: true });
  await run('AVOID ALL', 'UNAVOID 5');
  await engine.stop('done');
  return { directory, storeFile: join(directory, 'egam.db'), backup: join(directory, 'egam.backup.db') };
}

const change = (path, how) => writeFileSync(path, how(readFileSync(path)));

describe('a damaged store', () => {
  it.each([
    ['overwritten', (bytes) => Buffer.alloc(bytes.length, 'junk')],
    ['cut short', (bytes) => bytes.subarray(0, 10_000)],
    ['emptied', () => Buffer.alloc(0)],
    [
      'changed in one digit',
      (bytes) => Buffer.from(bytes.toString('latin1').replaceAll('"maxFillS":600', '"maxFillS":900'), 'latin1'),
    ],
  ])('that is %s is kept, and the backup is loaded, saying so', async (_, damage) => {
    const { directory, storeFile } = await usedSite();
    change(storeFile, damage);
    const { run } = await openEngine(directory);
    expect(await run('SHOW 5')).toMatchObject({ flags: ['PRESENT'], timeout_s: 600 });
    expect((await run('SHOW')).alarms).toMatchObject([
      { state: 'WARNING', text: expect.stringMatching(/damaged.*the backup was loaded/) },
    ]);
    expect(readdirSync(directory).filter((name) => /^egam.db.damaged-\d+$/.test(name))).toHaveLength(1);
    expect(await run('ACK', 'SHOW')).toMatchObject({ state: 'OK' });
  });

  it.each([
    ['damaged', (path) => writeFileSync(path, 'not a database, but long enough to have a header')],
    ['missing', (path) => rmSync(path)],
  ])('whose backup is %s too still has its detectors filled, by the last settings that worked', async (_, spoil) => {
    const { directory, storeFile, backup } = await usedSite();
    for (const path of [storeFile, backup]) spoil(path);
    const { run, timers } = await openEngine(directory, { at: '2026-01-12T07:59:00Z' });
    timers.advance(600_000);
    expect((await run('FTIMES LAST')).fills).toMatchObject([{ position: 5, status: 'OK' }]);
    expect((await run('SHOW')).alarms).toMatchObject([{ text: expect.stringMatching(/egam.db was.*last-good.json/) }]);
  });

  it('has the commands that came too late for the backup', async () => {
    const { directory, storeFile } = await usedSite();
    const { run, engine } = await openEngine(directory, { backups: true });
    await run('UNAVOID 6', 'AVOID 5', 'TO 6 7');
    const copy = scratch();
    for (const name of ['site.toml', 'egam2.src', 'egam.backup.db', 'last-good.json'])
      cpSync(join(directory, name), join(copy, name));
    await engine.stop('done');
    const again = await openEngine(copy);
    expect(await again.run('SHOW 6')).toMatchObject({ flags: ['PRESENT'], timeout_s: 420 });
    expect([(await again.run('SHOW 5')).flags, existsSync(storeFile)]).toEqual([['AVOIDED', 'PRESENT'], true]);
  });

  it("that has lost one detector's record is damaged, and does not lose the detector", async () => {
    const { directory, storeFile } = await usedSite();
    const db = new Sqlite(storeFile);
    db.exec("DELETE FROM records WHERE key = 'detector 5'");
    db.close();
    const { run } = await openEngine(directory);
    expect((await run('SHOW')).alarms[0].text).toContain('the record "detector 5" is missing');
    expect((await run('SHOW 5')).flags).toEqual(['PRESENT']);
  });

  it('that cannot be opened at all leaves the fills going in S_ALONE', async () => {
    const { directory, storeFile } = await usedSite();
    rmSync(storeFile);
    mkdirSync(storeFile);
    writeFileSync(workFile(directory, 'lock'), 'not a database, but long enough to have a header');
    const { run, timers } = await openEngine(directory);
    await run('ACK', 'FILL 5');
    timers.advance(600_000);
    expect([(await run('SHOW')).state, (await run('FTIMES 5')).fills[0].status]).toEqual(['S_ALONE', 'OK']);
  });

  it('with every copy damaged falls back to the source, with an alarm that outlasts a restart', async () => {
    const { directory, storeFile, backup } = await usedSite();
    for (const path of [storeFile, backup, workFile(directory, 'lastGood')])
      writeFileSync(path, 'not a database, but long enough to have a header');
    await (await openEngine(directory)).engine.stop('restart');
    const { run } = await openEngine(directory);
    expect(await run('SHOW')).toMatchObject({
      state: 'FILL_ERR',
      alarms: [{ text: expect.stringContaining('every detector AVOIDED') }, { kind: 'OUT_OF_SERVICE' }],
    });
    expect(readdirSync(directory).filter((name) => /damaged-\d+$/.test(name))).toHaveLength(2);
  });

  it('is not what a later version is: that is refused and left alone', async () => {
    const { directory, storeFile } = await usedSite();
    const db = new Sqlite(storeFile);
    db.pragma('user_version = 99');
    db.close();
    const before = readFileSync(storeFile);
    await expect(openEngine(directory)).rejects.toThrow('has version 99');
    expect(readFileSync(storeFile).equals(before)).toBe(true);
  });
});

it('a migration keeps the data, and one that fails changes nothing', () => {
  const db = new Sqlite(':memory:');
  migrate(db);
  db.exec("INSERT INTO logbook VALUES (1, 0, 'engine', '', '', 'kept')");
  const addColumn = 'ALTER TABLE logbook ADD COLUMN shift TEXT;';
  expect(() => migrate(db, [...MIGRATIONS, `${addColumn} SELECT nonsense`])).toThrow();
  migrate(db, [...MIGRATIONS, addColumn]);
  expect(db.prepare('SELECT text, shift FROM logbook').all()).toEqual([{ text: 'kept', shift: null }]);
  expect(db.pragma('user_version', { simple: true })).toBe(MIGRATIONS.length + 1);
});

describe('S_ALONE', () => {
  const blockers = {
    'a full disk': ({ engine }) => {
      const { db } = engine.store.sqlite;
      db.exec(
        "CREATE TRIGGER full BEFORE UPDATE ON records BEGIN SELECT RAISE(ABORT, 'database or disk is full'); END",
      );
      return () => engine.store.sqlite.db.exec('DROP TRIGGER full');
    },
    NETCONTROL: async ({ run }) => {
      await run('NETCONTROL DETACH');
      return () => run('NETCONTROL REJOIN');
    },
  };

  it.each(Object.keys(blockers))(
    'through %s lets fills go on, and their records are written afterwards',
    async (name) => {
      const site = await openEngine(undefined, { inService: true });
      const { run, timers, engine, directory } = site;
      const unblock = await blockers[name](site);
      expect((await run('UNAVOID 5', 'FILL 5')).message).toContain('Not saved yet');
      timers.advance(400_000);
      expect(await run('SHOW')).toMatchObject({ state: 'S_ALONE' });
      expect((await run('FTIMES 5')).fills).toMatchObject([{ status: 'OK' }]);
      await unblock();
      timers.advance(5000);
      expect(await run('SHOW')).toMatchObject({ state: 'OK' });
      await engine.stop('restart');
      const again = await openEngine(directory, { at: '2026-01-12T07:30:00Z' });
      expect(await again.run('SHOW 5')).toMatchObject({ flags: ['PRESENT'], fills: [{ status: 'OK' }] });
    },
  );

  it('ends with no record left over from the file that is rejoined', async () => {
    const { run, engine, directory } = await openEngine();
    await run('NETCONTROL DETACH');
    const other = new Store(join(directory, 'egam.db'));
    other.write({ records: new Map([['detector 99', { config: { position: 99 } }]]) });
    other.close();
    await run('NETCONTROL REJOIN');
    expect(engine.store.sqlite.verify().has('detector 99')).toBe(false);
  });

  it('is followed by a backup of the commands that waited', async () => {
    const { run, timers, directory } = await openEngine(undefined, { backups: true });
    await run('NETCONTROL DETACH', 'PRESET 5 11:11');
    timers.advance(5000);
    await new Promise(setImmediate);
    await run('NETCONTROL REJOIN');
    timers.advance(5000);
    const backup = () => readFileSync(join(directory, 'egam.backup.db'), 'latin1');
    await expect.poll(() => backup().includes(`"presets":[${11 * 60 + 11}]`)).toBe(true);
  });

  it('does not put off its backup for ever while commands keep coming', async () => {
    const { run, timers, directory } = await openEngine(undefined, { backups: true });
    await run('NETCONTROL DETACH', 'NETCONTROL REJOIN', 'PRESET 5 11:11');
    for (let second = 0; second < 31; second++) {
      timers.advance(1000);
      await run('TO 6 9');
    }
    const backup = () => readFileSync(join(directory, 'egam.backup.db'), 'latin1');
    await expect.poll(() => backup().includes(`"presets":[${11 * 60 + 11}]`)).toBe(true);
  });

  it('that lasts until a HALT is reported as a loss', async () => {
    const site = await openEngine();
    blockers['a full disk'](site);
    await site.run('UNAVOID 5');
    await expect(site.run('HALT')).rejects.toThrow(/could not be saved \(database or disk is full\)/);
  });

  it('ends by itself when the file was deleted under the engine', async () => {
    const { run, timers, directory } = await openEngine(undefined, { inService: true });
    rmSync(join(directory, 'egam.db'));
    expect(await run('TO 5 9', 'SHOW')).toMatchObject({ state: 'S_ALONE' });
    timers.advance(5000);
    expect([(await run('SHOW')).state, existsSync(join(directory, 'egam.db'))]).toEqual(['OK', true]);
  });
});

it('enableLog=0 drops messages but not what people do', async () => {
  const { run, timers } = await openEngine(undefined, { inService: true });
  await run('SWITCH enableLog=0', 'UNAVOID 5', 'SIM UNPLUG 5');
  timers.advance(600_000);
  expect((await run('LOG')).entries.map(({ kind }) => kind)).toEqual(['command', 'command', 'command', 'engine']);
});

it('enableLog=0 still records who gave HALT', async () => {
  const { run, directory } = await openEngine();
  await run('SWITCH enableLog=0', 'HALT');
  const { entries } = await (await openEngine(directory)).run('LOG');
  expect(entries).toContainEqual(expect.objectContaining({ kind: 'command', text: 'HALT' }));
});

it('a stop lets go of the directory even if the owner file cannot be removed', async () => {
  const { engine, directory } = await openEngine(undefined, { inService: true });
  const owner = workFile(directory, 'owner');
  rmSync(owner);
  mkdirSync(owner);
  expect(await engine.stop('restart')).toEqual([]);
  expect(await (await openEngine(directory)).run('SHOW')).toMatchObject({ state: 'OK' });
});
