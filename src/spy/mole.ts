import { randomInt } from 'node:crypto';
import { createSocket, type Socket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import { causeOf, errorCode, UserError } from '../common/errors.js';
import { checkStream, MAX_BLOCK_BYTES } from './block.js';
import { writeCall } from './fragment.js';
import { Pacer } from './pacer.js';
import { UDP_PORT } from './settings.js';

export interface MoleOptions {
  /** Allows a broadcast address. */
  broadcast?: boolean;
  /** The most data in one datagram: 8192 unless given. */
  fragmentBytes?: number;
  /** Unless given, blocks go as fast as they are written. */
  bytesPerSecond?: number;
}

const FRAGMENT_BYTES = { least: 64, usual: 8192, most: 65_000 } as const;
/** So that a run of empty blocks is paced too. */
const MIN_PACED_BYTES = 64;

/** Reads `host`, `host:port`, or `[IPv6]:port`. */
export function parseAddress(text: string): { host: string; port: number } {
  if (isIPv6(text)) return { host: text, port: UDP_PORT };
  const [, bracketed, plain, digits] = /^(?:\[(.+)\]|([\w.-]+))(?::(\d+))?$/.exec(text) ?? [];
  const [host, port] = [bracketed ?? plain, Number(digits ?? UDP_PORT)];
  // The resolver would take a lone number, which is surely a port, for an address.
  if (host === undefined || /^\d+$/.test(host) || port < 1 || port > 65_535) {
    throw new UserError(`"${text}" is not an address such as 127.0.0.1:${UDP_PORT}`);
  }
  return { host, port };
}

/** Sends blocks as an Event Builder does. It asks for no replies, and cannot tell whether anything listens. */
export class Mole {
  readonly #hurry = new AbortController();
  readonly #pacer: Pacer;
  readonly #sequences = new Map<number, number>();
  /** Unlike that of an earlier run, so that a receiver can tell a restart from a duplicate. */
  #transaction = randomInt(2 ** 32);
  #queue: Promise<unknown> = Promise.resolve();

  static async open(address: string, options: MoleOptions = {}): Promise<Mole> {
    const { broadcast = false, fragmentBytes = FRAGMENT_BYTES.usual, bytesPerSecond = Infinity } = options;
    const { least, most } = FRAGMENT_BYTES;
    if (!(Number.isInteger(fragmentBytes) && fragmentBytes >= least && fragmentBytes <= most)) {
      throw new UserError(`A fragment must hold from ${least} to ${most} bytes`);
    }
    if (!(bytesPerSecond > 0)) throw new UserError('The rate must be above 0');
    const { host, port } = parseAddress(address);
    const found = await lookup(host, { all: true }).catch(() => []);
    // A spy listens on IPv4 unless told otherwise, and `localhost` may have both kinds of address.
    const target = found.find(({ family }) => family === 4) ?? found[0];
    if (!target) throw new UserError(`Cannot find the host ${host}`);
    const socket = createSocket(target.family === 6 ? 'udp6' : 'udp4');
    const onLoopback = /^(127\.|::1$)/.test(target.address);
    await once(socket.bind(0, onLoopback ? (target.family === 6 ? '::1' : '127.0.0.1') : undefined), 'listening');
    socket.setBroadcast(broadcast);
    return new Mole(socket.unref(), { host: target.address, port }, fragmentBytes, bytesPerSecond);
  }

  private constructor(
    private readonly socket: Socket,
    readonly target: { host: string; port: number },
    private readonly fragmentBytes: number,
    bytesPerSecond: number,
  ) {
    this.#pacer = new Pacer(bytesPerSecond, this.#hurry.signal);
  }

  /** Blocks go out in the order written. The payload must not change until the promise settles. */
  write(stream: number, payload: Uint8Array): Promise<void> {
    const sent = this.#queue.then(() => this.#sendBlock(stream, payload));
    this.#queue = sent.catch(() => undefined);
    return sent;
  }

  /** Sends the rest of what has been written without pacing it. */
  hurry(): void {
    this.#hurry.abort();
  }

  async close(): Promise<void> {
    await this.#queue;
    await once(this.socket.ref().close(), 'close');
  }

  async #sendBlock(stream: number, payload: Uint8Array): Promise<void> {
    checkStream(stream);
    if (payload.length > MAX_BLOCK_BYTES) throw new UserError(`A block can be at most ${MAX_BLOCK_BYTES} bytes`);
    const block = Buffer.from(payload.buffer, payload.byteOffset, payload.length);
    for (let offset = 0, last = false; !last; offset += this.fragmentBytes) {
      const data = block.subarray(offset, offset + this.fragmentBytes);
      const sequence = this.#sequences.get(stream) ?? 0;
      this.#sequences.set(stream, (sequence + 1) >>> 0);
      last = offset + data.length === block.length;
      await this.#pacer.admit(Math.max(data.length, MIN_PACED_BYTES));
      await this.#send(writeCall({ transaction: this.#transaction++, stream, last, sequence, offset, data }));
    }
  }

  #send(datagram: Buffer): Promise<void> {
    const { host, port } = this.target;
    return new Promise((resolve, reject) => {
      this.socket.send(datagram, port, host, (error) => {
        if (!error) resolve();
        else {
          const cause = errorCode(error) === 'EACCES' ? 'it is a broadcast address, which needs --broadcast' : error;
          reject(new UserError(`Cannot send to ${host}: ${causeOf(cause)}`));
        }
      });
    });
  }
}
