import type { Socket } from 'node:net';
import type { PseudoTtyInfo, ServerChannel, Session } from 'ssh2';
import { type Abilities, abilitiesOf } from '../abilities.js';
import type { Caller } from '../caller.js';
import { InputQueue } from '../input-queue.js';
import type { PortHost } from '../port-host.js';
import { type Size, Terminal } from '../terminal.js';

const ACCEPTED_VARIABLES = ['LANG', 'LC_ALL', 'LC_CTYPE', 'NO_COLOR'];
/** ssh2 cuts its output to the client's packet size, and would never finish if that were 0. */
const MIN_PACKET_BYTES = 64;
/** ssh2 buffers 2 MiB and grants a window of 2 more, but does not hold a client to it. */
const MAX_UNREAD_BYTES = 5 * 1024 * 1024;

/** ssh2 passes no `accept` for a request that wants no reply, whatever its types say. */
type Reply = (() => void) | undefined;

/**
 * One session channel: a console or one command. ssh2 refuses whatever has no listener, which here is
 * sftp and other subsystems, X11 and agent forwarding. Returns the function that ends it tidily.
 */
export function serveSession(
  session: Session,
  socket: Socket,
  caller: Caller,
  overrides: Partial<Abilities>,
  host: PortHost,
): () => void {
  const environment: Record<string, string> = {};
  const abort = new AbortController();
  let pty: (PseudoTtyInfo & { term?: string }) | undefined;
  let size: Partial<Size> = {};
  let terminal: Terminal | undefined;
  let input: InputQueue | undefined;

  /** Undefined when the session has its channel already, or the client asks for the impossible. */
  function open(accept: () => ServerChannel | undefined): ServerChannel | undefined {
    const channel = accept();
    if (!channel) return undefined;
    for (const stream of [channel, channel.stderr]) stream.on('error', hungUp);
    if ((channel.outgoing as { packetSize: number }).packetSize >= MIN_PACKET_BYTES) return channel;
    socket.destroy();
    return undefined;
  }

  function hungUp(): void {
    abort.abort();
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
    const abilities = abilitiesOf({ ...environment, TERM: pty?.term }, overrides);
    const connected = new Terminal({ name: caller.port, console: caller.console }, abilities, size, {
      // A client can grant a vast window and then stop reading, so the socket has the last word.
      write: (text, sent) =>
        channel.write(pty ? text : text.replaceAll('\r', ''), () =>
          socket.writableNeedDrain ? socket.once('drain', sent) : sent(),
        ),
      end: () => finish(channel, 0),
    });
    const keys = new InputQueue(connected, channel);
    [terminal, input] = [connected, keys];
    const checkUnread = (): void => {
      if (channel.readableLength > MAX_UNREAD_BYTES) socket.destroy();
    };
    socket.on('data', checkUnread);
    session.once('close', () => socket.off('data', checkUnread));
    channel.on('data', (bytes: Buffer) => keys.push(bytes));
    channel.on('end', () => keys.end()).on('close', hungUp);
    // Whatever is still typed at a closed terminal is thrown away.
    connected.on('close', () => channel.resume());
    host.connect(connected, caller);
  });

  session.once('exec', (accept, _, { command }) => {
    const channel = open(accept);
    if (!channel) return;
    channel.resume();
    void host.run(command, caller, abort.signal).then(({ stdout, stderr, status }) => {
      const text = (lines: string[]): string => lines.map((line) => line + (pty ? '\r\n' : '\n')).join('');
      if (abort.signal.aborted) return;
      // One after the other, since ssh2 forgets one of two streams that both wait for the window.
      channel.stderr.write(text(stderr), () => {
        channel.write(text(stdout));
        finish(channel, status);
      });
    });
  });

  session.on('close', hungUp);
  return () => {
    if (socket.writable) terminal?.close();
    hungUp();
  };
}

function finish(channel: ServerChannel, status: number): void {
  channel.exit(status);
  channel.end();
}
