import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { causeOf, errorCode } from '../../../common/errors.js';
import { SECOND_MS } from '../../../common/units.js';
import type { TcpLink } from './plan.js';
import { garbled, isRead, noReply, type Transport, Trouble } from './transport.js';

const CONNECT_WITHIN_MS = SECOND_MS;
const HEADER_BYTES = 6;
const MAX_KEPT_BYTES = 2048;

export async function openTcp({ host, port }: TcpLink, timeoutMs: number): Promise<Transport> {
  const socket = connect({ host, port, noDelay: true }).on('error', () => undefined);
  try {
    await once(socket, 'connect', { signal: AbortSignal.timeout(CONNECT_WITHIN_MS) });
    return new TcpTransport(socket, timeoutMs);
  } catch (error) {
    socket.destroy();
    const code = errorCode(error) ?? '';
    if (code === 'ECONNREFUSED') throw new Trouble('silence', causeOf(error));
    throw ['ENOTFOUND', 'EAI_AGAIN'].includes(code) ? new Trouble('silence', 'unknown host') : noReply();
  }
}

class TcpTransport implements Transport {
  private transaction = 0;
  private received = Buffer.alloc(0);
  private onNews: (() => void) | undefined;
  private writeInFlight = false;

  constructor(
    private readonly socket: Socket,
    private readonly timeoutMs: number,
  ) {
    socket.on('data', (bytes: Buffer) => {
      this.received = Buffer.concat([this.received, bytes]).subarray(-MAX_KEPT_BYTES);
      this.onNews?.();
    });
    socket.on('end', () => socket.destroy());
    socket.on('close', () => this.onNews?.());
  }

  get isOpen(): boolean {
    return !this.socket.destroyed;
  }

  async exchange(request: Buffer): Promise<Buffer> {
    const header = Buffer.alloc(HEADER_BYTES);
    this.transaction = (this.transaction % 0xffff) + 1;
    header.writeUInt16BE(this.transaction, 0);
    header.writeUInt16BE(request.length, 4);
    this.received = Buffer.alloc(0);
    this.writeInFlight ||= !isRead(request);
    this.socket.write(Buffer.concat([header, request]));

    let timer;
    await new Promise<void>((resolve) => {
      // If this thread was held up, the reply may be waiting behind the timer.
      timer = setTimeout(() => setImmediate(resolve), this.timeoutMs);
      this.onNews = () => (this.replyTo(header) || !this.isOpen) && resolve();
    });
    clearTimeout(timer);
    this.onNews = undefined;
    const reply = this.replyTo(header);
    if (!reply) throw this.received.length > 0 ? garbled() : noReply();
    this.writeInFlight = false;
    return reply;
  }

  close(): void {
    // After a plain close the system goes on trying to deliver, and could open a valve when the cable is back.
    if (this.writeInFlight && this.isOpen) this.socket.resetAndDestroy();
    else this.socket.destroy();
  }

  /** Found by its transaction and protocol numbers, so the remains of earlier replies are passed over. */
  private replyTo(header: Buffer): Buffer | undefined {
    const { received } = this;
    const found = received.indexOf(header.subarray(0, 4));
    const start = found + HEADER_BYTES;
    if (found < 0 || received.length < start) return undefined;
    const end = start + received.readUInt16BE(start - 2);
    return received.length < end ? undefined : received.subarray(start, end);
  }
}
