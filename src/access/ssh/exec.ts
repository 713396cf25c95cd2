// `ssh host COMMAND`: one command, or one copy by scp.
import type { Socket } from 'node:net';
import type { Writable } from 'node:stream';
import type { ServerChannel } from 'ssh2';
import { CTRL_C } from '../../common/task.js';
import type { Caller } from '../caller.js';
import type { PortHost } from '../port-host.js';
import { SCP_COMMAND, serveScp } from './scp.js';

export interface ExecRequest {
  command: string;
  caller: Caller;
  hasPty: boolean;
  columns: number | undefined;
  /** Aborted when the client has gone. */
  gone: AbortSignal;
  /** Aborted by Ctrl-C too. */
  stop: AbortController;
}

const CTRL_C_BYTE = 0x03;
/** As a shell gives for a command that Ctrl-C has stopped. */
const INTERRUPTED = 130;
const BYTES_AT_ONCE = 2 ** 16;

/** A client can grant a vast window and then stop reading, so the socket has the last word. */
export function writeTo(channel: Writable, socket: Socket, data: Uint8Array | string, sent: () => void): void {
  channel.write(data, () => (socket.writableNeedDrain ? socket.once('drain', sent) : sent()));
}

export function finish(channel: ServerChannel, status: number): void {
  channel.exit(status);
  channel.end();
}

export async function serveExec(
  channel: ServerChannel,
  socket: Socket,
  request: ExecRequest,
  host: PortHost,
): Promise<void> {
  const { command, caller, hasPty, columns, gone, stop } = request;
  const write = (data: Uint8Array | string, stream: Writable = channel): Promise<void> =>
    new Promise((resolve, reject) => {
      const fail = (): void => reject(new Error('The client has gone'));
      gone.throwIfAborted();
      gone.addEventListener('abort', fail);
      writeTo(stream, socket, data, () => {
        gone.removeEventListener('abort', fail);
        resolve();
      });
    });
  if (SCP_COMMAND.test(command)) {
    const answers = channel.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>;
    const status = await serveScp(command, { write, answers }, () => host.readableBy(caller));
    if (!gone.aborted) finish(channel, status);
    return;
  }

  channel.on('data', (bytes: Buffer) => hasPty && bytes.includes(CTRL_C_BYTE) && stop.abort(CTRL_C));
  let latest = Promise.resolve();
  /** One after the other, since ssh2 forgets one of two streams that both wait for the window. */
  const inTurn = (send: () => Promise<void>): Promise<void> => {
    const sent = latest.then(send);
    latest = sent.catch(() => undefined);
    return sent;
  };
  const forClient = (bytes: Uint8Array): Uint8Array =>
    hasPty ? Buffer.from(new TextDecoder().decode(bytes).replace(/\r?\n/g, '\r\n')) : bytes;
  const pipe = async (bytes: Uint8Array): Promise<void> => {
    for (let start = 0; start < bytes.length; start += BYTES_AT_ONCE) {
      if (start > 0) stop.signal.throwIfAborted();
      await write(bytes.subarray(start, start + BYTES_AT_ONCE));
    }
  };
  const status = await host.run(command, caller, {
    signal: stop.signal,
    columns,
    output: { isTerminal: hasPty, write: (bytes) => inTurn(() => pipe(forClient(bytes))) },
    remark: (line) => void inTurn(() => write(forClient(Buffer.from(`${line}\n`)), channel.stderr)),
  });
  await latest;
  if (!gone.aborted) finish(channel, status !== 0 && stop.signal.aborted ? INTERRUPTED : status);
}
