// Data for sorts on a cluster, and the comparison of such a sort with a local one.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../src/common/random.js';
import { EventGenerator } from '../../src/sort/generator/index.js';
import { openDatabase } from '../../src/spectra/database/library.js';
import { wrapPayload } from '../../src/spy/block.js';
import { adc, sync, tdrFile } from '../sort/timed.js';

/** It has a net spectrum, with errors of its own, and a symmetric matrix. */
export const NET_PROGRAM = `version = 1
parameters.ge = { group = "1-54", item = 0 }
gates.line = { on = "ge", hit = "other", window = "line" }
spectra.net = { type = "sum", of = "ge", channels = 4096, gates = "line" }
spectra.gg = { type = "symmetric", of = "ge", channels = 512, compress = 8 }
scalers.gated = { counts = "hits", of = "ge", gates = "line" }
`;

/** Saves the window that the program names. */
export function saveWindow(folder: string) {
  const gates = [
    { first: 400, last: 900, background: false },
    { first: 1000, last: 1700, background: true },
  ];
  return openDatabase(folder).write('line', { type: 'window1d', title: null, comments: [], gates });
}

/** Blocks of 64 KiB, of which four differ. */
export function eurogamRun(seed: number, blocks: number) {
  const generator = new EventGenerator(seed);
  const payloads = Array.from({ length: Math.min(blocks, 4) }, () => generator.nextPayload(8000));
  const blockOf = (_, sequence) =>
    wrapPayload(payloads[sequence % 4], { sequence, stream: 1, payloadOrder: 'big' }, 65536);
  return Buffer.concat(Array.from({ length: blocks }, blockOf));
}

/** Two parts of a run of 500 pairs of hits, cut in the middle of a pair. */
export function timedParts(name: string, seed: number) {
  const random = new Random(seed);
  const value = () => Math.floor(1000 * random.next());
  const items = Array.from({ length: 500 }, (_, pair) => [
    adc(1, value(), 5000 * pair + 10),
    adc(2, value(), 5000 * pair + 12),
  ]).flat();
  return { [`${name}_0`]: tdrFile([sync(0), ...items.slice(0, 501)]), [`${name}_1`]: tdrFile(items.slice(501)) };
}

/** The items of a folder, without the date of their sort. */
export async function savedIn(folder: string) {
  const database = openDatabase(folder);
  const names = readdirSync(folder).filter((name) => !name.startsWith('.'));
  const items = await Promise.all(names.map((name) => database.read(name)));
  return items.map((item) => ({ ...item, comments: item.comments.map((line) => line.replace(/ on \d{4}-.*/, '')) }));
}

export const withoutPlace = (result: object) => ({ ...result, out: undefined, slurm: undefined });

/** All that is left in the folder of sorts. */
export function sortsIn(parent: string) {
  const folder = join(parent, '.egam-slurm');
  return existsSync(folder) ? readdirSync(folder) : [];
}
