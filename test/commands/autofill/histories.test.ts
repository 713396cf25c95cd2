import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { compileSource } from '../../../src/autofill/config/compile.js';
import { arrayOf } from '../../../src/autofill/cycle/state.js';
import { smallSiteText } from '../../../src/engine/site/small-site.js';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../src/common/units.js';
import { Readings } from '../../../src/engine/history/readings.js';
import { BufferedStore } from '../../../src/engine/store/buffered-store.js';
import { Store } from '../../../src/engine/store/store.js';
import { writeSite } from '../../../src/engine/site/create.js';
import { Bench, ADC } from '../../support/cycle.js';
import { scratch } from '../../support/scratch.js';
import { edit, newSite, openEngine } from '../../support/site.js';

const SLOW = { timeout: 60_000 };
const PT100 = '[[autofill.pt100]]\nposition = 12\ncard = 0x4800\nchannel = 20\n';

async function start(directory = newSite(PT100), inService = true) {
  const opened = await openEngine(directory, { inService });
  const { run, timers } = opened;
  async function fill(position) {
    await run(`FILL ${position}`, 'SIM SPEED 100');
    timers.advance(9000);
    await run('SIM SPEED 1');
  }
  const fillsAt = async (position) => (await run(`FTIMES ${position}`)).fills.map((each) => each.position);
  const history = async () =>
    (await run('HISTORY')).text
      .trim()
      .split('\r\n')
      .slice(1)
      .map((row) => row.split(',').slice(0, 2).join());
  return { ...opened, fill, fillsAt, history };
}

describe('a detector', SLOW, () => {
  it('keeps its fills and temperatures when it is swapped out, comes back, and is moved', async () => {
    const { run, fill, fillsAt, history } = await start();
    await run('LABEL 12 name=First serial=a-1');
    await fill(12);
    await run('SWAP 12 name=Second serial=B2');
    expect(await run('SHOW 12')).toMatchObject({
      usual_s: null,
      last_fill: null,
      since_good_fill_s: null,
      out_of_service: 'inserted',
    });
    expect([await fillsAt(12), (await run('TREND 12')).temperatures.length < 2]).toEqual([[], true]);
    await run('UNAVOID 12');
    await fill(12);
    await expect(run('INSERT 55 serial=b2')).rejects.toThrow('is at position 12');
    await run('INSERT 55 name=First serial=A-1', 'SWAP 12 56');
    expect([await fillsAt(55), await fillsAt(56), await history()]).toEqual([[12], [12], ['12,First', '12,Second']]);
    const [back, moved] = [await run('TREND 55'), await run('SHOW 56')];
    expect(back.temperatures.length).toBeGreaterThan(8);
    for (const [, kelvin] of back.temperatures) expect(Math.abs(kelvin - 92)).toBeLessThan(8);
    expect(moved).toMatchObject({
      info: 'Second',
      usual_s: null,
      since_good_fill_s: expect.any(Number),
      alarms: [{ state: 'FILL_ERR' }],
    });
    await run('DGEN');
    expect([(await run('SHOW 56')).serial, await fillsAt(56)]).toEqual(['B2', [12]]);
  });

  it('is another one when the source renames it, and is still filled', async () => {
    const { run, fill, fillsAt, history, directory } = await start();
    await run('LABEL 12 name=Old');
    await fill(12);
    edit(directory, 'egam2.src', /"[^"]*"( +12 +PRESENT)/, '"New"$1');
    await run('DGEN');
    expect(await run('SHOW 12')).toMatchObject({ info: 'New', usual_s: null, next_fill: expect.any(String) });
    expect([await fillsAt(12), await history()]).toEqual([[], ['12,Old']]);
    await run('DGEN RESTORE');
    expect(await fillsAt(12)).toEqual([12]);
  });

  it('is not put in two places by a source that has not heard of its move', async () => {
    const { run, directory } = await start();
    await run('LABEL 1 name=Ge serial=A1', 'WRITEBACK', 'SWAP 1 3');
    edit(directory, 'egam2.src', '"Ge"', '"Ge one"');
    await expect(run('DGEN')).rejects.toThrow('Positions 1 and 3 would both have serial number A1');
  });
});

it('thins the temperatures with age, and keeps the warmest', () => {
  const bench = new Bench({
    settings: { pt100s: [{ position: 1, card: ADC, channel: 13, kelvinPerMv: 0.1, kelvinAtZeroMv: 0 }] },
  });
  const { settings, state } = bench;
  const store = new BufferedStore(new Store(':memory:'), new Map());
  const readings = new Readings({ store, autofill: { settings, state } }, { ids: ['1'], idsOf: () => ['1'] });
  const [fromMs, spikeMs] = [Date.parse('2026-01-01T00:00:00Z'), Date.parse('2026-01-03T05:07:00Z')];
  for (let wallMs = fromMs; wallMs <= fromMs + 70 * DAY_MS; wallMs += MINUTE_MS) {
    [state.time, state.detectors[0].kelvin] = [{ wallMs }, wallMs === spikeMs ? 131.4 : 90];
    readings.sample();
  }
  const countOn = (day) => readings.temperatures(1, fromMs + day * DAY_MS, fromMs + (day + 1) * DAY_MS).length;
  expect([2, 30, 65, 69].map(countOn)).toEqual(
    [DAY_MS, 2 * HOUR_MS, 15 * MINUTE_MS, MINUTE_MS].map((stepMs) => DAY_MS / stepMs),
  );
  expect(readings.temperatures(1, 0)).toContainEqual([spikeMs, 131.4]);
});

describe('WRITEBACK', SLOW, () => {
  const CHANGES = [
    'PRESET 1 06:30',
    'PRESET 2 EVERY 90m',
    'TO 3 7',
    'THRESHOLD 1 -150',
    'THRESHOLD 1 -170 MANIFOLD',
    'AVOID 3',
    'REMOVE 3',
  ];

  function smallSite() {
    const directory = scratch();
    writeSite(directory, [['site.toml', smallSiteText({ detectors: 3 }, 'UTC')]]);
    return directory;
  }

  it.each([
    ['a source', newSite],
    ['the tables of a small site', smallSite],
  ])('makes %s say what is running, and keeps its comments', async (_, makeSite) => {
    const { run, engine } = await start(makeSite(), false);
    const { source, settings } = engine.site;
    const before = readFileSync(source, 'utf8');
    await run(...CHANGES, 'SWAP 2 name="Größe $1 // 2" serial=7.a-1', 'WRITEBACK');
    expect(compileSource(source, { settings })).toEqual(arrayOf(engine.autofill.state));
    const after = readFileSync(source, 'utf8');
    const comments = (text) => text.match(/(^|\s)(#|\/\/ [^2]).*/g);
    expect([comments(after), readFileSync(`${source}.before`, 'utf8')]).toEqual([comments(before), before]);
    await run('PRESET 2 07:00', 'DGEN');
    expect((await run('WRITEBACK')).changes).toEqual(['2: presets every 90 min -> 07:00']);
  });

  it('keeps line ends and the old bytes, and refuses a file that it would spoil', async () => {
    const { run, engine } = await start();
    const { source } = engine.site;
    const text = `// J\u00fclich\n${readFileSync(source, 'utf8')}`.replaceAll('\n', '\r\n');
    writeFileSync(source, text, 'latin1');
    await expect(run('TO 1 7', 'WRITEBACK')).rejects.toThrow('not in UTF-8');
    writeFileSync(source, text);
    await run('WRITEBACK');
    expect([readFileSync(`${source}.before`, 'utf8'), /[^\r]\n/.test(readFileSync(source, 'utf8'))]).toEqual([
      text,
      false,
    ]);
  });

  it('keeps the macros that have not changed, and an edit that is not yet in force', async () => {
    const { run, directory } = await start();
    edit(directory, 'egam2.src', /( 2 +)PRESENT/, '$1ABSENT');
    await run('TO 1 7', 'WRITEBACK');
    const text = readFileSync(join(directory, 'egam2.src'), 'utf8');
    expect(text).toMatch(/ 1 +PRESENT +-?\d+ 420 \d+ +EARLY +BANK_1\(0\) +ON_A\n.* 2 +ABSENT +LIMITS/);
  });
});

describe('a shift', SLOW, () => {
  it('acknowledges one alarm of several with a comment, which HANDOVER gives after a restart', async () => {
    const first = await start();
    await first.run('SIM UNPLUG 3', 'SIM UNPLUG 4', 'SIM EMPTY 1', 'AVOID 7 for=2d new preamplifier');
    first.timers.advance(10_000);
    await expect(first.run('ACK thanks')).rejects.toThrow('No alarm has "thanks"');
    await first.run('ACK 3', 'ACK empty the lorry comes at 9');
    expect((await first.run('SHOW ALARMS')).alarms.map(({ acknowledged }) => acknowledged)).toEqual([false, true]);
    const { plant, wallMs } = first.engine.autofill.simulation;
    await first.engine.stop('a restart');
    const { run } = await openEngine(first.directory, { simulation: { speed: 1, wallMs: wallMs + 600_000, plant } });
    const { alarms, avoidances } = await run('HANDOVER 1');
    expect(alarms.at(-1)).toMatchObject({ acknowledged: true, acknowledgement: { comment: 'the lorry comes at 9' } });
    expect(avoidances).toMatchObject([
      { position: 7, avoidance: { reason: 'new preamplifier', until: '2026-01-14T07:00:00+00:00' } },
    ]);
  });

  it.each([
    ['AVOID 1 2', 'Put commas'],
    ['AVOID A B', 'Put commas'],
    ['AVOID 1 4h', 'for=4h'],
    ['AVOID 1 until 08:00', 'until=08:00'],
    ['AVOID 1 for three hours', 'for=4h'],
    ['AVOID 1 for=30', 'a unit'],
    ['AVOID 1 until=2025-01-01', 'has passed'],
    ['PAUSE 2 hours', 'would be 2 minutes'],
    ['PAUSE 2000', '1440'],
    ['PRESET 1 EVERY 8', 'from 30m to 14d'],
    ['SWAP 1', 'name='],
    ['SWAP 55 56', 'both positions are empty'],
    ['LABEL 1 serial=a/b', 'not a serial number'],
    ['TANK 3 FULL', '2 for "Dewar 2"'],
  ])('refuses %s', async (line, cause) => {
    await expect((await start()).run(line)).rejects.toThrow(cause);
  });
});

it.each([
  ['name = "Dewar1"\nmanifolds = "A-L"', 'call it "Dewar 1" or "Dewar 2", or add gauge = false'],
  ['name = "Dewar 1"\nmanifolds = "a - k"', 'no tank feeds manifold L'],
  ['name = "Dewar 1"\nmanifolds = "1-12"', 'give letters'],
  ['name = "Dewar 1"\nmanifolds = ["A-L"]\nvalve = { card = 0x1000, channel = 0 }', 'is used by both'],
])('does not start a new site with the tank %s', async (table, cause) => {
  await expect(openEngine(newSite(`[[autofill.tanks]]\n${table}\n`))).rejects.toThrow(cause);
});
