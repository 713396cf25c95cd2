import { closeSync, readSync } from 'node:fs';
import { attempt, causeOf, errorCode, UserError } from '../../common/errors.js';
import { createReadStream, openSync, readFileSync } from '../../common/file-system.js';
import { sizeOfFile, sizeText } from '../../common/text-file.js';

export const HEAD_BYTES = 4096;
/** A gzip file that holds more is first only measured, so that one past the limit costs no memory. */
const KEPT_UNMEASURED_BYTES = 16 * 2 ** 20;
const GZIP_CHUNK_BYTES = 2 ** 18;

/** The most bytes that a file with these ends may have. It may throw, to refuse the file outright. */
type Limit = (head: Buffer, tail: Buffer) => number;

/** The content of a file, unpacked if it is gzipped. */
export async function loadFile(path: string, name: string, limitFor: Limit): Promise<Buffer> {
  const size = attempt(`read ${name}`, () => sizeOfFile(path, name));
  const partAt = (position: number): Buffer => attempt(`read ${name}`, () => readPart(path, position, HEAD_BYTES));
  const head = partAt(0);
  if (head[0] === 0x1f && head[1] === 0x8b && head[2] === 8) return unpack(path, name, limitFor);
  const limit = limitFor(head, partAt(Math.max(0, size - HEAD_BYTES)));
  if (size > limit) throw new UserError(`Cannot read ${name}: it is larger than ${sizeText(limit)}`);
  return attempt(`read ${name}`, () => readFileSync(path));
}

/** It is shorter than `length` where the file ends. */
export function readPart(path: string, position: number, length: number): Buffer {
  const descriptor = openSync(path, 'r');
  try {
    const part = Buffer.alloc(length);
    return part.subarray(0, readSync(descriptor, part, 0, length, position));
  } finally {
    closeSync(descriptor);
  }
}

async function unpack(path: string, name: string, limitFor: Limit): Promise<Buffer> {
  const kept: Buffer[] = [];
  let limit: number | undefined;
  const size = await eachUnpacked(path, name, (chunk, offset) => {
    const end = offset + chunk.length;
    if (offset < KEPT_UNMEASURED_BYTES) kept.push(chunk);
    if (end < HEAD_BYTES) return;
    limit ??= limitFor(Buffer.concat(kept, HEAD_BYTES), Buffer.alloc(0));
    if (end > limit) throw new UserError(`Cannot read ${name}: unpacked, it is larger than ${sizeText(limit)}`);
  });
  if (size <= KEPT_UNMEASURED_BYTES) return Buffer.concat(kept.splice(0));
  kept.length = 0;
  const whole = Buffer.alloc(size);
  const changed = new UserError(`${name} changed while it was being read`);
  const sizeAgain = await eachUnpacked(path, name, (chunk, offset) => {
    if (chunk.copy(whole, offset) < chunk.length) throw changed;
  });
  if (sizeAgain !== size) throw changed;
  return whole;
}

/** Returns the unpacked size. */
async function eachUnpacked(
  path: string,
  name: string,
  take: (chunk: Buffer, offset: number) => void,
): Promise<number> {
  const { createGunzip } = await import('node:zlib');
  const gunzip = createGunzip({ chunkSize: GZIP_CHUNK_BYTES });
  const packed = createReadStream(path).on('error', (error) => gunzip.destroy(error));
  let size = 0;
  try {
    for await (const chunk of packed.pipe(gunzip) as AsyncIterable<Buffer>) {
      take(chunk, size);
      size += chunk.length;
    }
    return size;
  } catch (error) {
    const code = errorCode(error);
    if (code === undefined) throw error;
    if (!code.startsWith('Z_')) throw new UserError(`Cannot read ${name}: ${causeOf(error)}`);
    const cause = code === 'Z_BUF_ERROR' ? 'is cut short' : `is damaged at or before this place (${causeOf(error)})`;
    throw new UserError(`${name}, byte ${packed.bytesRead}: the gzip data ${cause}`);
  } finally {
    packed.destroy();
  }
}
