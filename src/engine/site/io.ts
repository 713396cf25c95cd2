import { z } from 'zod';
import { cardName } from '../../autofill/config/array.js';
import { cardAddress } from '../../autofill/config/tables.js';
import { type ModbusCard, type ModbusPlan, moduleName, type Watchdog } from '../../autofill/io/modbus/plan.js';
import { at } from '../../common/collections.js';
import { SECOND_MS } from '../../common/units.js';
import { listed } from '../../common/words.js';
import {
  cardFrom,
  type CardTable,
  cardTable,
  checkAgainst,
  checkLinkSettings,
  type Complain,
  moduleSettings,
} from './io-cards.js';
import {
  feedTable,
  type Profile,
  profileTable,
  shippedProfile,
  shippedProfileNames,
  watchdogOf,
  watchdogTimeout,
  word,
} from './profiles.js';

const USUAL_WATCHDOG_S = 5;

const watchdogTable = z.strictObject({
  card: cardAddress,
  enabled: z.boolean().default(true),
  timeout_s: watchdogTimeout.optional(),
  setup: z.array(z.strictObject({ register: word, value: word })).default([]),
  feed: feedTable.optional(),
});

const modbusSettings = z.strictObject({
  driver: z.literal('modbus'),
  poll_ms: z.int().min(10).max(250).default(40),
  timeout_ms: z.int().min(50).max(1000).default(500),
  gateway_wait_s: z.number().min(0).max(60).optional(),
  ...moduleSettings.shape,
  profiles: z.record(z.string(), profileTable).default({}),
  card: z.array(cardTable).min(1),
  watchdog: z.array(watchdogTable).default([]),
});

type ModbusSettings = z.output<typeof modbusSettings>;
type About = (...path: (string | number)[]) => Complain;

/** What `[io]` says, beyond what the driver needs. */
export interface ModbusSite extends ModbusPlan {
  /** The cards whose modules are declared to do without a watchdog. */
  withoutWatchdog: ModbusCard[];
}

/** A card at another host or device than that of `[io]` is on another module, and takes no port, speed or profile from it. */
function withShared(io: ModbusSettings, card: CardTable): CardTable {
  const { host, port, device, baud, parity, stop_bits, profile, share_connection } = io;
  const [own, shared] = [card.host ?? card.device, host ?? device];
  if (own !== undefined && shared !== undefined && own !== shared) return { share_connection, ...card };
  const line = (card.device ?? device) === undefined ? { port } : { baud, parity, stop_bits };
  return { host, device, ...line, share_connection, profile, ...card };
}

function profileNamed(name: string | undefined, { profiles }: ModbusSettings, complain: Complain): Profile | undefined {
  if (name === undefined) return undefined;
  const profile = Object.entries(profiles).find(([own]) => own.toLowerCase() === name)?.[1] ?? shippedProfile(name);
  if (!profile)
    complain(
      ['profile'],
      `there is no profile "${name}". The profiles are ${listed([...shippedProfileNames(), ...Object.keys(profiles)], 'and')}`,
    );
  return profile;
}

function declaredWatchdog(
  table: z.output<typeof watchdogTable>,
  { link, unit }: ModbusCard,
  complain: Complain,
): Watchdog {
  const { setup, feed, timeout_s = USUAL_WATCHDOG_S } = table;
  if (feed && feed.period_s > timeout_s / 2) complain(['feed', 'period_s'], 'must be at most half of timeout_s');
  return {
    link,
    unit,
    setup,
    timeoutMs: timeout_s * SECOND_MS,
    ...(feed && { feed: { register: feed.register, values: feed.values, periodMs: feed.period_s * SECOND_MS } }),
  };
}

/** A profile's watchdog is armed on each module that has relays, unless a table gives that module another, or none. */
function watchdogsOf(
  io: ModbusSettings,
  cards: readonly ModbusCard[],
  profiles: readonly (Profile | undefined)[],
  about: About,
): Pick<ModbusSite, 'watchdogs' | 'withoutWatchdog'> {
  const [watchdogs, withoutWatchdog]: [Watchdog[], ModbusCard[]] = [[], []];
  const isSettled = (card: ModbusCard): boolean =>
    [...watchdogs, ...withoutWatchdog].map(moduleName).includes(moduleName(card));
  const arm = (card: ModbusCard, timeoutS: number | undefined, complain: Complain): boolean => {
    const own = cards.flatMap((each, index) => (moduleName(each) === moduleName(card) ? [index] : []));
    const profile = own.map((index) => profiles[index]?.watchdog).find(Boolean);
    if (!profile) return false;
    const watchdog = watchdogOf(profile, card, timeoutS);
    if (watchdog.commands?.start.some(({ value }) => value > 0xffff))
      complain(['timeout_s'], 'is longer than this kind of module can be set to');
    const inverted = own.find((index) => at(cards, index).kind === 'relay' && at(cards, index).invert);
    if (inverted !== undefined)
      about('card', inverted)(
        ['invert'],
        "the profile's watchdog switches outputs off, which would open these valves: give [[io.watchdog]] a setup of its own",
      );
    watchdogs.push(watchdog);
    return true;
  };
  io.watchdog.forEach((table, index) => {
    const [complain, card] = [about('watchdog', index), cards.find(({ address }) => address === table.card)];
    const isOwn = (table.feed ?? table.setup[0]) !== undefined;
    if (!card) complain(['card'], `there is no card ${cardName(table.card)}`);
    else if (isSettled(card)) complain(['card'], 'its module has a watchdog already');
    else if (!table.enabled && isOwn) complain(['enabled'], 'a watchdog that is off cannot have a setup or a feed');
    else if (!table.enabled) withoutWatchdog.push(card);
    else if (isOwn || !arm(card, table.timeout_s, complain)) watchdogs.push(declaredWatchdog(table, card, complain));
  });
  cards.forEach(
    (card, index) => card.kind === 'relay' && !isSettled(card) && arm(card, undefined, about('card', index)),
  );
  return { watchdogs, withoutWatchdog };
}

const modbusTable = modbusSettings.transform((io, context): ModbusSite => {
  const about: About =
    (...path) =>
    (setting, message) =>
      context.addIssue({ code: 'custom', path: [...path, ...setting], message });
  checkLinkSettings(io, about());
  const shared = profileNamed(io.profile, io, about());
  const tables = io.card.map((card) => withShared(io, card));
  const profiles = tables.map(({ profile }, index) =>
    profile === io.profile ? shared : profileNamed(profile, io, about('card', index)),
  );
  const cards = tables.map((table, index) => cardFrom(table, profiles[index], about('card', index)));
  cards.forEach((card, index) => checkAgainst(cards.slice(0, index), card, about('card', index)));
  return {
    driver: 'modbus',
    cards,
    ...watchdogsOf(io, cards, profiles, about),
    pollMs: io.poll_ms,
    timeoutMs: io.timeout_ms,
    gatewayWaitMs: io.gateway_wait_s && io.gateway_wait_s * SECOND_MS,
  };
});

/** The Modbus settings may stay in the file, so that changing one word tries a site out on the simulator. That is not OK. */
const ignored = Object.fromEntries(Object.keys(modbusSettings.shape).map((name) => [name, z.unknown().optional()]));
const simulatorTable = z
  .strictObject({ ...ignored, card: z.unknown().optional(), driver: z.literal('simulator') })
  .transform(({ driver, card }) => ({ driver, listsCards: card !== undefined }));

/** The `[io]` table. */
export const ioTable = z.discriminatedUnion(
  'driver',
  [simulatorTable, modbusTable],
  'needs driver = "simulator" or "modbus"',
);
