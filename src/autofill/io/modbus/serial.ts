// serialport's streams poll on the main thread's event loop, and so cannot be used on the controller's thread.
// Its binding only sets the line up. The bytes go through a descriptor that never blocks.
import { close, constants, open, readSync, writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { isatty } from 'node:tty';
import { promisify } from 'node:util';
import * as binding from '@serialport/bindings-cpp/dist/load-bindings.js';
import { causeOf, errorCode } from '../../../common/errors.js';
import { SECOND_MS } from '../../../common/units.js';
import type { SerialLink } from './plan.js';
import {
  answers,
  CRC_BYTES,
  dataBytesFor,
  EXCEPTION_BIT,
  garbled,
  isRead,
  noReply,
  type Transport,
  Trouble,
  withCrc,
} from './transport.js';

const LOOK_EVERY_MS = 2;
const BITS_PER_CHARACTER = 11;
const GAP = { characters: 3.5, leastMs: 1.75 };
const MAX_KEPT_BYTES = 4096;
const RAW_LINE = { dataBits: 8, vmin: 1, vtime: 0, rtscts: false, xon: false, xoff: false, xany: false };

const { asyncOpen, asyncClose } = binding as unknown as {
  asyncOpen: (device: string, settings: object) => Promise<number>;
  asyncClose: (descriptor: number) => Promise<void>;
};

export async function openSerial(link: SerialLink, timeoutMs: number): Promise<Transport> {
  const { device, baud, parity, stopBits } = link;
  let descriptor;
  try {
    descriptor = await promisify(open)(device, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);
    if (!isatty(descriptor)) throw new Error('not a serial device');
    const settings = { ...RAW_LINE, baudRate: baud, parity, stopBits, lock: false, hupcl: false };
    await asyncClose(await asyncOpen(device, settings));
    return new SerialTransport(descriptor, (BITS_PER_CHARACTER * SECOND_MS) / baud, timeoutMs);
  } catch (error) {
    if (descriptor !== undefined) close(descriptor, () => undefined);
    throw new Trouble('silence', causeOf(error));
  }
}

class SerialTransport implements Transport {
  isOpen = true;
  private readonly scratch = Buffer.alloc(MAX_KEPT_BYTES);
  /** By unit, the first read that went unanswered. Its reply may yet come. */
  private readonly owed = new Map<number, Buffer>();

  constructor(
    private readonly descriptor: number,
    private readonly characterMs: number,
    private readonly timeoutMs: number,
  ) {}

  /**
   * RTU replies carry no transaction number, so a late one could pass for the next. A module answers in order: once
   * it has answered a read of another length, it owes nothing.
   */
  async exchange(request: Buffer): Promise<Buffer> {
    if (!isRead(request)) return this.ask(request);
    const unit = request.readUInt8(0);
    const owed = this.owed.get(unit);
    if (owed) await this.ask(ofAnotherLength(owed));
    this.owed.set(unit, request);
    const reply = await this.ask(request);
    this.owed.delete(unit);
    return reply;
  }

  close(): void {
    if (this.isOpen) close(this.descriptor, () => undefined);
    this.isOpen = false;
  }

  private async ask(request: Buffer): Promise<Buffer> {
    await sleep(Math.ceil(Math.max(GAP.characters * this.characterMs, GAP.leastMs)));
    this.take();
    const sent = withCrc(request);
    this.use(() => writeSync(this.descriptor, sent));
    const replyBytes = isRead(request) ? 3 + dataBytesFor(request) : 6;
    const endMs = performance.now() + this.timeoutMs + (sent.length + replyBytes + CRC_BYTES) * this.characterMs;
    let received = Buffer.alloc(0);
    do {
      await sleep(LOOK_EVERY_MS);
      received = Buffer.concat([received, this.take()]).subarray(-MAX_KEPT_BYTES);
      const reply = findReply(received, request, replyBytes);
      if (reply) return reply;
    } while (performance.now() < endMs);
    throw received.length > 0 ? garbled() : noReply();
  }

  private take(): Buffer {
    return this.scratch.subarray(
      0,
      this.use(() => readSync(this.descriptor, this.scratch)),
    );
  }

  /** Returns how many bytes moved. A device that has gone reads as ended, or fails. */
  private use(move: () => number): number {
    try {
      const count = this.isOpen ? move() : 0;
      if (count > 0) return count;
    } catch (error) {
      if (errorCode(error) === 'EAGAIN') return 0;
    }
    this.close();
    throw noReply();
  }
}

/** Passes over noise, and frames that answer something else. */
function findReply(received: Buffer, request: Buffer, replyBytes: number): Buffer | undefined {
  for (let start = 0; start + 1 < received.length; start++) {
    const end = start + (received.readUInt8(start + 1) & EXCEPTION_BIT ? 3 : replyBytes);
    const frame = received.subarray(start, end);
    if (answers(frame, request) && withCrc(frame).equals(received.subarray(start, end + CRC_BYTES))) return frame;
  }
  return undefined;
}

function ofAnotherLength(read: Buffer): Buffer {
  const other = Buffer.from(read);
  other.writeUInt16BE(1, 4);
  // Nine is the fewest bits that need a second byte. An exception, if the module has no more, serves as well.
  if (dataBytesFor(other) === dataBytesFor(read)) other.writeUInt16BE(9, 4);
  return other;
}
