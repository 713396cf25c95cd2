// The receiving end of one connection of the MIDAS TCP transfer protocol.
import { endianness } from 'node:os';
import { MAX_BLOCK_BYTES, orderMarkedAt, readHeader, streamOf, STREAMS } from './block.js';
import { withoutPadding } from './byte-order.js';
import { ByteQueue } from './byte-queue.js';
import type { Intake } from './intake.js';
import { stepBetween } from './recent-calls.js';

const OPENING_BYTES = 1024;
const MESSAGE_HEADER_BYTES = 32;
const AT = { flags: 0, stream: 2, endian: 4, id: 6, sequence: 8, blockBytes: 12, dataBytes: 16, markers: 24 } as const;
const MARKERS = Buffer.from('1906200209592400', 'hex');
const NO_ACKNOWLEDGEMENT = 2;
const NO_DATA = 0xffffffff;
const MBS_OPENINGS = [0x00000001, 0x01000000];

export class TransferReader {
  readonly #queue = new ByteQueue();
  #blockBytes?: number;
  /** Modes 2 and 3 open alike, and only the first block shows whether it has a header. */
  #headed?: boolean;
  #sequence = 0;
  #stream = 1;

  constructor(
    private readonly intake: Intake,
    private readonly acknowledge: (answer: Buffer) => void,
  ) {}

  get opened(): boolean {
    return this.#blockBytes !== undefined;
  }

  /** Gives the reason, if the connection is of no more use. */
  push(bytes: Buffer): string | undefined {
    this.#queue.push(bytes);
    for (let message; (message = this.#queue.take(this.#blockBytes ?? OPENING_BYTES));) {
      const refusal = this.opened ? this.#message(message) : this.#opening(message);
      if (refusal !== undefined) return refusal;
    }
    return undefined;
  }

  end(): void {
    if (this.#queue.length === 0) return;
    if (!this.opened) {
      this.intake.foreign('the connection closed within its opening message');
      return;
    }
    const named = this.#headed === false ? undefined : this.#queue.peek(4)?.readUInt16BE(AT.stream);
    const stream = named !== undefined && STREAMS.includes(named) ? named : this.#stream;
    this.intake.fault('lost', stream, 'the connection closed within a block');
  }

  #opening(message: Buffer): string | undefined {
    if (message.readUInt32BE(AT.dataBytes) !== NO_DATA) return 'it does not open as a MIDAS transfer does';
    if (MBS_OPENINGS.includes(message.readUInt32BE(0))) return 'it is in mode 4, which is for GSI MBS';
    const blockBytes = message.readUInt32BE(AT.blockBytes);
    if (blockBytes < OPENING_BYTES || blockBytes > MAX_BLOCK_BYTES) {
      return `its block size is not from ${OPENING_BYTES} to ${MAX_BLOCK_BYTES} bytes`;
    }
    this.#blockBytes = blockBytes;
    if (this.#answer(message)) this.#headed = true;
    return undefined;
  }

  #message(message: Buffer): string | undefined {
    const marked = MARKERS.compare(message, AT.markers, MESSAGE_HEADER_BYTES) === 0;
    this.#headed ??= marked;
    if (!this.#headed) {
      const header = readHeader(message);
      if (header) this.#stream = streamOf(header);
      this.intake.bareBlock(this.#stream, this.#sequence++, withoutPadding(message));
      return undefined;
    }
    if (!marked) return 'a message has no markers, so the start of the next one cannot be found';
    this.#headedBlock(message);
    this.#answer(message);
    return undefined;
  }

  #headedBlock(message: Buffer): void {
    const stream = message.readUInt16BE(AT.stream);
    const sequence = message.readUInt32BE(AT.sequence);
    const end = MESSAGE_HEADER_BYTES + message.readUInt32BE(AT.dataBytes);
    if (STREAMS.includes(stream)) this.#stream = stream;
    this.intake.fault('lost', this.#stream, 'the sequence jumps', stepBetween(this.#sequence, sequence));
    this.#sequence = sequence + 1;
    if (stream === 0) return;
    if (stream !== this.#stream) this.intake.foreign('the message is not for streams 1 to 4');
    else if (end > message.length) this.intake.fault('foreign', stream, 'the data is longer than its message');
    else {
      const order = orderMarkedAt(new DataView(message.buffer, message.byteOffset), AT.endian);
      this.intake.bareBlock(stream, sequence, message.subarray(MESSAGE_HEADER_BYTES, end), order);
    }
  }

  /** Always "good": what a spy makes of a block must not stop the acquisition. */
  #answer(message: Buffer): boolean {
    if (message.readUInt16BE(AT.flags) & NO_ACKNOWLEDGEMENT) return false;
    const answer = Buffer.alloc(MESSAGE_HEADER_BYTES);
    answer.writeUInt16BE(1, 0);
    message.copy(answer, 6, AT.stream, AT.stream + 2);
    answer[endianness() === 'LE' ? 8 : 9] = 1;
    message.copy(answer, 10, AT.id, AT.sequence + 4);
    this.acknowledge(answer);
    return true;
  }
}
