import { crc32 } from 'node:zlib';
import { UserError } from '../../common/errors.js';
import { open } from '../../common/file-system.js';
import { findingNegative } from '../arrays.js';
import type { Counts, Item } from '../items.js';
import { writingJson } from '../long-json.js';
import { checkSize, dimsOf } from '../spectrum.js';
import { inTurns, type Work } from '../turns.js';
import { flawIn } from './check.js';
import {
  arrayNameOf,
  AT,
  bytesOf,
  CHUNK_BYTES,
  MAGIC,
  MAX_DETAILS_BYTES,
  MAX_SUMMARY_BYTES,
  PREAMBLE_BYTES,
  summaryOf,
  swapIfBigEndian,
  versionFor,
} from './layout.js';

export function* checkingItem(item: Item, name: string): Work {
  const flaw = flawIn(item);
  if (flaw !== undefined) throw new UserError(`${name} cannot be stored: ${flaw}`);
  if (item.type !== 'spectrum') return;
  checkSize(dimsOf(item), name);
  if (item.errors === 'counting' && (yield* findingNegative(item.counts))) {
    throw new UserError(`${name} cannot be stored: negative counts cannot have counting errors`);
  }
}

/** Writes a checked item to a file that does not exist yet, and flushes it to the disk. */
export async function writeNative(path: string, item: Item, name: string, fits?: unknown): Promise<void> {
  const { details, arrays } = takenApart(item);
  const summary = Buffer.from(JSON.stringify(summaryOf(item)));
  const unpadded = await inTurns(writingJson({ ...details, fits }, exactJson));
  const padding = Buffer.alloc(-(PREAMBLE_BYTES + summary.length + unpadded.length) & 7, ' ');
  const textBytes = unpadded.length + padding.length;
  if (summary.length > MAX_SUMMARY_BYTES) throw new UserError(`${name} cannot be stored: its title is over 64 KiB`);
  if (textBytes > MAX_DETAILS_BYTES) throw new UserError(`${name} cannot be stored: its text is over 64 MiB`);

  const file = await open(path, 'wx');
  try {
    const preamble = Buffer.alloc(PREAMBLE_BYTES);
    await file.writeFile(Buffer.concat([preamble, summary]));
    let bodyCrc = 0;
    for (const chunk of bodyOf([unpadded, padding], arrays)) {
      bodyCrc = crc32(chunk, bodyCrc);
      await file.writeFile(chunk);
    }
    MAGIC.copy(preamble);
    preamble.writeUInt32LE(versionFor(item), AT.version);
    preamble.writeUInt32LE(summary.length, AT.summaryBytes);
    preamble.writeUInt32LE(textBytes, AT.detailsBytes);
    preamble.writeUInt32LE(bodyCrc, AT.bodyCrc);
    preamble.writeUInt32LE(crc32(summary, crc32(preamble.subarray(0, AT.headCrc))), AT.headCrc);
    await file.write(preamble, 0, PREAMBLE_BYTES, 0);
    await file.sync();
  } finally {
    await file.close();
  }
}

function takenApart(item: Item): { details: object; arrays: Counts[] } {
  const details = { ...item, type: undefined, title: undefined };
  if (item.type !== 'spectrum') return { details, arrays: [] };
  const { counts, errors } = item;
  return {
    details: { ...details, counts: arrayNameOf(counts), errors: arrayNameOf(errors) ?? errors },
    arrays: errors === null || errors === 'counting' ? [counts] : [counts, errors],
  };
}

/** Each chunk of an array is a copy, since a live spectrum could change between its checksum and its writing. */
function* bodyOf(text: readonly Buffer[], arrays: readonly Counts[]): Generator<Buffer> {
  yield* text.filter(({ length }) => length > 0);
  for (const array of arrays) {
    const bytes = bytesOf(array);
    const scratch = Buffer.allocUnsafe(Math.min(bytes.length, CHUNK_BYTES));
    for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
      const chunk = scratch.subarray(0, bytes.copy(scratch, 0, start));
      swapIfBigEndian(chunk, array.BYTES_PER_ELEMENT);
      yield chunk;
    }
  }
}

/** JSON.stringify drops the sign of a negative zero. */
function exactJson(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(exactJson).join(',')}]`;
  if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0.0' : JSON.stringify(value);
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return `{${fields.map(([key, field]) => `${JSON.stringify(key)}:${exactJson(field)}`).join(',')}}`;
}
