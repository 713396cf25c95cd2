import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import type { Socket } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';
import { leaveSequence } from '../../screens/terminal/modes.js';
import { connectLocally, readMessages, sendMessage } from '../access/local-socket.js';
import { errorCode, UserError } from '../common/errors.js';
import { currentDirectory } from '../common/file-system.js';
import { packageFile } from '../common/package.js';
import { findWorkDirectory, workFile } from '../engine/site/paths.js';
import { confirmed } from './ask.js';
import { untilStopSignal } from './lifetime.js';
import { printError } from './output.js';
import { ownTerminal, type TerminalFlags } from './own-terminal.js';
import type { ToEngine, ToTerminal } from '../client/protocol.js';
import { environmentWithoutSystemd, runsAsService } from './service.js';

const START = { pauseMs: 50, tries: 1200 };
/** Long enough for the service's pause before a restart, and for an ordinary start. */
const RESTART = { pauseMs: 100, tries: 60 };

/** The console: this process only carries bytes between its terminal and the engine, which outlives it. */
export async function attach({ work, ...flags }: TerminalFlags & { work?: string }): Promise<void> {
  const directory = findWorkDirectory(work);
  const socket = (await reachEngine(directory)) ?? (await waitForService(directory)) ?? (await startEngine(directory));
  const terminal = ownTerminal(flags);
  const send = (message: ToEngine): void => sendMessage(socket, message);
  const leave = leaveSequence(terminal.abilities);
  let restored = false;

  send({ type: 'attach', abilities: terminal.abilities, size: terminal.size, directory: currentDirectory() });
  readMessages(socket, Infinity, (message) => {
    const { output } = message as ToTerminal;
    if (output === leave) restored = true;
    else if (output.includes('\x1b') || terminal.abilities.kind === 'dumb') restored = false;
    // Reading no faster than the terminal takes it lets the engine see a slow one, and drop frames.
    socket.pause();
    terminal.write(output, () => socket.resume());
  });
  terminal.occupied = () => socket.writableNeedDrain;
  terminal.on('data', (bytes) => send({ type: 'keys', base64: Buffer.from(bytes).toString('base64') }));
  terminal.on('end', () => send({ type: 'end' }));
  terminal.on('resize', () => send({ type: 'resize', size: terminal.size }));
  terminal.on('reset', () => send({ type: 'continue' }));
  terminal.on('closing', () => restored || terminal.write(leave));

  const engineLeft = new Promise((resolve) => socket.on('close', resolve)).then(() => !restored);
  const abruptly = await Promise.race([
    engineLeft,
    untilStopSignal().then(() => false),
    once(terminal, 'close').then(() => false),
  ]);
  terminal.close();
  socket.destroy();
  if (abruptly) throw new UserError('The engine went away. Fills have stopped unless something restarts it');
}

/** The owner's socket or, for anyone else, the one that the site opens to a Unix group. */
async function reachEngine(directory: string): Promise<Socket | undefined> {
  try {
    return await connectLocally(workFile(directory, 'socket'));
  } catch (error) {
    if (!(error instanceof Error) || errorCode(error.cause) !== 'EACCES') throw error;
    const path = workFile(directory, 'groupSocket');
    const socket = await connectLocally(path).catch(() => null);
    // A killed engine leaves both sockets behind, and this one then refuses those whom it would let in.
    if (socket === undefined && existsSync(path)) return undefined;
    if (socket) return socket;
    throw new UserError(`You are neither the owner of ${directory} nor in the group that its running site lets in`);
  }
}

/** An engine under another account would leave files that the owner's could not open. */
const isOwnerOf = (directory: string): boolean => statSync(directory).uid === (process.getuid?.() ?? 0);

/** Undefined when an engine may be started here: the site has no service, or its owner has agreed to do without. */
async function waitForService(directory: string): Promise<Socket | undefined> {
  if (!runsAsService(directory)) return undefined;
  if (process.stdin.isTTY) printError('Waiting for the service, in case it is restarting');
  for (let tries = RESTART.tries; tries > 0; tries--) {
    await pause(RESTART.pauseMs);
    const socket = await reachEngine(directory);
    if (socket) return socket;
  }
  const stopped = `${directory} runs as a service, but no engine answers, so nothing is being filled`;
  const cure = 'Start the service, as with "systemctl start egam"';
  const question = `${stopped}.\n${cure}. An engine that is started here instead is not restarted if it fails.\nStart one here all the same?`;
  if (!process.stdin.isTTY || !isOwnerOf(directory)) throw new UserError(`${stopped}. ${cure}`);
  if (!(await confirmed(question))) throw new UserError('No engine was started');
  // The service may have come back while the question stood.
  return reachEngine(directory);
}

async function startEngine(directory: string): Promise<Socket> {
  if (!isOwnerOf(directory)) {
    throw new UserError(`No engine is running in ${directory}, and only the directory's owner can start one`);
  }
  const args = [packageFile('bin', 'egam.js'), 'serve', '--work', directory];
  // In a session of its own, the engine gets neither this terminal's hang-up nor its Ctrl-C.
  const child = spawn(process.execPath, args, {
    detached: true,
    cwd: directory,
    env: environmentWithoutSystemd(),
    stdio: ['ignore', 'ignore', 'pipe'],
  });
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
