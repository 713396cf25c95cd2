// All times here are virtual. The link is a model: what is written waits its turn, and is then shown and answered.
import fc from 'fast-check';
import { afterEach, expect, it, vi } from 'vitest';
import { EmulatedScreen } from '../../../screens/keys/emulated-screen.js';
import { Transmitter } from '../../../screens/terminal/transmitter.js';
import { PLAIN } from '../../../screens/text/style.js';
import { abilitiesOf } from '../../../src/access/abilities.js';
import { Terminal } from '../../../src/access/terminal.js';
import { VirtualTimers } from '../../../src/common/timers.js';
import { MINUTE_MS } from '../../../src/common/units.js';

const STATUS_REQUEST = '\x1b[5n';
const SETTLING_MS = 10 * MINUTE_MS;

afterEach(() => vi.unstubAllGlobals());

const rowText = (version, y, columns) => `${version}/${y} `.repeat(columns).slice(0, columns - 1) + '|';

function openLink(baud = null) {
  const timers = new VirtualTimers();
  vi.stubGlobal('setImmediate', (work) => timers.after(0, work));
  const link = {
    timers,
    /** How many copies of each reply arrive, in rotation. */
    copies: [1],
    latencyMs: 10,
    callbackMs: 0,
    bytesPerS: 100_000,
    busyUntilMs: 0,
    /** All that has reached the terminal. */
    received: '',
    versions: new Array(24).fill(0),
    wanted: () => link.versions.slice(0, terminal.size.rows).map((each, y) => rowText(each, y, terminal.size.columns)),
    draw(rows) {
      for (const y of rows) link.versions[y]++;
      transmitter.refreshInTurn();
    },
    async shown() {
      const emulated = new EmulatedScreen(terminal.size);
      await emulated.write(link.received);
      return emulated.lines();
    },
    close() {
      transmitter.dispose();
      timers.advance(0);
    },
  };
  let replies = 0;
  const show = (text) => {
    link.received += text;
    for (let asked = text.split(STATUS_REQUEST).length - 1; asked > 0; asked--)
      for (let copy = link.copies[replies++ % link.copies.length]; copy > 0; copy--)
        timers.after(link.latencyMs, () => transmitter.hears('status-ok'));
  };
  const write = (text, sent) => {
    link.busyUntilMs = Math.max(link.busyUntilMs, timers.nowMs()) + (1000 * text.length) / link.bytesPerS;
    timers.after(link.busyUntilMs - timers.nowMs(), () => show(text));
    timers.after(link.callbackMs, sent);
  };
  const abilities = abilitiesOf({ TERM: 'vt100' }, { baud });
  const terminal = new Terminal({ name: 'line', console: true }, abilities, {}, { write, end() {} });
  const transmitter = new Transmitter(terminal, timers, () => ({
    rows: link.wanted().map((text) => ({ text, styles: new Array(text.length).fill(PLAIN) })),
    cursor: { x: 2, y: terminal.size.rows - 2 },
  }));
  transmitter.refresh();
  return Object.assign(link, { terminal, transmitter });
}

const delayMs = fc.constantFrom(0, 1, 50, 150, 500, 2000, 4999, 5001, 12_000);
const ACTIONS = {
  draw: [fc.subarray([...Array(24).keys()]), (link, rows) => link.draw(rows)],
  stall: [delayMs, (link, ms) => (link.busyUntilMs = Math.max(link.busyUntilMs, link.timers.nowMs() + ms))],
  latency: [delayMs, (link, ms) => (link.latencyMs = ms)],
  lateCallback: [delayMs, (link, ms) => (link.callbackMs = ms)],
  speed: [fc.constantFrom(120, 960, 100_000), (link, rate) => (link.bytesPerS = rate)],
  replies: [fc.array(fc.nat(2), { minLength: 1, maxLength: 4 }), (link, copies) => (link.copies = copies)],
  xoff: [fc.constant(true), (link) => link.transmitter.hold(true)],
  xon: [fc.constant(true), (link) => link.transmitter.hold(false)],
  key: [fc.constant('x'), (link, name) => link.transmitter.hears(name)],
  resize: [
    fc.record({ columns: fc.integer({ min: 20, max: 100 }), rows: fc.integer({ min: 4, max: 24 }) }),
    (link, size) => {
      link.terminal.resize(size);
      link.transmitter.repaint();
    },
  ],
};

function sequencesOf(names) {
  const step = fc.oneof(...names.map((name) => fc.tuple(fc.constant(name), ACTIONS[name][0], delayMs)));
  return fc.array(step, { maxLength: 30, size: 'max' });
}

// The link is never mended and no key is pressed at the end: the screen must come back in whatever state it was left.
it.each([
  ['stalls alone', ['draw', 'stall']],
  ['lost and doubled replies', ['draw', 'replies']],
  ['XOFF and XON', ['draw', 'xoff', 'xon']],
  ['every fault together', Object.keys(ACTIONS)],
])('the terminal ends up showing the last frame after any sequence of %s', async (_, names) => {
  const property = fc.asyncProperty(fc.constantFrom(null, null, 9600), sequencesOf(names), async (baud, steps) => {
    const link = openLink(baud);
    for (const [name, value, thenMs] of steps) {
      ACTIONS[name][1](link, value);
      link.timers.advance(thenMs);
    }
    link.draw(link.versions.keys());
    link.timers.advance(SETTLING_MS);
    link.close();
    expect(await link.shown()).toEqual(link.wanted());
  });
  await fc.assert(property, { seed: 16, numRuns: 100 });
});

it('draws the status line although the rows above it change faster than the link can carry them', async () => {
  const link = openLink(9600);
  link.timers.advance(5000);
  link.draw([23]);
  for (let tick = 0; tick < 20; tick++) {
    link.draw(Array(20).keys());
    link.timers.advance(50);
  }
  link.close();
  expect((await link.shown()).at(-1)).toBe(link.wanted().at(-1));
});

it('draws a whole screen within a minute on a link that loses every second answer', async () => {
  const link = openLink();
  [link.copies, link.bytesPerS] = [[0, 1], 960];
  link.timers.advance(SETTLING_MS);
  link.draw(link.versions.keys());
  link.timers.advance(MINUTE_MS);
  link.close();
  expect(await link.shown()).toEqual(link.wanted());
});

it('stops sending once a slow link has caught up, however late its answers are', () => {
  const link = openLink();
  [link.bytesPerS, link.latencyMs] = [30, 6000];
  link.timers.advance(2 * SETTLING_MS);
  const { length } = link.received;
  link.timers.advance(SETTLING_MS);
  link.close();
  expect(link.received.length).toBe(length);
});

it('keeps an XOFF for a minute, and at XON sends again what the terminal may have dropped since', async () => {
  const link = openLink();
  link.copies = [0];
  link.timers.advance(1000);
  const before = link.received;
  link.transmitter.hold(true);
  link.draw([3]);
  link.timers.advance(MINUTE_MS - 1);
  expect(link.received).toBe(before);
  link.timers.advance(1000);
  expect(await link.shown()).toEqual(link.wanted());
  link.received = before;
  link.transmitter.hold(false);
  link.timers.advance(1000);
  link.close();
  expect(await link.shown()).toEqual(link.wanted());
});
