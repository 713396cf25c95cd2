import { z } from 'zod';
import { cardName } from '../../autofill/config/array.js';
import { CARD_KINDS, type CardKind } from '../../autofill/config/card-kinds.js';
import { type ModbusCard, type ModbusPlan, moduleName, type Watchdog } from '../../autofill/io/modbus/plan.js';
import { SECOND_MS } from '../../common/units.js';
import { cardAddress } from './autofill.js';

const word = z.int().min(0).max(0xffff);
const LAST_SERIAL_UNIT = 247;

const cardTable = z.strictObject({
  address: cardAddress,
  kind: z.enum(Object.keys(CARD_KINDS) as CardKind[]),
  host: z
    .string()
    .regex(/^([\w.-]+|[\da-f]*:[\da-f]*:[\w:.%-]*)$/i, 'give a host name or an IP address, with no port')
    .toLowerCase()
    .optional(),
  port: z.int().min(1).max(0xffff).optional(),
  device: z
    .string()
    .regex(/^\/\P{C}+$/u, 'give a whole path, such as /dev/ttyUSB0')
    .optional(),
  baud: z.int().min(1200).max(4_000_000).optional(),
  parity: z.enum(['none', 'even', 'odd']).optional(),
  stop_bits: z.literal([1, 2]).optional(),
  unit: z.int().min(0).max(255).default(1),
  first: word.default(0),
  scale: z.number().refine(Boolean, 'must not be 0').optional(),
  offset: z.number().optional(),
});

const watchdogTable = z.strictObject({
  card: cardAddress,
  enabled: z.boolean().default(true),
  timeout_s: z.number().min(0.5).max(3600).default(5),
  setup: z.array(z.strictObject({ register: word, value: word })).default([]),
  feed: z
    .strictObject({
      register: word,
      values: z.union([z.array(word).min(1), z.literal('counter')], 'give a list of numbers to 65535, or "counter"'),
      period_s: z.number().min(0.05).default(1),
    })
    .optional(),
});

type Complain = (setting: (string | number)[], message: string) => void;

function cardFrom(table: z.output<typeof cardTable>, complain: Complain): ModbusCard {
  const { address, kind, host, port = 502, device, baud = 19_200, parity = 'even', unit, first } = table;
  const forbid = (keys: (keyof typeof table)[], message: string): void => {
    for (const key of keys) if (table[key] !== undefined) complain([key], message);
  };
  if ((host === undefined) === (device === undefined)) complain([], 'give either host (TCP) or device (RTU)');
  else if (device === undefined) forbid(['baud', 'parity', 'stop_bits'], 'only a card with a device has this');
  else forbid(['port'], 'only a card with a host has this');
  if (CARD_KINDS[kind].table !== 'registers') forbid(['scale', 'offset'], 'only an adc card has this');
  if (device !== undefined && (unit < 1 || unit > LAST_SERIAL_UNIT)) {
    complain(['unit'], `on a serial line it is 1 to ${LAST_SERIAL_UNIT}`);
  }
  const link =
    device === undefined ? { host: host ?? '', port } : { device, baud, parity, stopBits: table.stop_bits ?? 1 };
  return { address, kind, link, unit, first, scale: table.scale ?? 1, offset: table.offset ?? 0 };
}

function checkAgainst(earlier: readonly ModbusCard[], { address, link }: ModbusCard, complain: Complain): void {
  if (earlier.some((other) => other.address === address))
    complain(['address'], `card ${cardName(address)} is given twice`);
  const sharer = earlier.find(
    (other) => 'device' in link && 'device' in other.link && other.link.device === link.device,
  );
  if (sharer && JSON.stringify(sharer.link) !== JSON.stringify(link)) {
    complain(
      [],
      `its baud, parity and stop_bits must be those of card ${cardName(sharer.address)}, on the same device`,
    );
  }
}

function watchdogFrom(table: z.output<typeof watchdogTable>, { link, unit }: ModbusCard, complain: Complain): Watchdog {
  const { setup, feed, timeout_s } = table;
  if (feed && feed.period_s > timeout_s / 2) complain(['feed', 'period_s'], 'must be at most half of timeout_s');
  return {
    link,
    unit,
    setup,
    timeoutMs: timeout_s * SECOND_MS,
    ...(feed && { feed: { register: feed.register, values: feed.values, periodMs: feed.period_s * SECOND_MS } }),
  };
}

/** What `[io]` says, beyond what the driver needs. */
export interface ModbusSite extends ModbusPlan {
  /** The cards whose modules are declared to do without a watchdog. */
  withoutWatchdog: ModbusCard[];
}

const modbusTable = z
  .strictObject({
    driver: z.literal('modbus'),
    poll_ms: z.int().min(10).max(250).default(40),
    timeout_ms: z.int().min(50).max(1000).default(500),
    card: z.array(cardTable).min(1),
    watchdog: z.array(watchdogTable).default([]),
  })
  .transform((table, context): ModbusSite => {
    const about =
      (...path: (string | number)[]): Complain =>
      (setting, message) =>
        context.addIssue({ code: 'custom', path: [...path, ...setting], message });
    const cards = table.card.map((card, index) => cardFrom(card, about('card', index)));
    cards.forEach((card, index) => checkAgainst(cards.slice(0, index), card, about('card', index)));
    const watchdogs: Watchdog[] = [];
    const withoutWatchdog: ModbusCard[] = [];
    table.watchdog.forEach((watchdog, index) => {
      const complain = about('watchdog', index);
      const card = cards.find(({ address }) => address === watchdog.card);
      if (!card) complain(['card'], `there is no card ${cardName(watchdog.card)}`);
      else if ([...watchdogs, ...withoutWatchdog].map(moduleName).includes(moduleName(card)))
        complain(['card'], 'its module has one already');
      else if (watchdog.enabled) watchdogs.push(watchdogFrom(watchdog, card, complain));
      else if (watchdog.feed ?? watchdog.setup[0])
        complain(['enabled'], 'a watchdog that is off has no setup and no feed');
      else withoutWatchdog.push(card);
    });
    return { driver: 'modbus', cards, watchdogs, withoutWatchdog, pollMs: table.poll_ms, timeoutMs: table.timeout_ms };
  });

/** The Modbus settings may stay in the file, so that changing one word tries a site out on the simulator. That is not OK. */
const ignored = z.unknown().optional();
const simulatorTable = z
  .strictObject({
    driver: z.literal('simulator'),
    poll_ms: ignored,
    timeout_ms: ignored,
    card: ignored,
    watchdog: ignored,
  })
  .transform(({ driver, card }) => ({ driver, listsCards: card !== undefined }));

/** The `[io]` table. */
export const ioTable = z.discriminatedUnion(
  'driver',
  [simulatorTable, modbusTable],
  'needs driver = "simulator" or "modbus"',
);
