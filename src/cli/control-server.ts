import type { Socket } from 'node:net';
import { ownerOnConsole } from '../access/caller.js';
import { ownFiles } from '../access/files.js';
import { listenLocally, LONGEST_MESSAGE, readMessages, sendMessage } from '../access/local-socket.js';
import { Terminal } from '../access/terminal.js';
import { execute } from '../commands/dispatch.js';
import type { Report } from '../commands/outcome.js';
import { Workspace } from '../commands/workspace.js';
import { describeError } from '../common/errors.js';
import type { Engine } from '../engine/engine.js';
import { workFile } from '../engine/site/paths.js';
import type { ExecReply, ToEngine, ToTerminal } from './protocol.js';

type Attach = (terminal: Terminal, directory: string) => void;

/** Serves `egam exec` and attaching terminals to the work directory's owner. Returns the function that ends that. */
export async function serveControl(engine: Engine, attach: Attach): Promise<() => void> {
  const hangUps = new Set<() => void>();
  const server = await listenLocally(workFile(engine.site.directory, 'socket'), (socket) => {
    const hangUp = serveClient(engine, socket, attach);
    hangUps.add(hangUp);
    socket.on('close', () => hangUps.delete(hangUp));
  });
  return () => {
    server.close();
    for (const hangUp of hangUps) hangUp();
  };
}

function serveClient(engine: Engine, socket: Socket, attach: Attach): () => void {
  const workspace = new Workspace(false);
  const abort = new AbortController();
  let terminal: Terminal | undefined;

  async function exec({ line, yes, directory }: Extract<ToEngine, { type: 'exec' }>): Promise<ExecReply> {
    try {
      const caller = ownerOnConsole('exec');
      const context = {
        caller,
        engine,
        workspace,
        files: ownFiles(directory),
        signal: abort.signal,
        progress: () => undefined,
      };
      const { view, result } = await execute(line, context, yes);
      return { ok: true, report: { view, result } as Report };
    } catch (error) {
      return { ok: false, error: describeError(error) };
    }
  }

  function receive(message: ToEngine): void {
    if (message.type === 'exec') {
      void exec(message).then((reply) => sendMessage(socket, reply));
    } else if (message.type === 'keys') {
      terminal?.emit('data', Buffer.from(message.base64, 'base64'));
    } else if (message.type === 'resize') {
      terminal?.resize(message.size);
    } else if (!terminal) {
      terminal = new Terminal({ name: 'local', console: true }, message.abilities, message.size, {
        write: (output, sent) => sendMessage(socket, { output } satisfies ToTerminal, sent),
        end: () => socket.end(),
      });
      attach(terminal, message.directory);
    }
  }

  readMessages(socket, LONGEST_MESSAGE, (message) => {
    try {
      receive(message as ToEngine);
    } catch {
      socket.destroy();
    }
  });
  socket.on('error', () => socket.destroy());
  socket.on('close', () => {
    abort.abort();
    terminal?.hungUp();
  });
  return () => (terminal ? terminal.close() : void socket.end());
}
