import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { causeOf, errorCode } from '../../../common/errors.js';
import { SECOND_MS } from '../../../common/units.js';
import type { TcpLink } from './plan.js';
import { garbled, isGatewaySilence, isRead, noReply, type Transport, Trouble } from './transport.js';

const CONNECT_WITHIN_MS = SECOND_MS;
const HEADER_BYTES = 6;
const MAX_KEPT_BYTES = 2048;
/** Enough for a minute of requests at the shortest time-out. */
const MAX_OWED = 1500;
/** A module that is reached directly need not repeat the unit that it was asked as. */
const ANY_UNIT = [0, 255];

/** What has been learnt of a gateway. It outlasts each connection. */
export interface Gateway {
  /** How long it waits for a dead unit before it says so, and serves no other. */
  waitMs: number;
}

export async function openTcp(
  { host, port }: TcpLink,
  timeoutMs: number,
  gateway: Gateway = { waitMs: 0 },
): Promise<Transport> {
  const socket = connect({ host, port, noDelay: true }).on('error', () => undefined);
  try {
    await once(socket, 'connect', { signal: AbortSignal.timeout(CONNECT_WITHIN_MS) });
    return new TcpTransport(socket, timeoutMs, gateway);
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
  /** The requests that have timed out since the last that was answered, oldest first. */
  private owed: { header: Buffer; sentMs: number }[] = [];
  /** When the other end last turned to a new request. */
  private heardMs = -Infinity;

  constructor(
    private readonly socket: Socket,
    private readonly timeoutMs: number,
    private readonly gateway: Gateway,
  ) {
    socket.on('data', (bytes: Buffer) => {
      this.received = Buffer.concat([this.received, bytes]).subarray(-MAX_KEPT_BYTES);
      this.noteLateReplies();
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

    const sentMs = performance.now();
    let timer;
    await new Promise<void>((resolve) => {
      const wait = (): void => {
        const leftMs = Math.max(sentMs, this.heardMs) + this.gateway.waitMs + this.timeoutMs - performance.now();
        // If this thread was held up, the reply may be waiting behind the timer.
        if (leftMs > 0) timer = setTimeout(() => setImmediate(() => this.onNews === onNews && wait()), leftMs);
        else resolve();
      };
      const onNews = (): unknown => (this.replyTo(header) || !this.isOpen) && resolve();
      this.onNews = onNews;
      wait();
    });
    clearTimeout(timer);
    this.onNews = undefined;
    const reply = this.replyTo(header);
    if (!reply) {
      this.owed = [...this.owed.slice(1 - MAX_OWED), { header, sentMs }];
      throw this.received.length > 0 && this.heardMs < sentMs ? garbled() : noReply();
    }
    [this.writeInFlight, this.owed] = [false, []];
    return ANY_UNIT.includes(reply[0] ?? 1) ? Buffer.concat([request.subarray(0, 1), reply.subarray(1)]) : reply;
  }

  close(): void {
    // After a plain close the system goes on trying to deliver, and could open a valve when the cable is back.
    if (this.writeInFlight && this.isOpen) this.socket.resetAndDestroy();
    else this.socket.destroy();
  }

  /** A gateway that reports a dead unit after the time-out shows how long its requests must be waited for. */
  private noteLateReplies(): void {
    for (const { header, sentMs } of this.owed) {
      const reply = this.replyTo(header);
      if (!reply) continue;
      const [nowMs, isSilence] = [performance.now(), isGatewaySilence(reply)];
      if (isSilence) this.gateway.waitMs = Math.max(this.gateway.waitMs, nowMs - Math.max(sentMs, this.heardMs));
      if (isSilence || this.gateway.waitMs > 0) this.heardMs = nowMs;
      this.owed = this.owed.filter((each) => each.header !== header);
    }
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
