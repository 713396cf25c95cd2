import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { rmSync, statSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { basename, dirname } from 'node:path';
import { attempt, causeOf, errorCode, UserError } from '../../common/errors.js';

/**
 * Makes this thread the ring's only writer until it calls the result. The claim is a listening local socket,
 * so the system gives it up however the thread or process ends.
 */
export async function claimRing(path: string): Promise<() => void> {
  const { dev, ino } = attempt(`create the ring ${path}`, () => statSync(dirname(path)));
  const digest = createHash('sha256').update(`${dev} ${ino} ${basename(path)}`);
  const abstract = process.platform === 'linux';
  const name = abstract ? `\0egam-ring-${digest.digest('hex')}` : `${path}.lock`;
  if (!abstract && (await isAbandoned(name))) rmSync(name, { force: true });
  const server = createServer((socket) => socket.destroy()).unref();
  try {
    await once(server.listen(name), 'listening');
  } catch (error) {
    const cause = errorCode(error) === 'EADDRINUSE' ? 'another spy is writing it' : causeOf(error);
    throw new UserError(`Cannot write the ring ${path}: ${cause}`);
  }
  return () => server.close();
}

async function isAbandoned(name: string): Promise<boolean> {
  const socket = connect(name);
  try {
    await once(socket, 'connect');
    return false;
  } catch (error) {
    return errorCode(error) === 'ECONNREFUSED';
  } finally {
    socket.destroy();
  }
}
