import type { PseudoTtyInfo, ServerChannel, Session } from 'ssh2';
import { type Abilities, abilitiesOf } from '../abilities.js';
import type { Caller } from '../caller.js';
import type { PortHost } from '../port-host.js';
import { type Size, Terminal } from '../terminal.js';

const ACCEPTED_VARIABLES = ['LANG', 'LC_ALL', 'LC_CTYPE', 'NO_COLOR'];

/** ssh2 passes no `accept` for a request that wants no reply, whatever its types say. */
type Reply = (() => void) | undefined;

/**
 * One session channel: a console or one command. ssh2 refuses whatever has no listener, which here is
 * sftp and other subsystems, X11 and agent forwarding. Returns the function that ends it tidily.
 */
export function serveSession(
  session: Session,
  caller: Caller,
  overrides: Partial<Abilities>,
  host: PortHost,
): () => void {
  const environment: Record<string, string> = {};
  const abort = new AbortController();
  let pty: (PseudoTtyInfo & { term?: string }) | undefined;
  let size: Partial<Size> = {};
  let terminal: Terminal | undefined;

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
    terminal?.resize(size);
    accept?.();
  });

  session.once('shell', (accept) => {
    const channel = accept() as ServerChannel | undefined;
    if (!channel) return;
    const abilities = abilitiesOf({ ...environment, TERM: pty?.term }, overrides);
    const connected = new Terminal({ name: caller.port, console: caller.console }, abilities, size, {
      write: (text, sent) => channel.write(pty ? text : text.replaceAll('\r', ''), () => sent()),
      end: () => finish(channel, 0),
    });
    terminal = connected;
    channel.on('data', (bytes: Buffer) => connected.emit('data', bytes));
    channel.on('end', () => connected.emit('end'));
    channel.on('error', () => connected.hungUp()).on('close', () => connected.hungUp());
    host.connect(connected, caller);
  });

  session.once('exec', (accept, _, { command }) => {
    const channel = accept() as ServerChannel | undefined;
    if (!channel) return;
    channel.on('error', () => abort.abort()).resume();
    void host.run(command, caller, abort.signal).then(({ stdout, stderr, status }) => {
      const text = (lines: string[]): string => lines.map((line) => line + (pty ? '\r\n' : '\n')).join('');
      if (abort.signal.aborted) return;
      if (stderr.length > 0) channel.stderr.write(text(stderr));
      channel.write(text(stdout));
      finish(channel, status);
    });
  });

  const end = (): void => {
    abort.abort();
    terminal?.close();
  };
  session.on('close', () => {
    terminal?.hungUp();
    end();
  });
  return end;
}

function finish(channel: ServerChannel, status: number): void {
  channel.exit(status);
  channel.end();
}
