import { UserError } from '../../common/errors.js';
import { ByteQueue } from '../byte-queue.js';

export interface Packet {
  linkType: number;
  bytes: Buffer;
}

/** With times in microseconds, and in nanoseconds. */
const PCAP_MAGICS = [0xa1b2c3d4, 0xa1b23c4d];
export const FILE_HEADER_BYTES = 24;
const RECORD_HEADER_BYTES = 16;
const PCAPNG = { section: 0x0a0d0d0a, orderMark: 0x1a2b3c4d, interface: 1, simplePacket: 3, packet: 6 } as const;
const MIN_PCAPNG_BLOCK_BYTES = 12;
const MAX_RECORD_BYTES = 2 ** 24;
const MAX_INTERFACES = 4096;

/** Takes a pcap or pcapng file in pieces of any size, and gives its packets. */
export class PcapReader {
  readonly #queue = new ByteQueue();
  #format?: 'pcap' | 'pcapng';
  #little = false;
  #linkTypes: number[] = [];

  constructor(private readonly name: string) {}

  *push(bytes: Buffer): Generator<Packet, void> {
    this.#queue.push(bytes);
    this.#format ??= this.#readFileHeader();
    if (this.#format === 'pcap') yield* this.#records();
    if (this.#format === 'pcapng') yield* this.#blocks();
  }

  /** Whether the file ended between packets. */
  end(): boolean {
    if (!this.#format) throw new UserError(`${this.name} is not a pcap file: it is too short`);
    return this.#queue.length === 0;
  }

  #readFileHeader(): 'pcap' | 'pcapng' | undefined {
    const header = this.#queue.peek(FILE_HEADER_BYTES);
    if (!header) return undefined;
    if (header.readUInt32BE(0) === PCAPNG.section) return 'pcapng';
    this.#little = PCAP_MAGICS.includes(header.readUInt32LE(0));
    if (!PCAP_MAGICS.includes(this.#word(header, 0))) {
      const hint = header.readUInt16BE(0) === 0x1f8b ? ': it is compressed, so gunzip it first' : '';
      throw new UserError(`${this.name} is not a pcap or pcapng file${hint}`);
    }
    // The upper bits say whether frames keep their checksum.
    this.#linkTypes = [this.#word(header, 20) & 0xffff];
    this.#queue.take(FILE_HEADER_BYTES);
    return 'pcap';
  }

  *#records(): Generator<Packet, void> {
    for (let header; (header = this.#queue.peek(RECORD_HEADER_BYTES));) {
      const length = this.#word(header, 8);
      if (length > MAX_RECORD_BYTES) throw this.#damaged();
      const record = this.#queue.take(RECORD_HEADER_BYTES + length);
      if (!record) return;
      yield this.#packet(0, record.subarray(RECORD_HEADER_BYTES));
    }
  }

  *#blocks(): Generator<Packet, void> {
    for (let header; (header = this.#queue.peek(MIN_PCAPNG_BLOCK_BYTES));) {
      const type = this.#word(header, 0);
      if (type === PCAPNG.section) this.#little = header.readUInt32LE(8) === PCAPNG.orderMark;
      const length = this.#word(header, 4);
      if (length < MIN_PCAPNG_BLOCK_BYTES || length > MAX_RECORD_BYTES || length % 4 !== 0) throw this.#damaged();
      const body = this.#queue.take(length)?.subarray(8, -4);
      if (!body) return;
      if (type === PCAPNG.section) this.#linkTypes = [];
      else if (type === PCAPNG.simplePacket) yield this.#packet(0, body.subarray(4));
      else if (type === PCAPNG.packet) {
        yield this.#packet(this.#word(body, 0), body.subarray(20, 20 + this.#word(body, 12)));
      } else if (type === PCAPNG.interface && this.#linkTypes.length < MAX_INTERFACES) {
        this.#linkTypes.push(this.#little ? this.#word(body, 0) & 0xffff : this.#word(body, 0) >>> 16);
      }
    }
  }

  #packet(interfaceNumber: number, bytes: Buffer): Packet {
    const linkType = this.#linkTypes[interfaceNumber];
    if (linkType === undefined) throw this.#damaged();
    return { linkType, bytes };
  }

  #word(bytes: Buffer, offset: number): number {
    if (offset + 4 > bytes.length) throw this.#damaged();
    return this.#little ? bytes.readUInt32LE(offset) : bytes.readUInt32BE(offset);
  }

  #damaged(): UserError {
    return new UserError(`${this.name} is damaged: a packet's header makes no sense`);
  }
}
