// The `[[io.card]]` tables.
import { z } from 'zod';
import { cardName } from '../../autofill/config/array.js';
import { CARD_KINDS, type CardKind } from '../../autofill/config/card-kinds.js';
import { cardAddress } from '../../autofill/config/tables.js';
import type { ModbusCard, ModbusTable } from '../../autofill/io/modbus/plan.js';
import { listed } from '../../common/words.js';
import { cardHabits, type Profile, word } from './profiles.js';

const LAST_SERIAL_UNIT = 247;
const TABLES: Readonly<Record<CardKind, readonly ModbusTable[]>> = {
  adc: ['input', 'holding'],
  relay: ['coils', 'holding'],
  input: ['discrete', 'coils', 'input', 'holding'],
};
/** The least and the greatest number that a register holds. */
const NUMBERS = { i16: [-0x8000, 0x7fff], u16: [0, 0xffff] } as const;

/** Where a module is. `[io]` can say this once, for every card that does not say it itself. */
const linkSettings = z.strictObject({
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
});

export const moduleSettings = linkSettings.extend({
  profile: z.string().toLowerCase().optional(),
  share_connection: z.boolean().optional(),
});

export const cardTable = z.strictObject({
  address: cardAddress,
  kind: z.enum(Object.keys(CARD_KINDS) as CardKind[]),
  ...moduleSettings.shape,
  ...cardHabits.shape,
  unit: z.int().min(0).max(255).default(1),
  first: word.default(0),
  scale: z.number().refine(Boolean, 'must not be 0').optional(),
  offset: z.number().optional(),
  invert: z.boolean().optional(),
});

export type CardTable = z.output<typeof cardTable>;
export type Complain = (setting: (string | number)[], message: string) => void;

export function checkLinkSettings(table: z.output<typeof linkSettings>, complain: Complain): void {
  for (const key of ['baud', 'parity', 'stop_bits'] as const)
    if (table.host !== undefined && table[key] !== undefined) complain([key], 'only a card with a device has this');
  if (table.device !== undefined && table.port !== undefined) complain(['port'], 'only a card with a host has this');
}

export function cardFrom(own: CardTable, profile: Profile | undefined, complain: Complain): ModbusCard {
  const table = { ...profile?.[own.kind], ...own };
  const { address, kind, host, port = 502, device, baud = 19_200, parity = 'even', unit, first, type = 'i16' } = table;
  const forbid = (keys: (keyof CardTable)[], message: string): void => {
    for (const key of keys) if (own[key] !== undefined) complain([key], message);
  };
  if ((host === undefined) === (device === undefined)) complain([], 'give either host (TCP) or device (RTU)');
  else checkLinkSettings(own, complain);
  if (kind !== 'adc') forbid(['scale', 'offset', 'range_mv', 'type', 'word_order'], 'only an adc card has this');
  else forbid(['invert'], 'an adc card has no contacts or coils: give it a negative scale');
  if (kind !== 'relay') forbid(['readback_offset'], 'only a relay card has this');
  if (kind === 'adc' && type !== 'f32') forbid(['word_order'], 'only type = "f32" has two words');
  if (type === 'f32' || (own.scale ?? own.offset) !== undefined)
    forbid(['range_mv'], 'it cannot be used with type = "f32", or together with scale or offset');
  if (table.table && !TABLES[kind].includes(table.table))
    complain(
      ['table'],
      `${CARD_KINDS[kind].phrase} must have table = ${listed(
        TABLES[kind].map((name) => `"${name}"`),
        'or',
      )}`,
    );
  if (device !== undefined && (unit < 1 || unit > LAST_SERIAL_UNIT))
    complain(['unit'], `on a serial line it must be from 1 to ${LAST_SERIAL_UNIT}`);
  return {
    address,
    kind,
    unit,
    first,
    ...scaleOf(table),
    link: device === undefined ? { host: host ?? '', port } : { device, baud, parity, stopBits: table.stop_bits ?? 1 },
    table: table.table,
    type: kind === 'adc' ? table.type : undefined,
    invert: table.invert,
    readBackOffset: table.readback_offset,
    lowWordFirst: table.word_order && table.word_order === 'low_first',
    ownConnection: device === undefined && table.share_connection === false ? true : undefined,
  };
}

function scaleOf({ scale, offset, range_mv, type = 'i16' }: CardTable): Pick<ModbusCard, 'scale' | 'offset'> {
  if (!range_mv || type === 'f32' || (scale ?? offset) !== undefined) return { scale: scale ?? 1, offset: offset ?? 0 };
  const [[lowMv, highMv], [least, most]] = [range_mv, NUMBERS[type]];
  const perCount = (highMv - lowMv) / (most - least);
  return { scale: perCount, offset: lowMv - least * perCount };
}

export function checkAgainst(earlier: readonly ModbusCard[], { address, link }: ModbusCard, complain: Complain): void {
  if (earlier.some((other) => other.address === address))
    complain(['address'], `card ${cardName(address)} is given twice`);
  const sharer = earlier.find(
    (other) => 'device' in link && 'device' in other.link && other.link.device === link.device,
  );
  if (sharer && JSON.stringify(sharer.link) !== JSON.stringify(link))
    complain(
      [],
      `its baud, parity and stop_bits must be those of card ${cardName(sharer.address)}, on the same device`,
    );
}
