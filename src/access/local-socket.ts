import { closeSync, openSync, rmSync } from 'node:fs';
import { connect, createServer, type Server, type Socket } from 'node:net';
import { basename, dirname } from 'node:path';
import { causeOf, errorCode, UserError } from '../common/errors.js';
import { jsonOrUndefined } from '../common/text-file.js';

const MAX_SOCKET_PATH_LENGTH = 100;
export const MAX_MESSAGE_LENGTH = 64 * 1024;

/** A socket's path must be short. Linux lets a deep directory be named through a descriptor instead. */
function shortPath(path: string): { address: string; release: () => void } {
  if (Buffer.byteLength(path) <= MAX_SOCKET_PATH_LENGTH) return { address: path, release: () => undefined };
  if (process.platform !== 'linux') throw new UserError(`The path ${path} is too long for a socket`);
  const descriptor = openSync(dirname(path), 'r');
  return { address: `/proc/self/fd/${descriptor}/${basename(path)}`, release: () => closeSync(descriptor) };
}

/** The caller holds the work directory's lock, so a socket that is already there is a dead engine's. */
export async function listenLocally(path: string, onConnection: (socket: Socket) => void): Promise<Server> {
  const server = createServer(onConnection);
  const { address, release } = shortPath(path);
  server.once('close', release);
  rmSync(path, { force: true });
  await new Promise<void>((resolve, reject) => {
    server.once('error', (error) => reject(new UserError(`Cannot listen on ${path}: ${causeOf(error)}`)));
    // The socket is born closed to others, so there is no moment in which one could slip in.
    const umask = process.umask(0o177);
    server.listen(address, resolve);
    process.umask(umask);
  });
  return server;
}

/** Undefined when nothing listens there. */
export function connectLocally(path: string): Promise<Socket | undefined> {
  const { address, release } = shortPath(path);
  return new Promise<Socket | undefined>((resolve, reject) => {
    const socket = connect(address, () => resolve(socket));
    socket.on('error', (error) => {
      if (['ENOENT', 'ECONNREFUSED'].includes(errorCode(error) ?? '')) resolve(undefined);
      else reject(new UserError(`Cannot reach the engine at ${path}: ${causeOf(error)}`, { cause: error }));
    });
  }).finally(release);
}

/** Calls `receive` with each line of JSON. A peer that sends anything else, or a longer line than the limit, is dropped. */
export function readMessages(socket: Socket, limit: number, receive: (message: unknown) => void): void {
  let pending = '';
  socket.setEncoding('utf8');
  socket.on('data', (text: string) => {
    const lines = text.split('\n');
    lines[0] = pending + (lines[0] ?? '');
    pending = lines.pop() ?? '';
    if (pending.length > limit) socket.destroy();
    for (const line of lines) {
      const message = jsonOrUndefined(line);
      if (message === undefined) socket.destroy();
      if (!socket.destroyed) receive(message);
    }
  });
}

/** A Buffer is a message that is JSON already. */
export function sendMessage(socket: Socket, message: object, sent?: () => void): void {
  const line = Buffer.isBuffer(message) ? Buffer.concat([message, Buffer.from('\n')]) : `${JSON.stringify(message)}\n`;
  if (socket.writable) socket.write(line, () => sent?.());
  else if (sent) setImmediate(sent);
}
