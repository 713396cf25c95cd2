// The whole controller on the driver, so that what is judged is the fill and the moment when its valve shuts.
import { describe, expect, it } from 'vitest';
import { DEFAULT_SETTINGS } from '../../../../src/autofill/config/settings.js';
import { Controller } from '../../../../src/autofill/controller.js';
import { newDatabase } from '../../../../src/autofill/cycle/state.js';
import { ADC, DRY, INPUT, LIQUID, RELAY, smallArray } from '../../../support/cycle.js';
import { card, HOST, LINE, virtualStand } from '../../../support/virtual-modbus.js';

const [VALVE, PURGE_SENSOR, INLET, OUTLET] = [1, 10, 10, 11];
const KEYS = 0x2400;
const [TIMEOUT_MS, CONFIRM_MS] = [500, 2000];
/** A poll and a step to see the liquid, and as much again to confirm it. */
const USUAL_DELAY_MS = 2 * (40 + 50);

/** The sensors and valves are on unit 1, and the contacts on `contactsUnit`. */
async function controlled({ link = HOST, valveLink = link, contactsUnit = 2, interlocks = [], keyUnit }) {
  const [array, settings] = [
    smallArray(),
    { ...DEFAULT_SETTINGS, interlocks, manualKeys: keyUnit ? [{ card: KEYS, channel: 0 }] : [] },
  ];
  const stand = virtualStand({
    size: 32,
    cards: { adc: null, relay: null, input: null },
    moreCards: [
      card(ADC, 'adc', { link }),
      card(RELAY, 'relay', { link: valveLink, unit: valveLink === link ? 1 : 3 }),
      card(INPUT, 'input', { link, unit: contactsUnit }),
      card(KEYS, 'input', { link, unit: keyUnit }),
    ],
    amend: (setup) => Object.assign(setup, { array, settings }),
  });
  await stand.start();
  const now = () => ({ wallMs: Date.parse('2026-01-12T07:00:00Z') + stand.nowMs(), monoMs: stand.nowMs() });
  const controller = new Controller(settings, newDatabase(array), stand.io, now());
  const ask = (kind) => controller.tick(now(), [{ to: 'detectors', positions: [1], action: { kind } }]);
  ask('unavoid');
  const { coils } = stand.units[valveLink === link ? 0 : 2];
  return Object.assign(stand, {
    step: async () => void controller.tick(now()),
    lastFill: () => controller.report().state.detectors[0].last,
    async openValve() {
      ask('fill');
      await stand.until(() => coils[OUTLET], 30_000);
      stand.unit.registers[PURGE_SENSOR] = LIQUID;
      await stand.until(() => coils[VALVE]);
      stand.unit.registers[PURGE_SENSOR] = DRY;
    },
    /** Returns how much later than the confirming of liquid the valve was shut. */
    async wet(meanwhile = async () => {}) {
      const fromMs = stand.nowMs();
      stand.unit.registers[VALVE] = LIQUID;
      await meanwhile();
      await stand.until(() => !coils[VALVE], 20_000);
      return stand.nowMs() - fromMs - CONFIRM_MS;
    },
  });
}

describe.each([
  ['another unit over TCP', { link: HOST }],
  ['another unit on a serial line', { link: LINE }],
  ['two units at once over TCP', { link: HOST, keyUnit: 3 }],
  ['two units at once on a serial line', { link: LINE, keyUnit: 3 }],
  ['a card of the same module', { contactsUnit: 1 }],
])('silence of %s', (_, layout) => {
  it('costs a valve one time-out at most, whenever it begins', async () => {
    const lateMs = [];
    for (let beforeLiquidMs = -1900; beforeLiquidMs < 6000; beforeLiquidMs += 330) {
      const stand = await controlled(layout);
      const fallSilent = async () => {
        for (const unit of stand.units) unit.script = ({ code }) => (code === 2 ? 'silence' : undefined);
        await stand.pass(beforeLiquidMs);
      };
      await stand.openValve();
      if (beforeLiquidMs >= 0) await fallSilent();
      lateMs.push(await stand.wet(() => beforeLiquidMs < 0 && stand.pass(-beforeLiquidMs).then(fallSilent)));
      expect(stand.lastFill().status).toBe('OK');
    }
    expect(Math.max(...lateMs)).toBeLessThanOrEqual(TIMEOUT_MS + USUAL_DELAY_MS);
  });
});

/** From now on unit 2 is dead, and the gateway serves no other while it waits for that one. */
function killBehindGateway(stand, waitMs) {
  let busyUntilMs = 0;
  stand.units[1].script = ({ atMs }) => {
    if (atMs >= busyUntilMs) busyUntilMs = atMs + waitMs;
    return 'silence';
  };
  stand.unit.script = ({ atMs }) =>
    busyUntilMs - atMs > TIMEOUT_MS ? 'silence' : { afterMs: Math.max(0, busyUntilMs - atMs) };
}

describe.each([1000, 3000, 8000, 12_000, 30_000, 60_000])('a gateway that waits %i ms for a dead unit', (waitMs) => {
  it('lets the fill that is running end well', async () => {
    const stand = await controlled({});
    await stand.openValve();
    killBehindGateway(stand, waitMs);
    await stand.pass(Math.max(12_000, waitMs + 1000));
    expect(await stand.wet()).toBeLessThanOrEqual(waitMs < 8000 || waitMs > 10_000 ? USUAL_DELAY_MS : waitMs);
    expect([stand.lastFill().status, stand.connections.length]).toEqual(['OK', 1]);
  });

  it('lets later fills run, and has only that unit blamed', async () => {
    const stand = await controlled({});
    killBehindGateway(stand, waitMs);
    await stand.pass(Math.max(25_000, waitMs + 1000));
    await stand.openValve();
    await stand.pass(5000);
    expect(await stand.wet()).toBeLessThanOrEqual(USUAL_DELAY_MS);
    const failing = stand.io.cards().filter(({ status }) => status !== 'OK');
    expect([stand.lastFill().status, failing.map(({ address }) => address)]).toEqual(['OK', [INPUT]]);
  });
});

describe('a whole gateway that dies', () => {
  it('has an alarm within 3 s, and the fill is given up within 68 s', async () => {
    const stand = await controlled({});
    await stand.openValve();
    for (const unit of stand.units) unit.script = () => 'silence';
    await stand.pass(3000);
    expect(stand.statuses()).toEqual(Array(3).fill('NOT PRESENT'));
    await stand.pass(65_000);
    expect(stand.lastFill().status).toBe('FILL_ABTD');
  });

  it('has a valve on another link shut within 13 s', async () => {
    const stand = await controlled({ valveLink: LINE });
    await stand.openValve();
    for (const unit of stand.units.slice(0, 2)) unit.script = () => 'silence';
    await stand.pass(13_000);
    const { coils } = stand.units[2];
    expect([stand.lastFill().status, coils[VALVE], coils[INLET]]).toEqual(['FILL_ABTD', 0, 0]);
  });
});

describe('an interlock on Modbus', () => {
  const interlocks = [{ name: 'oxygen', card: INPUT, channel: 8, healthyWhenOn: false }];
  const valvesOn = (stand) => stand.unit.on().length;

  it.each([
    ['trips', (unit) => (unit.inputs[8] = 1), 200],
    ['falls silent', (unit) => (unit.script = () => 'silence'), 2000 + TIMEOUT_MS + 200],
  ])('shuts every valve when it %s', async (_, upset, withinMs) => {
    const stand = await controlled({ interlocks });
    await stand.openValve();
    upset(stand.units[1]);
    expect(await stand.until(() => valvesOn(stand) === 0)).toBeLessThanOrEqual(withinMs);
  });

  it('shuts the valve of a watchdog that is being proved', async () => {
    const stand = await controlled({ interlocks });
    stand.io.proveWatchdog({ card: RELAY, channel: VALVE }, 60_000);
    await stand.pass(3000);
    expect(valvesOn(stand)).toBe(1);
    stand.units[1].inputs[8] = 1;
    await stand.pass(200);
    expect([valvesOn(stand), stand.io.proof.outcome]).toEqual([0, 'stopped']);
  });
});
