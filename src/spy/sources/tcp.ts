import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { causeOf, UserError } from '../../common/errors.js';
import type { Intake } from '../intake.js';
import { TransferReader } from '../transfer.js';
import { addressText, type Source, untilStopped } from './source.js';

const MAX_CONNECTIONS = 16;
/** For a connection that has not opened, or that a newer one has displaced. */
const IDLE_MS = 5000;
const MAX_UNREAD_ANSWER_BYTES = 2 ** 16;

export async function listenTcp(
  { host, port }: { host: string; port: number },
  intake: Intake,
  signal: AbortSignal,
): Promise<Source> {
  const sockets = new Set<Socket>();
  const { stopped, guard } = untilStopped(signal);

  function receive(socket: Socket): void {
    const reader = new TransferReader(intake, (answer) => socket.write(answer));
    const countRemains = (): void => guard(() => reader.end());
    function take(bytes: Buffer): void {
      const wasOpen = reader.opened;
      const deaf = socket.writableLength > MAX_UNREAD_ANSWER_BYTES;
      const refusal = deaf ? 'it does not read the acknowledgements that it asks for' : reader.push(bytes);
      if (refusal !== undefined) {
        intake.foreign(refusal);
        intake.warn(`A TCP connection was dropped: ${refusal}`);
        socket.off('close', countRemains).destroy();
      } else if (reader.opened && !wasOpen) {
        for (const other of sockets) other.setTimeout(other === socket ? 0 : IDLE_MS);
      }
    }
    sockets.add(socket.setTimeout(IDLE_MS));
    socket.on('data', (bytes) => guard(() => take(bytes)));
    socket.on('close', countRemains).on('error', () => undefined);
    socket.on('timeout', () => socket.destroy()).on('close', () => sockets.delete(socket));
  }

  const server = createServer({ noDelay: true }, receive);
  server.maxConnections = MAX_CONNECTIONS;
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    throw new UserError(`Cannot listen on TCP ${addressText(host, port)}: ${causeOf(error)}`);
  }
  server.on('error', (error) => intake.warn(`TCP: ${causeOf(error)}`));
  const bound = (server.address() as AddressInfo).port;
  const ended = stopped.finally(() => {
    for (const socket of sockets) socket.destroy();
    return once(server.close(), 'close');
  });
  return { description: `TCP ${addressText(host, bound)}`, port: bound, ended };
}
