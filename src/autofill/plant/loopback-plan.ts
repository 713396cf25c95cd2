import { UserError } from '../../common/errors.js';
import { cardName } from '../config/array.js';
import { CARD_KINDS } from '../config/card-kinds.js';
import type { Setup } from '../config/settings.js';
import { cardsOf } from '../config/wiring.js';
import type { ModbusCard, ModbusPlan, ModuleAddress } from '../io/modbus/plan.js';

export const LOOPBACK = '127.0.0.1';
/** Like a real module, a served card has spare channels up to a round number. */
const CHANNELS_IN_A_BANK = 16;

export type ServedPlan = Pick<ModbusPlan, 'cards' | 'watchdogs'>;

export function channelsToHold(channel: number): number {
  return CHANNELS_IN_A_BANK * (Math.floor(channel / CHANNELS_IN_A_BANK) + 1);
}

/** A site's own modules, moved onto loopback, and all onto one port if that is given. */
export function onLoopback({ cards, watchdogs }: ServedPlan, port: number | undefined): ServedPlan {
  const move = <T extends ModuleAddress>(module: T): T => {
    const { link } = module;
    if ('port' in link) return { ...module, link: { host: LOOPBACK, port: port ?? link.port } };
    if (port === undefined)
      throw new UserError(`The plant is served over TCP, so give --port for the cards on ${link.device}`);
    return { ...module, link: { host: LOOPBACK, port } };
  };
  return { cards: cards.map(move), watchdogs: watchdogs.map(move) };
}

/** For a site that names no modules: one module, with the cards end to end. */
export function madeUpPlan(setup: Setup, port: number): ServedPlan {
  // Relay and input cards are counted together, as an input card may drive a coil.
  const next = { registers: 0, bits: 0 };
  const cards = cardsOf(setup).map(({ address, kind, wires }): ModbusCard => {
    const space = CARD_KINDS[kind].table === 'registers' ? 'registers' : 'bits';
    const first = next[space];
    next[space] += channelsToHold(Math.max(...wires.map(({ channel }) => channel)));
    return { address, kind, link: { host: LOOPBACK, port }, unit: 1, first, scale: 1, offset: 0 };
  });
  return { cards, watchdogs: [] };
}

/** The `[io]` table that reaches a made-up plan. */
export function ioTableLines({ cards }: ServedPlan, port: number): string[] {
  return [
    '[io]',
    'driver = "modbus"',
    ...cards.flatMap(({ address, kind, unit, first }) => [
      '',
      '[[io.card]]',
      `address = 0x${cardName(address)}`,
      `kind = "${kind}"`,
      `host = "${LOOPBACK}"`,
      `port = ${port}`,
      `unit = ${unit}`,
      `first = ${first}`,
    ]),
  ];
}
