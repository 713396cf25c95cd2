import type { Socket } from 'node:net';
import { serialize } from 'node:v8';
import { drawText } from '../../screens/views.js';
import { ownerOnConsole } from '../access/caller.js';
import { ownFiles } from '../access/files.js';
import { InputQueue } from '../access/input-queue.js';
import { listenLocally, MAX_MESSAGE_LENGTH, readMessages, sendMessage } from '../access/local-socket.js';
import type { ClosePort } from '../access/port-host.js';
import { type Port, Terminal } from '../access/terminal.js';
import type { Context } from '../commands/core/context.js';
import { execute } from '../commands/core/dispatch.js';
import { COMMANDS } from '../commands/table.js';
import { describeError } from '../common/errors.js';
import type { Engine } from '../engine/engine.js';
import { withoutStore } from '../engine/site/own-files.js';
import { writingJson } from '../spectra/long-json.js';
import { inTurns } from '../spectra/turns.js';
import type { Report } from '../syntax/outcome.js';
import { databaseOf } from '../workspace/database/open.js';
import { Workspace } from '../workspace/workspace.js';
import {
  type ExecReply,
  type Piped,
  type Printed,
  type ToEngine,
  toEngine,
  type ToTerminal,
} from '../client/protocol.js';

export interface LocalPort {
  port: Port;
  /** `directory` is where the client says that it is. */
  connect: (terminal: Terminal, directory: string) => void;
  /** Given only for the owner's socket. Anyone else gets a terminal with a login window, and nothing more. */
  engineForExec?: Engine;
}

type Request<Type> = Extract<ToEngine, { type: Type }>;

const MAX_CONNECTIONS = 100;
const PIPED_AT_ONCE = 2 ** 18;
/** A client that has stopped reading must not keep the engine from ending. */
const LINGER_MS = 1000;

/** Serves `egam` and `egam exec` on a socket in the work directory. */
export async function serveLocally(path: string, local: LocalPort): Promise<ClosePort> {
  const hangUps = new Set<() => void>();
  const server = await listenLocally(path, (socket) => {
    const hangUp = serveClient(socket, local);
    hangUps.add(hangUp);
    socket.on('close', () => hangUps.delete(hangUp));
  });
  server.maxConnections = MAX_CONNECTIONS;
  return () => {
    server.close();
    for (const hangUp of hangUps) hangUp();
  };
}

function serveClient(socket: Socket, { port, connect, engineForExec: engine }: LocalPort): () => void {
  const workspace = new Workspace(false);
  const abort = new AbortController();
  let terminal: Terminal | undefined;
  let input: InputQueue | undefined;
  let full = false;
  const source = {
    pause: () => (full = true),
    resume(): void {
      if (full) socket.resume();
      full = false;
    },
  };
  const dropSoon = (): void => void setTimeout(() => socket.destroy(), LINGER_MS).unref();
  // A slow reader, such as a pager, gets all of its output first.
  const end = (): void => {
    socket.end(dropSoon);
    source.resume();
  };

  let lastSent = Promise.resolve();
  /** A long report is written in turns, and those after it wait for it. */
  const send = (message: Printed | Piped | ExecReply): Promise<void> =>
    (lastSent = lastSent
      .then(() => inTurns(writingJson(message)))
      .then((json) => new Promise((resolve) => sendMessage(socket, json, resolve))));
  const print = ({ view, result }: Report): Promise<void> => send({ printed: { view, result } as Report });
  const pipe = async (bytes: Uint8Array): Promise<void> => {
    for (let start = 0; start < bytes.length && socket.writable; start += PIPED_AT_ONCE)
      await send({ base64: Buffer.from(bytes.subarray(start, start + PIPED_AT_ONCE)).toString('base64') });
  };

  const contextIn = (engine: Engine, directory: string): Context => ({
    caller: ownerOnConsole('exec'),
    engine,
    workspace,
    files: withoutStore(ownFiles(directory), engine.site),
    builtIn: COMMANDS,
    drawText,
    signal: abort.signal,
    progress: () => undefined,
  });

  async function exec(engine: Engine, { line, yes, directory, streams, output }: Request<'exec'>): Promise<Report> {
    const context = {
      ...contextIn(engine, directory),
      print: streams ? print : undefined,
      standardOutput: output && { isTerminal: output === 'terminal', write: pipe },
    };
    return execute(line, context, yes);
  }

  async function read(engine: Engine, { name, directory }: Request<'read'>): Promise<Report> {
    await pipe(serialize(await databaseOf(contextIn(engine, directory)).read(name)));
    return { view: 'text', result: { text: '' } };
  }

  const answer = (report: Promise<Report>): void =>
    void report.then(
      ({ view, result }) => send({ ok: true, report: { view, result } as Report }),
      (error: unknown) => send({ ok: false, error: describeError(error) }),
    );

  readMessages(socket, MAX_MESSAGE_LENGTH, (json) => {
    const message = toEngine.safeParse(json).data;
    if (message?.type === 'exec' && engine) {
      answer(exec(engine, message));
    } else if (message?.type === 'read' && engine) {
      answer(read(engine, message));
    } else if (message?.type === 'attach' && !terminal) {
      const write = (output: string, sent: () => void): void =>
        sendMessage(socket, { output } satisfies ToTerminal, sent);
      terminal = new Terminal(port, message.abilities, message.size, { write, end });
      input = new InputQueue(terminal, source);
      connect(terminal, message.directory);
    } else if (message?.type === 'keys') {
      input?.push(Buffer.from(message.base64, 'base64'));
    } else if (message?.type === 'resize') {
      input?.resize(message.size);
    } else if (message?.type === 'continue') {
      terminal?.emit('reset');
    } else if (message?.type === 'end') {
      input?.end();
    } else {
      socket.destroy();
    }
  });
  socket.on('data', () => {
    // One read to each turn of the event loop, however much a client sends.
    socket.pause();
    setImmediate(() => full || socket.resume());
  });
  socket.on('error', () => socket.destroy());
  socket.on('close', () => {
    abort.abort();
    workspace.emit('closed');
    terminal?.hungUp();
  });
  return () => {
    if (terminal) terminal.close();
    else end();
    dropSoon();
  };
}
