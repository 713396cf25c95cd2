import { channelName } from '../../config/array.js';
import { CARD_KINDS, type Table } from '../../config/card-kinds.js';
import type { Setup } from '../../config/settings.js';
import { channelKey, INHIBIT_USE, type Wire, wiringOf } from '../../config/wiring.js';
import { type ModbusCard, moduleName } from './plan.js';

const LAST_ADDRESS = 0xffff;

/** Where a channel is on its module. */
export interface Point {
  wire: Wire;
  card: ModbusCard;
  table: Table;
  address: number;
}

export interface Layout {
  points: Point[];
  /** The channels that the card tables give no place of their own. */
  misfits: { wire: Wire; status: 'NOT PRESENT' | 'FAILED'; detail: string }[];
}

export function layOut(setup: Setup, cards: readonly ModbusCard[]): Layout {
  const places = new Map<string, Point>();
  const misfits: Layout['misfits'] = [];
  for (const wire of wiringOf(setup)) {
    const card = cards.find(({ address }) => address === wire.card);
    if (!card) {
      misfits.push({ wire, status: 'NOT PRESENT', detail: 'no [[io.card]] table in site.toml' });
      continue;
    }
    const point = { wire, card, table: CARD_KINDS[wire.kind].table, address: card.first + wire.channel };
    const place = `${moduleName(card)} ${point.table} ${point.address}`;
    const detail = misfitOf(point, places.get(place));
    if (detail) misfits.push({ wire, status: 'FAILED', detail });
    else places.set(place, point);
  }
  return { points: [...places.values()], misfits };
}

function misfitOf({ wire, card, address }: Point, occupant: Point | undefined): string | undefined {
  if (wire.kind !== card.kind && !(wire.use === INHIBIT_USE && card.kind === 'input')) {
    return `its kind is "${card.kind}" in site.toml, but ${wire.use} needs "${wire.kind}"`;
  }
  if (address > LAST_ADDRESS) return `${channelName(wire)} lies beyond Modbus address ${LAST_ADDRESS}`;
  if (!occupant || channelKey(occupant.wire) === channelKey(wire)) return undefined;
  return `${channelName(wire)} has the same Modbus address as ${channelName(occupant.wire)}`;
}

/** Sorts by address, and splits wherever a run would skip more than `gap` addresses or cover more than `most`. */
export function runsOf<T extends { address: number }>(items: readonly T[], most: number, gap = 0): T[][] {
  const runs: T[][] = [];
  let [first, last] = [-Infinity, -Infinity];
  for (const item of items.toSorted((a, b) => a.address - b.address)) {
    if (item.address - last > gap + 1 || item.address - first >= most) {
      runs.push([]);
      first = item.address;
    }
    runs.at(-1)?.push(item);
    last = item.address;
  }
  return runs;
}
