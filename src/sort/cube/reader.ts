import { ByteSource } from '../../common/byte-source.js';
import { UserError } from '../../common/errors.js';
import { HEAD_BYTES, isIntact, MAX_BODY_BYTES, readHead } from './layout.js';

/** Its array is good until the next chunk is asked for. `share` says how much of the file has been read. */
export type Chunk = { fold: number; share: number } & ({ channels: Uint16Array } | { projection: Float64Array });

/** Throws a UserError at any damage, since a gate on part of a cube would look just like one on all of it. */
export function* chunksOf(
  path: string,
  name: string,
  into: Uint8Array = new Uint8Array(MAX_BODY_BYTES),
): Generator<Chunk, void> {
  const file = new ByteSource(path, name);
  const [head, buffer] = [Buffer.alloc(HEAD_BYTES), Buffer.from(into.buffer, into.byteOffset, into.length)];
  try {
    for (let offset = 0; offset < file.size;) {
      const fail = (cause: string): never => {
        throw new UserError(`${name} is damaged at byte ${offset}, as ${cause}: sort it again`);
      };
      const found = file.read(head, offset) === HEAD_BYTES ? readHead(head) : 'it is cut short';
      const { kind, fold, bytes } = typeof found === 'string' ? fail(found) : found;
      const body = buffer.subarray(0, bytes);
      if (file.read(body, offset + HEAD_BYTES) < bytes) fail('it is cut short');
      if (!isIntact(head, body)) fail('a checksum does not match');
      offset += HEAD_BYTES + bytes;
      const share = offset / file.size;
      yield kind === 'events'
        ? { fold, share, channels: new Uint16Array(into.buffer, into.byteOffset, bytes / 2) }
        : { fold, share, projection: new Float64Array(into.buffer, into.byteOffset, bytes / 8) };
    }
  } finally {
    file.close();
  }
}
