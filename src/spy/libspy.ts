// The calls of libspy. Each returns -1 on an error, whose cause `sortSpyError` gives.
import { setImmediate } from 'node:timers/promises';
import { describeError, UserError } from '../common/errors.js';
import { type ByteOrder, checkStream } from './block.js';
import { pause } from './pacer.js';
import { POLL_MS, RingReader } from './ring/reader.js';
import { defaultRingRoot, ringPath } from './settings.js';

const connections = new Map<number, { reader: RingReader; watch?: NodeJS.Timeout }>();
let lastError = '';

/** Connects to the ring named `fileRoot` and the stream's number. Reading begins at the oldest block that it holds. */
export function sortSpyOpenFile(stream: number, fileRoot: string): 0 | -1 {
  return orFailure(() => {
    checkStream(stream);
    const reader = new RingReader(ringPath(fileRoot, stream), 'oldest');
    if (connections.has(stream)) sortSpyClose(stream);
    connections.set(stream, { reader });
    return 0;
  });
}

/** Connects to the ring that `egam spy` writes when it is given no name. */
export function sortSpyOpen(stream: number): 0 | -1 {
  return sortSpyOpenFile(stream, defaultRingRoot());
}

/**
 * Copies at most `length` bytes of the next block into `data`, and puts its sequence number in `seq.value`.
 * Returns the block's true size, even if that is more, or 0 if none waits.
 */
export function sortSpyReadWithSeq(stream: number, data: Uint8Array, length: number, seq: { value: number }): number {
  return orFailure(() => {
    if (!(Number.isInteger(length) && length >= 0)) throw new UserError('The length must be a whole number of bytes');
    const { reader } = connectionOf(stream);
    let block = reader.read();
    // A size of 0 would say that nothing waits.
    while (block?.payload.length === 0) block = reader.read();
    if (!block) return 0;
    data.set(block.payload.subarray(0, Math.min(length, data.length)));
    seq.value = block.header.sequence;
    return block.payload.length;
  });
}

export function sortSpyRead(stream: number, data: Uint8Array, length = data.length): number {
  return sortSpyReadWithSeq(stream, data, length, { value: 0 });
}

/**
 * While on, the process's SIGUSR1 listeners are called when blocks have come. No real signal is sent,
 * as one that found no listener would open Node's debugger.
 */
export function sortSpySignal(stream: number, on: boolean): 0 | -1 {
  return orFailure(() => {
    const connection = connectionOf(stream);
    clearInterval(connection.watch);
    if (!on) return 0;
    let seenAge = connection.reader.writerAge();
    connection.watch = setInterval(() => {
      const age = orFailure(() => connection.reader.writerAge());
      if (age === seenAge) return;
      seenAge = age;
      process.emit('SIGUSR1', 'SIGUSR1');
    }, POLL_MS);
    return 0;
  });
}

export function sortSpyClose(stream: number): 0 | -1 {
  return orFailure(() => {
    const { reader, watch } = connectionOf(stream);
    connections.delete(stream);
    clearInterval(watch);
    reader.close();
    return 0;
  });
}

/** How many blocks were overwritten before this connection came to them. */
export function sortSpyLost(stream: number): number {
  return orFailure(() => connectionOf(stream).reader.lost);
}

/** The most recent error, or an empty string if there has been none. */
export function sortSpyError(): string {
  return lastError;
}

export interface SpyBlock {
  sequence: number;
  byteOrder: ByteOrder;
  /** The events, without the EBYEDATA header. It is the caller's to keep. */
  data: Uint8Array;
  /** Blocks overwritten since the one before. */
  lost: number;
}

export interface SpyBlocksOptions {
  fileRoot?: string;
  /** `oldest`, the default, begins with what the ring already holds. */
  from?: 'oldest' | 'next';
  /** Ends the iteration. */
  signal?: AbortSignal;
}

/** A stream's blocks as they come, with a place in the ring of its own. Throws a UserError if there is no ring. */
export async function* spyBlocks(stream: number, options: SpyBlocksOptions = {}): AsyncGenerator<SpyBlock, void> {
  const { fileRoot = defaultRingRoot(), from = 'oldest', signal } = options;
  checkStream(stream);
  const reader = new RingReader(ringPath(fileRoot, stream), from);
  try {
    for (let reads = 1; !signal?.aborted; reads++) {
      const block = reader.read();
      if (!block) {
        await pause(POLL_MS, signal);
        continue;
      }
      const { header, payload, lost } = block;
      yield { sequence: header.sequence, byteOrder: header.payloadOrder, data: new Uint8Array(payload), lost };
      // A ring that is never empty must not starve the caller's timers.
      if (reads % 16 === 0) await setImmediate();
    }
  } finally {
    reader.close();
  }
}

function connectionOf(stream: number): { reader: RingReader; watch?: NodeJS.Timeout } {
  const connection = connections.get(stream);
  if (!connection) throw new UserError(`Stream ${stream} is not open`);
  return connection;
}

function orFailure<Result extends number>(work: () => Result): Result | -1 {
  try {
    return work();
  } catch (error) {
    lastError = describeError(error);
    return -1;
  }
}
