import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readSite } from '../../../src/engine/site/site.js';
import { standSite, tcp } from '../../support/modbus-site.js';
import { scratch } from '../../support/scratch.js';

const ioOf = (link, options) => readSite(standSite(link, options)).io;
const SERIAL = 'device = "/dev/ttyUSB0"';
const watchdog = (lines) => ({ more: `[[io.watchdog]]\n${lines}` });
const FEED = 'feed = { register = 1, values = [1] }';

describe('the [io] table', () => {
  it("has the protocol's defaults", () => {
    expect(ioOf('host = "Rack-1"', { relay: SERIAL }).cards.slice(0, 2)).toMatchObject([
      { link: { host: 'rack-1', port: 502 }, unit: 1, first: 0, scale: 1, offset: 0 },
      { link: { baud: 19200, parity: 'even', stopBits: 1 } },
    ]);
  });

  it('may keep its cards under the simulator', () => {
    expect(ioOf('', { adc: tcp(502) })).toEqual({ driver: 'simulator', listsCards: true });
  });

  it.each([
    [{ adc: 'unit = 2' }, 'io.card no. 1: give either host (TCP) or device (RTU)'],
    [{ adc: 'host = "rack:502"' }, 'with no port'],
    [{ adc: `${tcp(502)}\nbaud = 9600` }, 'io.card no. 1.baud: only a card with a device'],
    [{ relay: `${tcp(502)}\nscale = 2` }, 'only an adc card'],
    [{ adc: `${SERIAL}\nunit = 0` }, '1 to 247'],
    [{ adc: SERIAL, relay: `${SERIAL}\nbaud = 9600` }, 'must be those of card A000'],
    [{ more: `[[io.card]]\naddress = 0xA000\nkind = "adc"\n${SERIAL}` }, 'card A000 is given twice'],
    [watchdog(`card = 5\n${FEED}`), 'there is no card 0005'],
    [watchdog(`card = 0xB000\nenabled = false\n${FEED}`), 'a watchdog that is off cannot have a setup or a feed'],
    [watchdog(`card = 0xB000\ntimeout_s = 1\n${FEED}`), 'at most half of timeout_s'],
    [{ io: 'profile = "wago"' }, 'there is no profile "wago". The profiles are adam, beckhoff-bk'],
    [{ io: `${tcp(502)}\nbaud = 9600` }, 'io.baud: only a card with a device'],
    [{ adc: `${tcp(502)}\ninvert = true` }, 'give it a negative scale'],
    [{ adc: `${tcp(502)}\nword_order = "low_first"` }, 'only type = "f32" has two words'],
    [{ relay: `${tcp(502)}\ntable = "input"` }, 'a relay card must have table = "coils" or "holding"'],
    [{ relay: `${tcp(502)}\nprofile = "wago-pfc"\ninvert = true` }, 'which would open these valves'],
    [{ io: 'profile = "wago-pfc"', ...watchdog('card = 0xB000\ntimeout_s = 66') }, 'longer than this kind of module'],
  ])('refuses %j', (options, message) => {
    expect(() => ioOf(tcp(502), options)).toThrow(message);
  });
});

describe('what [io] says for all cards', () => {
  it('holds for each card but one on another module', () => {
    const { cards } = ioOf('unit = 1', {
      io: `${tcp(5020, 'rack')}\nprofile = "holding"`,
      adc: 'host = "rack"',
      input: 'host = "door"',
    });
    expect(cards).toMatchObject([
      { link: { host: 'rack', port: 5020 }, table: 'holding' },
      { link: { host: 'rack', port: 5020 } },
      { link: { host: 'door', port: 502 } },
    ]);
  });

  it('holds for cards that each say where they are', () => {
    const { cards } = ioOf('host = "rack"', { io: 'port = 5020\nbaud = 9600', relay: SERIAL });
    expect(cards.slice(0, 2)).toMatchObject([{ link: { port: 5020 } }, { link: { baud: 9600 } }]);
  });
});

describe('a profile', () => {
  it('gives an ADAM module 0 V at 32768', () => {
    const [{ scale, offset, table, type }] = ioOf(tcp(502), { io: 'profile = "adam"' }).cards;
    expect([table, type]).toEqual(['holding', 'u16']);
    expect([0, 32768, 65535].map((count) => count * scale + offset)).toEqual(
      [-1000, 0, 1000].map((mv) => expect.closeTo(mv, 1)),
    );
  });

  it.each([
    ['', [{ register: 0x1000, value: 50 }]],
    ['[[io.watchdog]]\ncard = 0xB000\ntimeout_s = 2', [{ register: 0x1000, value: 20 }]],
    ['[[io.watchdog]]\ncard = 0xB000\nenabled = false', []],
    [`[[io.watchdog]]\ncard = 0xB000\n${FEED}`, [undefined]],
  ])('arms its watchdog as far as %j lets it', (more, firstWrites) => {
    const { watchdogs } = ioOf(tcp(502), { io: 'profile = "wago-coupler"', more });
    expect(watchdogs.map(({ commands }) => commands?.start[0])).toEqual(firstWrites);
  });

  it('can be written in the site file, and is overruled by a card', () => {
    const more = `[io.profiles.Mine]
adc = { table = "holding", type = "f32", word_order = "low_first" }
watchdog = { start = [{ register = 7, timeout_unit_ms = 10 }], feed = { register = 8, values = "counter" } }`;
    expect(ioOf(tcp(502), { io: 'profile = "Mine"', adc: `${tcp(502)}\ntable = "input"`, more })).toMatchObject({
      cards: [{ table: 'input', type: 'f32', lowWordFirst: true }, {}, {}],
      watchdogs: [{ commands: { start: [{ register: 7, value: 500 }] }, feed: { register: 8, periodMs: 1000 } }],
    });
  });
});

it('refuses a second use of a serial line, under whatever name', () => {
  const directory = scratch({ tty: '' });
  symlinkSync('tty', join(directory, 'alias'));
  const [line, alias] = ['tty', 'alias'].map((name) => `device = "${join(directory, name)}"`);
  expect(() => ioOf(line, { relay: alias })).toThrow('alias is the same line as');
  expect(() => ioOf(line, { more: `[[serial]]\n${alias}` })).toThrow('cannot be a terminal port as well');
});
