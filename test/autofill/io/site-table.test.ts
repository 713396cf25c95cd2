import { describe, expect, it } from 'vitest';
import { readSite } from '../../../src/engine/site/site.js';
import { standSite, tcp } from '../../support/modbus-site.js';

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
    [watchdog(`card = 0xB000\nenabled = false\n${FEED}`), 'a watchdog that is off has no setup and no feed'],
    [watchdog(`card = 0xB000\ntimeout_s = 1\n${FEED}`), 'at most half of timeout_s'],
  ])('refuses %j', (options, message) => {
    expect(() => ioOf(tcp(502), options)).toThrow(message);
  });
});
