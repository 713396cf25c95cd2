import type { Socket } from 'node:net';
import { deserialize } from 'node:v8';
import { connectLocally, readMessages, sendMessage } from '../access/local-socket.js';
import type { StandardOutput } from '../access/port-host.js';
import { currentDirectory } from '../common/file-system.js';
import type { Report } from '../syntax/outcome.js';
import { UserError } from '../common/errors.js';
import { findWorkDirectory, workFile } from '../engine/site/paths.js';
import { snapshotOf } from '../spectra/database/live.js';
import type { Item } from '../spectra/items.js';
import type { ExecReply, Piped, Printed, ToEngine } from './protocol.js';

/** Runs commands in the engine that owns a work directory, one at a time. */
export class EngineClient {
  private waiting: ((reply: ExecReply) => void) | undefined;

  /** Set to hear a script's output as it comes. */
  print: ((report: Report) => void | Promise<void>) | undefined;
  standardOutput: StandardOutput | undefined;

  private constructor(private readonly socket: Socket) {
    readMessages(socket, Infinity, (json) => {
      const message = json as ExecReply | Printed | Piped;
      if ('ok' in message) return this.waiting?.(message);
      // A slow reader slows the script down.
      socket.pause();
      const taken =
        'printed' in message
          ? this.print?.(message.printed)
          : this.standardOutput?.write(Buffer.from(message.base64, 'base64'));
      void Promise.resolve(taken).then(() => socket.resume());
    });
    socket.on('timeout', () => this.waiting?.({ ok: false, error: 'The engine does not answer' }));
    socket.on('close', () => this.waiting?.(HUNG_UP));
  }

  static async connect(work: string | undefined, patienceMs = 0): Promise<EngineClient> {
    const directory = findWorkDirectory(work);
    const socket = await connectLocally(workFile(directory, 'socket'));
    if (socket) return new EngineClient(socket.setTimeout(patienceMs));
    throw new NoEngineError(`No engine is running in ${directory}: start one with "egam serve --work ${work ?? '.'}"`);
  }

  set keepsProcessAlive(keeps: boolean) {
    if (keeps) this.socket.ref();
    else this.socket.unref();
  }

  run(line: string, yes = false): Promise<Report> {
    return this.request({
      type: 'exec',
      line,
      yes,
      directory: currentDirectory(),
      streams: this.print !== undefined,
      output: this.standardOutput && (this.standardOutput.isTerminal ? 'terminal' : 'file'),
    });
  }

  /** A copy of an item as the engine sees it, which may be a live one. */
  async read(name: string): Promise<Item> {
    const [parts, usual] = [new Array<Uint8Array>(), this.standardOutput];
    this.standardOutput = { isTerminal: false, write: (bytes) => Promise.resolve(void parts.push(bytes)) };
    try {
      await this.request({ type: 'read', name, directory: currentDirectory() });
    } finally {
      this.standardOutput = usual;
    }
    // Its arrays would otherwise be views into the message, and a program may use their `buffer`.
    return snapshotOf(deserialize(Buffer.concat(parts)) as Item);
  }

  close(): void {
    this.socket.destroy();
  }

  private async request(message: ToEngine): Promise<Report> {
    const reply = await new Promise<ExecReply>((resolve) => {
      this.waiting = resolve;
      if (this.socket.writable) sendMessage(this.socket, message);
      else resolve(HUNG_UP);
    });
    if (!reply.ok) throw new UserError(reply.error);
    return reply.report;
  }
}

export class NoEngineError extends UserError {}

const HUNG_UP: ExecReply = { ok: false, error: 'The engine went away before it answered' };
