import { appendFileSync, mkdirSync, renameSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { VirtualTimers } from '../../../src/common/timers.js';
import { onClock } from '../../../src/engine/acquisition/hosts.js';
import { HitBuffer } from '../../../src/sort/hits/hit-buffer.js';
import { encodeTdr } from '../../../src/sort/tdr/encode.js';
import { wrapPayload } from '../../../src/spy/block.js';
import { compassFile, gebFile, type MadeHit, ortecFile, pixieFile } from '../../sort/listmode/writers.js';
import { newSite, openEngine, putInService } from '../../support/site.js';

const SLOW = { timeout: 60_000 };
const PAIRS = `version = 1
detectors = "ge"
events.window_ns = 1000
parameters.ge = { group = 0, item = "0-1" }
spectra.sum = { type = "sum", of = "ge", channels = 4096 }
spectra.fold = { type = "fold", of = "ge" }
`;

/** One channel's hits of the decays `from` to `to`, which come every 10 ms. Channel 1 sees each 50 ns after channel 0. */
const decays = (channel: number, from: number, to: number, stepPs = 10_000_123_457): MadeHit[] =>
  Array.from({ length: to - from }, (_, index) => ({
    channel,
    time: (from + index + 1) * stepPs + channel * 50_000,
    energy: 100 + ((from + index) % 1000),
    short: 7,
  }));
const records = (hits: MadeHit[]) => compassFile(hits, { header: false });
const channelFile = (run: number, channel: number, part = '', copy = 'RAW') =>
  `DAQ/run_${run}/${copy}/DataR_CH${channel}@DT5730_77_run_${run}${part}.BIN`;

async function following(spy: string, program?: string, before: Record<string, Buffer> = {}, old: string[] = []) {
  const sort = program === undefined ? '' : '[sort]\nprogram = "own.toml"\n';
  const site = newSite(`[spy]\nsource = "file"\nring_root = "ring"\n${spy}\n${sort}`);
  putInService(site, Date.parse('2026-01-12T07:00:00Z'));
  const add = (name: string, bytes: Uint8Array | string) => {
    mkdirSync(dirname(join(site, name)), { recursive: true });
    appendFileSync(join(site, name), bytes);
  };
  add('own.toml', program ?? '');
  for (const [name, bytes] of Object.entries(before)) add(name, bytes);
  for (const name of old) utimesSync(join(site, name), 1e9, 1e9);
  const clock = new VirtualTimers();
  const { engine, run } = await openEngine(site, { acquisition: { host: onClock(clock) } });
  const counts = (name: string) => [...(engine.live.get(`${name}.spec1`)?.counts ?? [])];
  return {
    ...{ site, engine, run, add, counts },
    total: (name: string) => counts(name).reduce((sum, count) => sum + count, 0),
    folds: () => counts('fold').slice(1, 3),
    async pass(seconds: number) {
      for (let step = 0; step < 4 * seconds; step++) {
        clock.advance(250);
        for (let turn = 0; turn < 10; turn++) await nextTurn();
      }
      await engine.acquisition.settled();
    },
  };
}

it('loses no coincidence of channels that are flushed apart, in parts and within records', SLOW, async () => {
  const { add, pass, run, folds, counts, engine, site } = await following('path = "DAQ"', PAIRS);
  await pass(1);
  expect((await run('SPY')).source).toContain('waiting for data');
  await run('BEGINRUN pairs');
  const [fast, slow] = [compassFile(decays(0, 0, 1500)), compassFile(decays(1, 0, 2405))];
  add(channelFile(1, 1), '');
  add(channelFile(1, 0, '', 'UNFILTERED'), fast);
  for (let second = 0; second < 24; second++) {
    if (second < 15) add(channelFile(1, 0), fast.subarray(2001 * second, 2001 * (second + 1)));
    else
      add(channelFile(1, 0, '_1'), compassFile(decays(0, 100 * second, 100 * (second + 1)), { header: second === 15 }));
    if (second % 8 === 7) add(channelFile(1, 1), slow.subarray(2003 * (second - 7), 2003 * (second + 1)));
    await pass(1);
  }
  add(channelFile(1, 1), slow.subarray(2003 * 24));
  add(channelFile(1, 0, '_2'), records(decays(0, 2400, 2405)));
  await pass(3);
  await run('ENDRUN');
  expect(folds()).toEqual([0, 2405]);
  const report = await run('SPY');
  expect(report).toMatchObject({ warnings: [], detectors: [{ count: 2405 }, { count: 2405 }] });
  const data = engine.site.dataDirectory;
  for (const files of [join(data, 'runs/R1_0'), join(site, 'DAQ/run_1/RAW/*.BIN')]) {
    const { events, spectra } = await run(`SORT ${files} program=${join(site, 'own.toml')}`);
    expect([events, spectra.sum.total]).toEqual([2405, 4810]);
  }
  expect(counts('sum')[100]).toBe(6);
});

it('leaves old runs out, and keeps a new run apart from the one before', SLOW, async () => {
  const before = {
    [channelFile(1, 0)]: compassFile(decays(0, 0, 700)),
    [channelFile(2, 0)]: compassFile(decays(0, 0, 10)),
    [channelFile(2, 1)]: compassFile(decays(1, 0, 12)),
  };
  const { add, pass, folds, run } = await following('path = "DAQ/*/RAW/*.BIN"', PAIRS, before, Object.keys(before));
  await pass(3);
  expect(folds()).toEqual([0, 0]);
  add(channelFile(2, 0), records(decays(0, 10, 11)));
  await pass(1);
  // Its first hit has the very time of the partner that the last hit of run 2 lacks.
  add(channelFile(3, 0), compassFile(decays(0, 11, 50)));
  add(channelFile(3, 1), compassFile(decays(1, 20, 50)));
  await pass(22);
  expect(folds()).toEqual([1 + 9, 11 + 30]);
  expect(await run('SPY')).toMatchObject({ source: 'run_3 (CoMPASS 2, 2 files)', warnings: [] });
});

it('waits only so long for a channel, and warns of the hits that came after that', SLOW, async () => {
  const before = { [channelFile(1, 0)]: compassFile(decays(0, 0, 500)), [channelFile(1, 1)]: compassFile([]) };
  const { add, pass, folds, run } = await following('path = "DAQ"\nchannel_wait_s = 4', PAIRS, before);
  await pass(2);
  expect(folds()).toEqual([0, 0]);
  await pass(7);
  expect(folds()).toEqual([500, 0]);
  add(channelFile(1, 1), records(decays(1, 0, 100)));
  await pass(7);
  expect(folds()).toEqual([600, 0]);
  expect((await run('SPY')).warnings.join()).toContain('100 hits too late to be built into events');
});

it('paces a long file by the sort, and holds it while the sort is stopped', SLOW, async () => {
  const before = { 'big.bin': compassFile(decays(0, 0, 20_000, 1e7)) };
  const { pass, total, run, add } = await following('path = "big.bin"\nring_blocks = 4', undefined, before);
  await pass(1);
  await run('STOP');
  add('big.bin', records(decays(0, 20_000, 30_000, 1e7)));
  await pass(2);
  await run('GO');
  await pass(8);
  expect(total('g0i0')).toBe(30_000);
  expect((await run('SPY')).streams[0]).toMatchObject({ missed: 0, lost: 0 });
});

it('does not take the pace of a backlog for the usual rate', SLOW, async () => {
  const before = { 'a.bin': compassFile(decays(0, 0, 30_000)) };
  const { pass, run, add } = await following('path = "a.bin"', PAIRS, before);
  for (let from = 30_000; from < 37_000; from += 100) {
    add('a.bin', records(decays(0, from, from + 100)));
    await pass(1);
  }
  expect(await run('SPY')).toMatchObject({ warnings: [], detectors: [{ per_s: expect.closeTo(100, -2) }, {}] });
});

it('shows a steady rate while one channel is flushed seldom', SLOW, async () => {
  const { pass, run, add } = await following('path = "DAQ"', PAIRS);
  for (let second = 0; second < 40; second++) {
    add(channelFile(1, 0), compassFile(decays(0, 100 * second, 100 * second + 100), { header: second === 0 }));
    if (second % 6 === 5)
      add(channelFile(1, 1), compassFile(decays(1, 100 * second - 500, 100 * second + 100), { header: second === 5 }));
    await pass(1);
  }
  const { sort, warnings } = await run('SPY');
  expect(warnings).toEqual([]);
  // In bursts it would be 600 in one second of six.
  expect(Math.max(...sort.events_per_s_history.slice(-15))).toBeLessThan(250);
});

it('reads on for a new program with the fields that it asks for, and gives no hit twice', SLOW, async () => {
  const before = { 'a.bin': compassFile(decays(0, 0, 300)) };
  const { add, pass, total, run, counts, site } = await following('path = "a.bin"\nchannel_wait_s = 0', PAIRS, before);
  await pass(5);
  const short = 'parameters.s = { group = 0, item = 0, field = "short" }\n';
  add('psd.toml', `${PAIRS}${short}spectra.short = { type = "sum", of = "s", channels = 16 }\n`);
  await run(`PROGRAM ${join(site, 'psd.toml')}`);
  add('a.bin', records(decays(0, 300, 500)));
  await pass(5);
  expect([total('sum'), counts('short')[7]]).toEqual([200, 200]);
  await run(`PROGRAM ${join(site, 'own.toml')}`);
  add('a.bin', records(decays(0, 500, 550)));
  await pass(5);
  expect(total('sum')).toBe(50);
});

it('holds a Pixie file until the program says how fast its clock runs', SLOW, async () => {
  const before = { 'run1.bin': pixieFile(decays(0, 0, 400, 1e5).map((hit) => ({ ...hit, board: 2 }))) };
  const program = PAIRS.replace('group = 0', 'group = 2');
  const { add, pass, total, run, site } = await following('path = "run1.bin"', program, before, ['run1.bin']);
  await pass(3);
  expect((await run('SPY')).warnings.join()).toContain('add pixie_mhz');
  add('timed.toml', program.replace('events.', 'events.pixie_mhz = 100\nevents.'));
  await run(`PROGRAM ${join(site, 'timed.toml')}`);
  await pass(5);
  expect([total('sum'), (await run('SPY')).warnings]).toEqual([400, []]);
});

it('gives an ORTEC spectrum its calibration, and tells a longer copy from a new measurement', SLOW, async () => {
  const { add, pass, total, run, site, engine } = await following('path = "mca.Lis"');
  const made = (count: number, step: number) => ortecFile(decays(0, 0, count, step), { calibration: [1, 0.5, 0] });
  await pass(1);
  add('mca.Lis', made(300, 1e4).subarray(0, 1001));
  await pass(2);
  add('copy', made(300, 1e4));
  renameSync(join(site, 'copy'), join(site, 'mca.Lis'));
  await pass(5);
  expect([total('g0i0'), (await run('SPY')).warnings]).toEqual([300, []]);
  expect(engine.live.get('g0i0.spec1').axes[0].calibration.coefficients.slice(0, 2)).toEqual([1, 0.5]);
  writeFileSync(join(site, 'mca.Lis'), made(400, 3e4));
  await pass(7);
  expect([total('g0i0'), (await run('SPY')).warnings]).toEqual([700, [expect.stringContaining('replaced')]]);
});

it('counts and shows damage, and a record that is cut when its run is over', SLOW, async () => {
  const { add, pass, run } = await following('path = "geb/*/Global.dat"');
  const made = (from: number, to: number) => gebFile(decays(0, from, to, 1e5));
  add(
    'geb/run1/Global.dat',
    Buffer.concat([made(0, 50), Buffer.alloc(77, 0xee), made(50, 100), made(0, 1).subarray(0, 30)]),
  );
  await pass(2);
  add('geb/run2/Global.dat', made(0, 20));
  await pass(7);
  const { sort, streams, warnings } = await run('SPY');
  expect([sort.events, streams[0].lost]).toEqual([120, 2]);
  expect(warnings.join()).toContain('107 bytes in 2 places could not be read');
});

it('widens its window for a late TDR channel, and warns of the hits that it could not place', SLOW, async () => {
  const program = PAIRS.replace('events.window_ns = 1000', 'tdr.window_ticks = 100').replace(
    '0, item = "0-1"',
    '"1-2", item = 0',
  );
  const { add, pass, run, folds } = await following('path = "R1_0"', program);
  const block = (second: number) => {
    const hits = HitBuffer.holding(40);
    // Group 2 is read out 5 s late.
    for (const [group, from] of [
      [1, second],
      [2, second - 5],
    ].filter(([, from]) => from >= 0 && from < 20))
      for (let hit = 0; hit < 20; hit++) hits.push(group << 14, 500, 0, 1e8 * from + 5e6 * hit + group);
    return wrapPayload(encodeTdr(hits), { stream: 1, sequence: second, payloadOrder: 'big' }, 2048);
  };
  await run('BEGINRUN late');
  for (let second = 0; second < 25; second++) add('R1_0', block(second));
  const progress = async () => (await pass(1), (await run('SPY')).sort.blocks);
  await expect.poll(progress, { timeout: 20_000 }).toBe(25);
  await pass(15);
  const { sort, warnings, run: open } = await run('SPY');
  const lost = sort.unplaced_hits;
  // Only what had been built when the lateness first showed is lost, which is under 3 s of the 20.
  expect(lost).toBeGreaterThan(0);
  expect(lost).toBeLessThanOrEqual(60);
  expect([folds(), open.unplaced_hits]).toEqual([[2 * lost, 400 - lost], lost]);
  expect(warnings.join()).toContain(`${lost} hits too late to be built into events`);
});
