import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import { causeOf, UserError } from '../../common/errors.js';
import { Assembler } from '../assembler.js';
import type { Intake } from '../intake.js';
import { addressText, type Source, untilStopped } from './source.js';

/** Enough to ride out a stall of a tenth of a second at 30 MB/s. */
const NEEDED_BUFFER_BYTES = 4 * 2 ** 20;
const ASKED_BUFFER_BYTES = 32 * 2 ** 20;

export async function listenUdp(
  { host, port }: { host: string; port: number },
  intake: Intake,
  signal: AbortSignal,
): Promise<Source> {
  const socket = createSocket(isIPv6(host) ? 'udp6' : 'udp4');
  try {
    await once(socket.bind(port, host), 'listening');
  } catch (error) {
    socket.close();
    throw new UserError(`Cannot listen on UDP ${addressText(host, port)}: ${causeOf(error)}`);
  }
  const warning = bufferWarning(enlargeBuffer(socket));
  if (warning) intake.warn(warning);

  const assembler = new Assembler(intake);
  const { stopped, guard } = untilStopped(signal);
  socket.on('message', (datagram) => guard(() => assembler.take(datagram)));
  socket.on('error', (error) => intake.warn(`UDP: ${causeOf(error)}`));
  const bound = socket.address().port;
  const ended = stopped.finally(() => once(socket.close(), 'close'));
  return { description: `UDP ${addressText(host, bound)}`, port: bound, ended };
}

export function bufferWarning(grantedBytes: number): string | undefined {
  if (grantedBytes >= NEEDED_BUFFER_BYTES) return undefined;
  const setting = process.platform === 'linux' ? 'net.core.rmem_max' : 'kern.ipc.maxsockbuf';
  return (
    `The system grants a receive buffer of ${grantedBytes} bytes where ${NEEDED_BUFFER_BYTES} are needed, ` +
    `so fast streams will lose blocks. As root: sysctl -w ${setting}=${ASKED_BUFFER_BYTES}`
  );
}

/** Linux quietly grants less and reports double. Other systems refuse. */
function enlargeBuffer(socket: Socket): number {
  for (let bytes = ASKED_BUFFER_BYTES; bytes > socket.getRecvBufferSize(); bytes /= 2) {
    try {
      socket.setRecvBufferSize(bytes);
      break;
    } catch {
      continue;
    }
  }
  return socket.getRecvBufferSize() / (process.platform === 'linux' ? 2 : 1);
}
