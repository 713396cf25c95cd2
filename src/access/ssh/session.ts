import type { Socket } from 'node:net';
import type { PseudoTtyInfo, ServerChannel, Session, SFTPWrapper } from 'ssh2';
import { orUndefined } from '../../common/errors.js';
import { CTRL_C } from '../../common/task.js';
import { type Abilities, abilitiesOf } from '../abilities.js';
import type { Caller } from '../caller.js';
import { InputQueue } from '../input-queue.js';
import type { PortHost } from '../port-host.js';
import { type Size, Terminal } from '../terminal.js';
import { finish, serveExec, writeTo } from './exec.js';
import { serveSftp } from './sftp.js';
import { packetSizeOf } from './ssh2-internals.js';

const ACCEPTED_VARIABLES = ['LANG', 'LC_ALL', 'LC_CTYPE', 'NO_COLOR'];
/** ssh2 cuts its output to the client's packet size, and would never finish if that were 0. */
const MIN_PACKET_BYTES = 64;
/** ssh2 buffers 2 MiB and grants a window of 2 more, but does not hold a client to it. */
const MAX_UNREAD_BYTES = 5 * 1024 * 1024;
const DYING_MS = 1000;

/** ssh2 passes no `accept` for a request that wants no reply, whatever its types say. */
type Reply = (() => void) | undefined;

export interface Client {
  socket: Socket;
  caller: Caller;
  overrides: Partial<Abilities>;
  /** Ends the user's other links that are dead, so that a new console finds their logins kept. */
  dropDeadLinks: () => Promise<void>;
}

/**
 * One session channel: a console, one command or a copy of files. ssh2 refuses whatever has no listener, which here is
 * other subsystems, X11 and agent forwarding. Returns the function that ends it tidily.
 */
export function serveSession(session: Session, client: Client, host: PortHost): () => void {
  const { socket, caller, overrides } = client;
  const environment: Record<string, string> = {};
  const [gone, stop] = [new AbortController(), new AbortController()];
  let pty: (PseudoTtyInfo & { term?: string }) | undefined;
  let size: Partial<Size> = {};
  let terminal: Terminal | undefined;
  let input: InputQueue | undefined;

  /** Undefined when the session has its channel already, or the client asks for the impossible. */
  function open(accept: () => ServerChannel | undefined): ServerChannel | undefined {
    const channel = accept();
    if (!channel) return undefined;
    for (const stream of [channel, channel.stderr]) stream.on('error', hungUp);
    if (packetSizeOf(channel) >= MIN_PACKET_BYTES) return channel;
    socket.destroy();
    return undefined;
  }

  function hungUp(): void {
    gone.abort();
    stop.abort();
    terminal?.hungUp();
  }

  session.on('env', (accept: Reply, reject: Reply, { key, val }) => {
    if (ACCEPTED_VARIABLES.includes(key)) environment[key] = val.slice(0, 64);
    (ACCEPTED_VARIABLES.includes(key) ? accept : reject)?.();
  });
  session.on('pty', (accept: Reply, _, info) => {
    [pty, size] = [info, { columns: info.cols, rows: info.rows }];
    accept?.();
  });
  session.on('window-change', (accept: Reply, _, { cols, rows }) => {
    size = { columns: cols, rows };
    input?.resize(size);
    accept?.();
  });

  session.once('shell', (accept) => {
    const channel = open(accept);
    if (!channel) return;
    const checkUnread = (): void => {
      if (channel.readableLength > MAX_UNREAD_BYTES) socket.destroy();
    };
    socket.on('data', checkUnread);
    session.once('close', () => socket.off('data', checkUnread));
    void client.dropDeadLinks().then(() => gone.signal.aborted || showConsole(channel));
  });

  function showConsole(channel: ServerChannel): void {
    const abilities = abilitiesOf({ ...environment, TERM: pty?.term }, overrides);
    const connected = new Terminal({ name: caller.port, console: caller.console }, abilities, size, {
      write: (text, sent) => writeTo(channel, socket, pty ? text : text.replaceAll('\r', ''), sent),
      end: () => finish(channel, 0),
    });
    const keys = new InputQueue(connected, channel);
    [terminal, input] = [connected, keys];
    channel.on('data', (bytes: Buffer) => keys.push(bytes));
    // Input also ends when a link drops, and a client whose window is closed may say so just before it dies.
    const inputEnded = (): void => (socket.writable ? keys.end() : hungUp());
    channel.on('end', () => (pty ? setTimeout(inputEnded, DYING_MS) : inputEnded())).on('close', hungUp);
    // Whatever is still typed at a closed terminal is thrown away.
    connected.on('close', () => channel.resume());
    host.connect(connected, caller);
  }

  session.once('exec', (accept, _, { command }) => {
    const channel = open(accept);
    // A client whose own input is no terminal gives a width of 0.
    const columns = pty && size.columns !== 0 ? size.columns : undefined;
    const request = { command, caller, hasPty: pty !== undefined, columns, gone: gone.signal, stop };
    if (channel) serveExec(channel, socket, request, host).catch(() => socket.destroy());
  });
  session.on('signal', (accept: Reply, _, { name }) => {
    stop.abort(name === 'INT' ? CTRL_C : undefined);
    accept?.();
  });

  session.once('sftp', (accept: () => SFTPWrapper | undefined, reject: Reply) => {
    const files = orUndefined(() => host.readableBy(caller));
    const sftp = files && accept();
    if (!sftp) reject?.();
    else if (packetSizeOf(sftp) < MIN_PACKET_BYTES) socket.destroy();
    else gone.signal.addEventListener('abort', serveSftp(sftp, socket, files));
  });

  session.on('close', hungUp);
  return () => {
    if (socket.writable) terminal?.close();
    hungUp();
  };
}
