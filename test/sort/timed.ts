// Made timestamped data, and the plain way to build its events.
import { join } from 'node:path';
import { sortFiles } from '../../src/sort/files/sort-files.js';
import { wrapPayload } from '../../src/spy/block.js';
import { scratch } from '../support/scratch.js';
import { filledIn, programFrom } from './programs.js';

export const WRAP = 2 ** 28;
export const adc = (ident, value, time) => [0xc0000000 + ident * 0x10000 + value, time % WRAP];
export const information = (code, field, time) => [0x80000000 + code * 0x100000 + field, time % WRAP];
export const sync = (time) => information(4, Math.floor(time / WRAP), time);
export const trace = (samples, low) => [0x40000000 + samples, low];

export function payload(items: number[][], order = 'little', timeFirst = false) {
  const words = items.flatMap((item) => (timeFirst ? item.toReversed() : item));
  const bytes = Buffer.alloc(4 * words.length);
  words.forEach((word, index) => bytes.writeUInt32LE(word, 4 * index));
  return order === 'little' ? bytes : bytes.swap32();
}

export function inGroupsOf<T>(size: number, all: T[]): T[][] {
  return Array.from({ length: Math.ceil(all.length / size) }, (_, n) => all.slice(n * size, (n + 1) * size));
}

export function tdrFile(items: number[][], perBlock = 2000) {
  const blockOf = (some, sequence) =>
    wrapPayload(payload(some), { sequence, stream: 1, payloadOrder: 'little' }, 16384);
  return Buffer.concat(inGroupsOf(perBlock, items).map(blockOf));
}

/** SORT of some files, with the text of a program. */
export async function sortMade(files: Record<string, Buffer>, text?: string, { beside = {}, ...options } = {}) {
  const folder = scratch(files);
  const named = Object.keys(files).map((name) => ({ name, path: join(folder, name) }));
  const program = text === undefined ? undefined : await programFrom(text, beside);
  const { summary, items } = await sortFiles(
    { files: named, program, date: '2026-05-04T03:02:01Z', ...options },
    () => {},
  );
  return { ...summary, items, filled: (name: string) => filledIn(items.get(name)) };
}

export interface PlainHit {
  time: bigint;
  address: number;
  value: number;
}

/** Sorts all the hits at once, and drops those that are there twice. */
export function plainEvents(hits: PlainHit[], window: bigint, extend = false): PlainHit[][] {
  const distinct = [...new Map(hits.map((hit) => [`${hit.time} ${hit.address} ${hit.value}`, hit])).values()];
  const events: PlainHit[][] = [];
  for (const hit of distinct.sort((a, b) => Number(a.time - b.time) || a.address - b.address || a.value - b.value)) {
    const open = events.at(-1);
    if (open && hit.time - open.at(extend ? -1 : 0).time <= window) open.push(hit);
    else events.push([hit]);
  }
  return events;
}
