import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, it, vi } from 'vitest';
import { Group } from '../../../src/access/caller.js';
import { period } from '../../../src/commands/log/values.js';
import { edit, newSite, openEngine } from '../../support/site.js';

const texts = ({ entries }) => entries.map(({ text }) => text);

it('holds each kind of event', async () => {
  const { run, timers } = await openEngine();
  await run('UNAVOID 5', 'FILL 5', 'CREATE SPECTRUM a 64', 'COPY a b', 'COPY a c', 'COPY a d', 'OPEN a');
  await run('DELETE a b c', 'NOTE gain=3 on "the  left"');
  timers.advance(900_000);
  await run('SIM UNPLUG 5');
  timers.advance(60_000);
  const of = async (kind) => texts(await run(`LOG kind=${kind}`));
  expect(await of('fills')).toEqual([expect.stringMatching(/^5: manual fill OK, \d+ s \[simulated]$/)]);
  expect(await of('save')).toContain('Created a.spec1');
  expect(await of('file')).toEqual(['OPEN a']);
  expect(await of('note')).toEqual(['gain=3 on the  left']);
  expect(await of('command')).toHaveLength(3);
  expect(await of('engine')).toContainEqual(expect.stringContaining('started'));
  expect((await of('alarm,warn'))[0]).toMatch(/^5: /);
  expect(texts(await run('LOG b.spec1 kind=delete'))).toHaveLength(1);
});

it("has a viewer's note on disk before it says so, and says when it is not", async () => {
  const { run, context, directory, engine } = await openEngine();
  context.caller = { user: 'guest', group: Group.view, port: 'ssh', console: false };
  await run('NOTE first');
  const db = new Sqlite(join(directory, 'egam.db'), { readonly: true });
  expect(db.prepare("SELECT user, text FROM logbook WHERE kind = 'note'").all()).toEqual([
    { user: 'guest', text: 'first' },
  ]);
  db.close();
  engine.store.detach();
  await expect(run('NOTE second')).rejects.toThrow('Not yet on disk');
  expect(texts(await run('LOG second'))).toEqual(['second']);
  await expect(run('LOG out=data/a.txt')).rejects.toThrow('cannot be read');
  engine.maintenance.rejoin();
  expect(texts(await run('LOG kind=note'))).toEqual(['second', 'first']);
});

it('rations an endless script, and leaves its user able to write', async () => {
  const { run, context, timers } = await openEngine();
  const long = 'x'.repeat(2000);
  context.scriptDepth = 1;
  for (let count = 0; count < 30; count++) await run(`NOTE ${long}`);
  await expect(run('NOTE more')).rejects.toThrow('your scripts have put too much');
  await run('KEEP LOG ON');
  for (let count = 0; count < 400; count++) await run('CONFIRM');
  context.scriptDepth = undefined;
  await run('KEEP LOG OFF', 'NOTE by hand');
  timers.advance(600_000);
  expect(texts(await run('LOG 1 kind=output'))).toEqual(['100 entries of this kind went unlisted']);
  context.scriptDepth = 1;
  await run('NOTE later');
});

it('leaves no timer behind for what a script writes while the engine stops', async () => {
  const { engine, timers } = await openEngine();
  const offer = { stream: 'logbook', kind: 'output', lines: ['x'], by: { user: 'crew', port: '' }, scripted: true };
  vi.spyOn(engine.maintenance, 'stop').mockImplementationOnce(async () => {
    for (let count = 0; count < 2000; count++) engine.logbook.addRateLimited(offer);
  });
  await engine.stop('the test ended');
  const counting = vi.spyOn(engine.logbook, 'countUnlisted');
  timers.advance(600_000);
  expect(counting).not.toHaveBeenCalled();
});

it('searches the whole store by text, kind, user and time', async () => {
  const { run, engine } = await openEngine();
  const entry = (day, text, user = '') => ({ atMs: Date.UTC(2025, 0, day, 12), kind: 'note', user, port: '', text });
  const chatter = Array.from({ length: 9000 }, () => entry(9, 'routine 1270'));
  engine.store.write({ log: [entry(1, 'Ölpumpe 27 (50%)', 'ann'), entry(2, 'pump 27', 'bob'), ...chatter] });
  expect(texts(await run('LOG text=27 kind=note'))).toEqual(['pump 27', 'Ölpumpe 27 (50%)']);
  for (const query of ['öl (50%', 'user=ANN', 'until=2025-01-01'])
    expect(texts(await run(`LOG ${query}`))).toEqual(['Ölpumpe 27 (50%)']);
  expect(texts(await run('LOG since=2025-01-02 until=2025-01-08'))).toEqual(['pump 27']);
  expect(await run('LOG 3 routine')).toMatchObject({ entries: { length: 3 }, more: true });
  expect(texts(await run('LOG .*'))).toEqual([]);
  await expect(run('LOG since=1h until=2h')).rejects.toThrow('later than');
  await expect(run('LOG kind=c')).rejects.toThrow('not one of the kinds');
});

it("reads times in the site's zone", async () => {
  const directory = newSite();
  edit(directory, 'site.toml', '"UTC"', '"Europe/Berlin"');
  const { context } = await openEngine(directory, { at: '2026-03-30T06:00:00Z' });
  const bounds = (typed) => {
    const { fromMs, beforeMs } = period.parse(typed, context);
    return [fromMs, beforeMs].map((ms) => new Date(ms).toISOString().slice(5, 16)).join(' ');
  };
  // The clocks went forward on the 29th, which so had 23 hours.
  expect(['yesterday', '7:30', '09:00', '90min', '2026-01-12T08:00', '2026-01-12T08:00:00-05:00'].map(bounds)).toEqual([
    '03-28T23:00 03-29T22:00',
    '03-30T05:30 03-30T05:31',
    '03-29T07:00 03-29T07:01',
    '03-30T04:30 03-30T04:30',
    '01-12T07:00 01-12T07:01',
    '01-12T13:00 01-12T13:00',
  ]);
  for (const typed of ['', '2026-02-30', '25:00', '01/02/2026', '5', '3x'])
    expect(() => bounds(typed)).toThrow(/not a time|must be from/);
});

it('exports text, and CSV in which nothing is a formula', async () => {
  const { run, directory } = await openEngine();
  await run(
    'NOTE =SUM(A1), twice',
    'KEEP LOG text="a\n@b"',
    'LOG kind=note,output out=a.csv',
    'LOG kind=note out=a.txt',
  );
  const column = readFileSync(join(directory, 'a.csv'), 'utf8').replace(/^.*?,test,/gm, '');
  expect(column).toBe(`time,kind,user,port,text\r\n"'=SUM(A1), twice"\r\na\r\n'@b\r\n`);
  expect(readFileSync(join(directory, 'a.txt'), 'utf8')).toMatch(
    /version 1\n2026-01-12T07:00:\S+ +note .* on test {2}=SUM\(A1\), twice\n$/,
  );
  await expect(run('LOG out=ge.spec1')).rejects.toThrow('ends in .csv');
});

it('keeps results and copied output in the journal, over a restart', async () => {
  const first = await openEngine();
  writeFileSync(join(first.directory, 'line.txt'), '0 1\n1 3.1\n2 4.9\n3 7\n');
  await first.run('CURVEFIT line.txt "a+b*x"', 'SHOW 12', 'KEEP JOURNAL', 'JOURNAL note=drifted');
  await first.engine.stop('restart');
  const { run, directory } = await openEngine(first.directory);
  const { entries } = await run('RESULTS');
  expect(entries.map(({ title }) => title.split(' ')[0])).toEqual(['NOTE', 'SHOW', 'CURVEFIT']);
  expect(entries[1].lines[0]).toMatch(/Position 12/);
  expect(await run('RESULTS curvefit out=r.txt')).toMatchObject({ count: 1 });
  // The least-squares slope is 9.9 / 5.
  expect(readFileSync(join(directory, 'r.txt'), 'utf8')).toMatch(/^# egam journal, version 1\n[^]*\n {2}.*b.* 1\.98/);
  expect(texts(await run('LOG kind=output'))).toEqual([]);
});

it('counts use without a write for each command, keeps nothing that was typed, and remembers', async () => {
  const { run, engine, directory } = await openEngine();
  const writes = engine.store.writes;
  await run('LOG user=zelda', 'LOG user=zelda since=1h', 'NAMING padded');
  for (const line of ['LOG since=zelda', 'LOG since=link', 'zelda', 'INFO zelda'])
    await expect(run(line)).rejects.toThrow();
  expect(engine.store.writes).toBe(writes);
  await engine.stop('restart');
  const usage = await (await openEngine(directory)).run('USAGE');
  expect(usage.commands[0]).toMatchObject({
    name: 'LOG',
    runs: 4,
    failures: 2,
    options: [
      { option: 'user=', count: 2 },
      { option: 'since=', count: 1 },
    ],
    errors: [{ count: 2 }],
  });
  expect(usage.commands).toContainEqual(expect.objectContaining({ options: [{ option: 'PADDED', count: 1 }] }));
  expect(JSON.stringify(usage)).not.toContain('zelda');
});
