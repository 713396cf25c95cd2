// Counts without their empty channels. Each other channel takes a byte with the low 6 bits of its count and two flags.
// Then come the rest of the count and the number of empty channels before it, if there are any, at 7 bits to a byte.
import { at } from '../../common/collections.js';

const CHUNK_CHANNELS = 2 ** 18;
const MAX_BYTES_A_CHANNEL = 5;
const [HAS_GAP, HAS_MORE, LOW_BITS] = [0x40, 0x80, 0x3f];
const MAX_COUNT = 2 ** 32 - 1;

/** One array of bytes for each chunk of channels. */
export function packCounts(counts: Int32Array): Uint8Array[] {
  const bytes = new Uint8Array(MAX_BYTES_A_CHANNEL * CHUNK_CHANNELS);
  return Array.from({ length: Math.ceil(counts.length / CHUNK_CHANNELS) }, (_, chunk) =>
    bytes.slice(0, packChunk(chunkOf(counts, chunk), bytes)),
  );
}

/** What would overfill a channel is added to `excess` instead. */
export function addPacked(counts: Int32Array, chunks: readonly Uint8Array[], excess: Map<number, number>): void {
  for (let chunk = 0; chunk * CHUNK_CHANNELS < counts.length; chunk++) {
    addChunk(chunkOf(counts, chunk), at(chunks, chunk), (channel, count) => {
      const index = chunk * CHUNK_CHANNELS + channel;
      excess.set(index, (excess.get(index) ?? 0) + count);
    });
  }
}

const chunkOf = (counts: Int32Array, chunk: number): Int32Array =>
  counts.subarray(chunk * CHUNK_CHANNELS, (chunk + 1) * CHUNK_CHANNELS);

function packChunk(counts: Int32Array, bytes: Uint8Array): number {
  let [length, next] = [0, 0];
  for (let channel = 0; channel < counts.length; channel++) {
    const count = counts[channel] ?? 0;
    if (count === 0) continue;
    const high = count >>> 6;
    bytes[length++] = (count & LOW_BITS) | (high > 0 ? HAS_MORE : 0) | (channel > next ? HAS_GAP : 0);
    for (let rest = high; rest > 0; rest >>= 7) bytes[length++] = (rest & 0x7f) | (rest > 0x7f ? HAS_MORE : 0);
    for (let rest = channel - next; rest > 0; rest >>= 7)
      bytes[length++] = (rest & 0x7f) | (rest > 0x7f ? HAS_MORE : 0);
    next = channel + 1;
  }
  return length;
}

function addChunk(counts: Int32Array, bytes: Uint8Array, spill: (channel: number, count: number) => void): void {
  for (let place = 0, channel = 0; place < bytes.length; channel++) {
    const first = bytes[place++] ?? 0;
    let count = first & LOW_BITS;
    for (let byte = first, shift = 6; byte & HAS_MORE; shift += 7)
      count |= ((byte = bytes[place++] ?? 0) & 0x7f) << shift;
    for (let byte = (first & HAS_GAP) << 1, shift = 0; byte & HAS_MORE; shift += 7)
      channel += ((byte = bytes[place++] ?? 0) & 0x7f) << shift;
    const sum = ((counts[channel] ?? 0) >>> 0) + (count >>> 0);
    if (sum > MAX_COUNT) spill(channel, count >>> 0);
    else counts[channel] = sum;
  }
}
