import { join } from 'node:path';
import { Random } from '../../../src/common/random.js';
import { ITEM_BITS } from '../../../src/sort/address.js';
import { HitBuffer } from '../../../src/sort/hits/hit-buffer.js';
import type { HitReader, ListSettings, Skipped } from '../../../src/sort/hits/hit-reader.js';
import { openListFile } from '../../../src/sort/listmode/open.js';
import { scratch } from '../../support/scratch.js';
import type { MadeHit } from './writers.js';

/** A hit as `address value time`, which is quick to compare. */
export const lineOf = (address: number, value: number, time: number | bigint) => `${address} ${value} ${time}`;

export const linesOf = (hits: readonly MadeHit[], psPerTick = 1) =>
  hits.map(({ board = 0, channel = 0, energy, time }) =>
    lineOf(board * 2 ** ITEM_BITS + channel, energy, BigInt(time) * BigInt(psPerTick)),
  );

export function drain(reader: HitReader, room = 1000) {
  const lines: string[] = [];
  for (const buffer = HitBuffer.holding(room); reader.read(buffer); buffer.count = 0) {
    for (let hit = 0; hit < buffer.count; hit++) {
      lines.push(lineOf(buffer.addressAt(hit), buffer.valueAt(hit), buffer.timeAt(hit)));
    }
  }
  return lines;
}

export function readPath(path: string, settings: Partial<ListSettings> = {}, room?: number) {
  const skipped: Skipped[] = [];
  const onSkipped = (each: Skipped) => skipped.push(each);
  const reader = openListFile({ path, name: 'run' }, { settings: { fields: [], ...settings }, onSkipped });
  try {
    return { reader, format: reader?.format, lines: reader ? drain(reader, room) : [], skipped };
  } finally {
    reader?.close();
  }
}

export const readBytes = (bytes: Uint8Array, settings: Partial<ListSettings> = {}, room?: number) =>
  readPath(join(scratch({ run: bytes }), 'run'), settings, room);

interface Stream {
  seed?: number;
  boards?: number[];
  channels?: number;
  start?: bigint;
  meanStep?: number;
  energies?: number;
}

/** Hits at random times, in order, on random channels. */
export function madeHits(count: number, stream: Stream = {}): MadeHit[] {
  const { seed = 1, boards = [0, 1], channels = 4, start = 0n, meanStep = 5e7, energies = 16000 } = stream;
  const random = new Random(seed);
  const below = (limit: number) => Math.floor(random.between(0, limit));
  let time = start;
  return Array.from({ length: count }, () => ({
    board: boards[below(boards.length)]!,
    channel: below(channels),
    time: (time += BigInt(1 + Math.floor(-meanStep * Math.log(1 - random.next())))),
    energy: 1 + below(energies),
  }));
}
