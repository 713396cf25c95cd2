// Stores of release 1.0.0, made by adding to its fixture the logbook entries that it would have written.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, it } from 'vitest';
import { packageFile } from '../../src/common/package.js';
import { Engine } from '../../src/engine/engine.js';
import { scratch } from '../support/scratch.js';
import { describeWithShared, sharedFile } from '../support/shared.js';
import { edit, openEngine } from '../support/site.js';

function oldSite(entries = [], from = packageFile('test', 'fixtures', '1.0.0', 'site')) {
  const directory = scratch();
  cpSync(from, directory, { recursive: true });
  const db = new Sqlite(join(directory, 'egam.db'));
  for (const [kind, text] of entries)
    db.prepare("INSERT INTO logbook VALUES (NULL, 0, ?, 'crew', '', ?)").run(kind, text);
  db.close();
  return directory;
}

const at = '2026-01-12T09:35:00Z';

it("tells from the logbook which avoided detectors have a person's word", async () => {
  const { run } = await openEngine(
    oldSite([
      ['command', 'AVOID 1 -> 1: avoided, so no fills and no alarms.'],
      ['command', 'DGEN'],
      ['command', 'AVOID 2-4,6 -> 2-4,6: avoided, so no fills and no alarms.'],
      ['refused', 'AVOID 7 -> 7: empty'],
      ['command', 'UNAVOID 4 -> 4: unavoided.'],
      ['alarm', '4: bias shutdown: warm, and avoided until UNAVOID'],
      ['command', 'CLEAR 4 -> 4: cleared.'],
      ['command', 'INSERT 6 -> 6: inserted, and avoided until UNAVOID.'],
      ['command', 'DGEN CHECK'],
    ]),
    { at },
  );
  const causes = [];
  for (const position of [1, 2, 3, 4, 6, 7, 11]) causes.push((await run(`SHOW ${position}`)).out_of_service);
  expect(causes).toEqual(['first start', null, null, 'bias shutdown', 'inserted', 'first start', null]);
});

it('counts from the last good fill, and is overdue when that is long ago', async () => {
  const soon = await (await openEngine(oldSite(), { at })).run('SHOW 11');
  const [{ start, duration_s }] = soon.fills;
  expect(soon.since_good_fill_s).toBeCloseTo((Date.parse(at) - Date.parse(start)) / 1000 - duration_s, -0.5);
  const late = await openEngine(oldSite(), { at: '2026-01-14T09:35:00Z' });
  expect((await late.run('SHOW 11')).flags).toContain('OVERDUE');
});

it('keeps the settings made at its console through the first DGEN, and takes the edits of the source', async () => {
  const directory = oldSite();
  edit(directory, 'egam2.src', /(#define\s+MAX_FILL_S\s+)\d+/, '$1540');
  const { run } = await openEngine(directory, { at });
  await run('DGEN');
  expect([await run('SHOW 11'), await run('SHOW 12')]).toMatchObject([
    { presets: ['06:15', '18:15'], timeout_s: 540 },
    { presets: ['08:00', '20:00'], timeout_s: 420 },
  ]);
});

it('does not take a damaged record for a sound one', async () => {
  const directory = oldSite();
  const db = new Sqlite(join(directory, 'egam.db'));
  db.exec(`UPDATE records SET json = replace(json, '"maxFillS":420', '"maxFillS":920')`);
  db.close();
  const { run } = await openEngine(directory, { at });
  expect(JSON.stringify(await run('SHOW ALARMS'))).toContain('fails its checksum');
});

describeWithShared('the Modbus site that 1.0.0 stored', () => {
  it('opens with its fill, its note and its detectors in service', async () => {
    const directory = oldSite([], sharedFile('released/d2a22c9/site'));
    const engine = new Engine(directory);
    expect(engine.store.fills({})).toMatchObject([{ position: 1, status: 'OK', durationS: 2.6 }]);
    expect(engine.logbook.latest(9).map(({ text }) => text)).toContain('before the release');
    expect(engine.autofill.state.detectors.map(({ outOfService }) => outOfService)).toEqual([null, null, null]);
    await engine.stop('done');
  });
});
