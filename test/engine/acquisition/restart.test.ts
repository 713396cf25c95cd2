import { appendFileSync, cpSync, existsSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { MINUTE_MS } from '../../../src/common/units.js';
import { VirtualTimers } from '../../../src/common/timers.js';
import { onClock } from '../../../src/engine/acquisition/hosts.js';
import { scratch } from '../../support/scratch.js';
import { edit, newSite, openEngine, putInService } from '../../support/site.js';

const BLOCK_BYTES = 16384;
const PROGRAM = `version = 1
addresses = false
[parameters]
g = { group = "1-54", item = 0 }
[gates]
band = { on = "g", ranges = [[10, 20]] }
[spectra]
sum = { type = "sum", of = "g", channels = 8192 }
`;

function siteThatSorts() {
  const site = newSite(
    `[spy]\nsource = "generator"\nring_root = "ring"\nblock_bytes = ${BLOCK_BYTES}\n[sort]\nstart = false\n`,
  );
  putInService(site, Date.parse('2026-01-12T07:00:00Z'));
  writeFileSync(join(site, 'own.toml'), PROGRAM);
  return site;
}

async function start(site) {
  const clock = new VirtualTimers();
  const opened = await openEngine(site, { acquisition: { host: onClock(clock) }, backups: true });
  const { engine, run } = opened;
  return {
    ...opened,
    async pass(seconds) {
      clock.advance(1000 * seconds);
      await engine.acquisition.sort?.catchUp();
    },
    total: async (name = 'live/sum') => (await run(`INFO ${name}`)).spectra[0].total,
    log: async () => (await run('LOG kind=engine')).entries.map(({ text }) => text).join('\n'),
    stop: () => engine.stop('a restart'),
  };
}

it('brings back the running program, its spectra and gates, and what users put in live/', async () => {
  const site = siteThatSorts();
  const first = await start(site);
  await first.run('PROGRAM own.toml', 'GO', 'CREATE SPECTRUM live/mine 8', 'COUNTS live/mine 2 5');
  await first.run('CREATE WINDOW1D other', 'COPY other live/band');
  await first.pass(2);
  const total = await first.total();
  const rings = () => readdirSync(site).filter((name) => name.startsWith('ring'));
  expect([total > 0, rings().length > 0]).toEqual([true, true]);
  await first.stop();
  expect(rings()).toEqual([]);

  const second = await start(site);
  expect([await second.total(), await second.total('live/mine')]).toEqual([total, 5]);
  expect(second.engine.live.get('band.win1').gates).toEqual([]);
  await second.pass(1);
  expect(await second.total()).toBeGreaterThan(total);
  expect(await second.log()).toContain('The live spectra are back');
});

it('saves every few minutes, and does not bring back what ZERO has cleared', async () => {
  const site = siteThatSorts();
  const { run, pass, total, timers } = await start(site);
  /** What a start would find if the engine were killed now. */
  async function afterCrash() {
    const copy = scratch();
    cpSync(site, copy, {
      recursive: true,
      filter: (path) => !/ring|engine\.|\.part$|\.new/.test(path.slice(site.length)),
    });
    return start(copy);
  }
  await run('PROGRAM own.toml', 'GO');
  await pass(2);
  const copies = () => String(readdirSync(join(site, 'saved-live')));
  const earlier = copies();
  timers.advance(2 * MINUTE_MS);
  await expect.poll(() => copies().split(',').includes(earlier)).toBe(false);
  const crashed = await afterCrash();
  expect(await total()).toBeGreaterThan(0);
  expect(await crashed.total()).toBe(await total());
  expect(await crashed.log()).toContain('lack what was sorted between then and the crash');
  await run('ZERO');
  expect(await (await afterCrash()).total()).toBe(0);
});

it('adds no counts to those of a program that has been edited, and keeps the old ones in the data directory', async () => {
  const site = siteThatSorts();
  const first = await start(site);
  await first.run('PROGRAM own.toml', 'GO');
  await first.pass(2);
  const total = await first.total();
  await first.stop();
  edit(site, 'own.toml', '1-54', '1-20');
  const second = await start(site);
  expect([await second.total(), await second.total('data/live-*/sum')]).toEqual([0, total]);
  expect(await second.log()).toContain('the sort program has changed');
});

it('starts although the copy is damaged, and keeps it', async () => {
  const site = siteThatSorts();
  const first = await start(site);
  await first.run('CREATE SCALER live/mine');
  await first.stop();
  writeFileSync(join(site, 'saved-live', readdirSync(join(site, 'saved-live'))[0], 'state.json'), '{');
  expect(await (await start(site)).log()).toMatch(/their copy cannot be read.*The earlier ones are kept in/);
});

it('goes on recording in the next file, logs the gap, and cuts off a block that a crash tore', async () => {
  const site = siteThatSorts();
  const first = await start(site);
  await first.run('TAPE R1');
  await first.pass(1);
  await first.stop();
  const { size } = statSync(join(site, 'R1_0'));
  appendFileSync(join(site, 'R1_0'), 'half a block');
  writeFileSync(join(site, '.R1_0.egam-in-use'), '');

  const second = await start(site);
  await second.pass(1);
  expect((await second.run('SPY')).recording.file).toBe('R1_1');
  expect(await second.log()).toMatch(
    /goes on in R1_1 after the restart: nothing was recorded for \d+ s, since R1_0 ended at/,
  );
  await second.run('TAPE OFF');
  expect([size > 0, statSync(join(site, 'R1_0')).size, statSync(join(site, 'R1_1')).size > 0]).toEqual([
    true,
    size,
    true,
  ]);
  await second.stop();

  expect((await (await start(site)).run('SPY')).recording).toBeNull();
  expect(existsSync(join(site, 'R1_2'))).toBe(false);
});

it('subtracts a live background, keeps its errors through a restart, and refuses one that it has no room for', async () => {
  const site = siteThatSorts();
  const gate = 'band = { on = "g", ranges = [[10, 20]] }';
  const net = 'net = { type = "sum", of = "g", channels = 8192, gates = "wide" }';
  writeFileSync(
    join(site, 'own.toml'),
    `${PROGRAM.replace(gate, `${gate}\nwide = { on = "g", ranges = [[1, 1]], background = true }`)}${net}\n`,
  );
  const first = await start(site);
  await first.run('PROGRAM own.toml', 'GO', 'CREATE WINDOW1D mine', 'CONTENTS mine 1000-1999 bg:2000-2999');
  await expect(first.run('COPY mine live/band')).rejects.toThrow('give that gate background = true');
  await first.run('COPY mine live/wide');
  await first.pass(2);
  await first.run('ZERO');
  await first.pass(2);
  const copyOf = ({ engine }) => structuredClone(engine.live.get('net.spec1'));
  const { counts, errors } = copyOf(first);
  const before = { counts: [...counts], errors: [...errors] };
  // Each count has a weight of 1 or -1, so the variance is their number, which is odd where their sum is.
  expect([Math.min(...counts) < 0, Math.max(...counts) > 0]).toEqual([true, true]);
  expect(before.counts.filter((count, channel) => (Math.round(errors[channel] ** 2) - count) % 2 !== 0)).toEqual([]);
  await first.stop();
  const second = await start(site);
  expect([...copyOf(second).errors]).toEqual(before.errors);
  await second.run('STOP', 'ZERO');
  expect(Math.max(...copyOf(second).errors)).toBe(0);
});
