import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Socket } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';
import { leaveSequence } from '../../screens/terminal/modes.js';
import { connectLocally, readMessages, sendMessage } from '../access/local-socket.js';
import { UserError } from '../common/errors.js';
import { packageFile } from '../common/package.js';
import { findWorkDirectory, workFile } from '../engine/site/paths.js';
import { untilTold } from './lifetime.js';
import { ownTerminal, type TerminalFlags } from './own-terminal.js';
import type { ToEngine, ToTerminal } from './protocol.js';

const START = { pauseMs: 50, tries: 1200 };

/** The console: this process only carries bytes between its terminal and the engine, which outlives it. */
export async function attach({ work, ...flags }: TerminalFlags & { work?: string }): Promise<void> {
  const directory = findWorkDirectory(work);
  const socket = (await connectLocally(workFile(directory, 'socket'))) ?? (await startEngine(directory));
  const terminal = ownTerminal(flags);
  const send = (message: ToEngine): void => sendMessage(socket, message);
  const leave = leaveSequence(terminal.abilities);
  let lastOutput = '';

  send({ type: 'attach', abilities: terminal.abilities, size: terminal.size, directory: process.cwd() });
  readMessages(socket, Infinity, (message) => {
    lastOutput = (message as ToTerminal).output;
    terminal.write(lastOutput);
  });
  terminal.on('data', (bytes) => send({ type: 'keys', base64: Buffer.from(bytes).toString('base64') }));
  terminal.on('resize', () => send({ type: 'resize', size: terminal.size }));
  terminal.on('closing', () => lastOutput !== leave && terminal.write(leave));

  const engineLeft = new Promise((resolve) => socket.on('close', resolve)).then(() => lastOutput !== leave);
  const abruptly = await Promise.race([
    engineLeft,
    untilTold().then(() => false),
    once(terminal, 'close').then(() => false),
  ]);
  terminal.close();
  socket.destroy();
  if (abruptly) throw new UserError('The engine went away. Fills have stopped unless something restarts it');
}

async function startEngine(directory: string): Promise<Socket> {
  const args = [packageFile('bin', 'egam.js'), 'serve', '--work', directory];
  // In a session of its own, the engine gets neither this terminal's hang-up nor its Ctrl-C.
  const child = spawn(process.execPath, args, { detached: true, cwd: directory, stdio: ['ignore', 'ignore', 'pipe'] });
  let complaint = '';
  child.stderr.on('data', (text: Buffer) => (complaint += text.toString()));
  try {
    for (let tries = START.tries; tries > 0; tries--) {
      await pause(START.pauseMs);
      const socket = await connectLocally(workFile(directory, 'socket'));
      if (socket) return socket;
      // When two people start at once, one engine wins the directory and serves them both.
      if (child.stderr.closed && !complaint.includes('already run by')) break;
    }
    throw new UserError(complaint.replace(/^egam: /, '').trim() || 'The engine did not start');
  } finally {
    child.stderr.destroy();
    child.unref();
  }
}
