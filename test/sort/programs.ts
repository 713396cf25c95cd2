import { join } from 'node:path';
import { expect } from 'vitest';
import { allocateItems, readProgram, StreamSorter } from '../../src/sort/index.js';
import { bytesOf, event } from '../spy/blocks.js';
import { scratch } from '../support/scratch.js';

export const GE = 'parameters.ge = { group = "1-4" }\n';

/** Reads the text of a program, with these files beside it. */
export function programFrom(text: string, files = {}, access = {}) {
  const folder = scratch({ 'p.toml': `version = 1\n${text}`, ...files });
  return readProgram(join(folder, 'p.toml'), { name: 'p.toml', module: (path) => path, ...access });
}

/** Events of simple items, each `{ group: value }`. */
export const payloadOf = (events: Record<number, number>[]) =>
  bytesOf(events.flatMap((hits) => event(...Object.entries(hits).flat().map(Number))));

export async function sorterFor(text: string, { files = {}, shared = false, filterPath = undefined as string } = {}) {
  const program = await programFrom(text, files);
  const items = allocateItems(program, { shared });
  const sorter = await StreamSorter.open(program, items, { filter: filterPath && { path: filterPath } });
  const sort = (...events: Record<number, number>[]) =>
    expect(sorter.sortBlock(payloadOf(events), 'big')).toBeUndefined();
  return { sorter, items, sort, filled: (name: string) => filledIn(sorter.results().get(name)) };
}

/** The channels that have counts, as `{ x: count }` or `{ 'x,y': count }`. */
export function filledIn({ counts, axes: [x, y] }) {
  const filled = {};
  counts.forEach((count, index) => {
    const column = (index % x.length) + x.first;
    if (count !== 0) filled[y ? `${column},${Math.floor(index / x.length) + y.first}` : column] = count;
  });
  return filled;
}
