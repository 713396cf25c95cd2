import { at } from '../common/collections.js';
import { type ByteOrder, HEADER_BYTES, readHeader, STREAMS } from './block.js';
import { findByteOrder } from './byte-order.js';

export interface StreamCounters {
  stream: number;
  /** Put in the ring. */
  blocks: number;
  /** Of payload. */
  bytes: number;
  /** Blocks that never came, or came with a hole. */
  lost: number;
  /** Fragments that came again. */
  duplicate: number;
  /** Messages that name this stream but are not sound. */
  foreign: number;
  /** Blocks too big for a slot. */
  oversized: number;
}

export interface SpyCounters {
  /** Streams 1 to 4, in order. */
  streams: StreamCounters[];
  /** Packets and messages that belong to no stream. */
  foreign: number;
}

export type Fault = 'lost' | 'duplicate' | 'foreign' | 'oversized';

export interface SpyListeners {
  /** Each different warning, once. */
  onWarning?: (text: string) => void;
  /** What is worth a line in the log, but is no warning. */
  onNote?: (text: string) => void;
  /** A line for every block and fault. */
  onDebug?: (text: string) => void;
}

export type Store = (payload: Uint8Array, label: { stream: number; sequence: number; payloadOrder: ByteOrder }) => void;

const MAX_WARNINGS = 20;

/** Where every source hands in its blocks, and says what went wrong. */
export class Intake {
  readonly counters: SpyCounters = {
    streams: STREAMS.map((stream) => ({
      stream,
      blocks: 0,
      bytes: 0,
      lost: 0,
      duplicate: 0,
      foreign: 0,
      oversized: 0,
    })),
    foreign: 0,
  };
  readonly warnings: string[] = [];
  readonly #lastOrders = new Map<number, ByteOrder>();

  constructor(
    private readonly store: Store,
    readonly settings: { blockBytes: number; byteOrder?: ByteOrder },
    private readonly listeners: SpyListeners = {},
  ) {}

  /** A block from the network, which is the bare payload unless its sender has put a header on it. */
  bareBlock(stream: number, sequence: number, data: Buffer, order?: ByteOrder): void {
    const header = readHeader(data);
    const end = HEADER_BYTES + (header?.payloadBytes ?? 0);
    if (header && end > data.length) this.fault('lost', stream, 'the header claims more data than the block holds');
    else if (header) this.block(stream, sequence, data.subarray(HEADER_BYTES, end), header.payloadOrder);
    else this.block(stream, sequence, data, order ?? this.#orderOf(stream, data));
  }

  block(stream: number, sequence: number, payload: Uint8Array, payloadOrder: ByteOrder): void {
    if (HEADER_BYTES + payload.length > this.settings.blockBytes) {
      this.oversized(stream);
      return;
    }
    this.store(payload, { stream, sequence, payloadOrder });
    const counters = at(this.counters.streams, stream - 1);
    counters.blocks++;
    counters.bytes += payload.length;
    this.listeners.onDebug?.(`stream ${stream}: block ${sequence}, ${payload.length} bytes, ${payloadOrder}-endian`);
  }

  oversized(stream: number): void {
    this.fault('oversized', stream, 'the block is too big for a slot');
    this.warn(
      `Stream ${stream} has blocks too big for slots of ${this.settings.blockBytes} bytes: raise the block size`,
    );
  }

  fault(fault: Fault, stream: number, cause: string, count = 1): void {
    if (count <= 0) return;
    at(this.counters.streams, stream - 1)[fault] += count;
    this.listeners.onDebug?.(`stream ${stream}: ${count} ${fault}: ${cause}`);
  }

  foreign(cause: string): void {
    this.counters.foreign++;
    this.listeners.onDebug?.(`foreign: ${cause}`);
  }

  note(text: string): void {
    this.listeners.onNote?.(text);
  }

  warn(text: string): void {
    if (this.warnings.length >= MAX_WARNINGS || this.warnings.includes(text)) return;
    this.warnings.push(text);
    this.listeners.onWarning?.(text);
  }

  /** A block that reads alike in both orders is taken to be like the one before. */
  #orderOf(stream: number, payload: Buffer): ByteOrder {
    const order = this.settings.byteOrder ?? findByteOrder(payload) ?? this.#lastOrders.get(stream) ?? 'big';
    this.#lastOrders.set(stream, order);
    return order;
  }
}
