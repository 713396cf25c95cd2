import { createHash } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { realpathSync, rmSync } from 'node:fs';
import { connect, createServer, isIPv6, type Server, SocketAddress } from 'node:net';
import { networkInterfaces } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { type ModbusPlan, type ModuleAddress, moduleName } from '../autofill/io/modbus/plan.js';
import { causeOf, errorCode, UserError } from '../common/errors.js';
import { SECOND_MS } from '../common/units.js';
import { printable } from '../common/words.js';

const MAX_WAIT_MS = 2 * SECOND_MS;
const MAX_OWNER_LENGTH = 1000;
/** Versions of Node pad a shorter abstract name differently, and would not see each other's claims. */
const ABSTRACT_NAME_BYTES = 108;

/**
 * Makes this process the one controller, on this machine, of every module in the plan, and resolves to the function
 * that lets go. A claim is a listening socket, so it ends with the process. No module is contacted.
 */
export async function claimValves(io: ModbusPlan, owner: string, platform = process.platform): Promise<() => void> {
  const modules = new Map(io.cards.map((card) => [moduleName(card), card]));
  const claims = new Map<string, string>();
  await Promise.all(
    [...modules].map(async ([name, module]) => {
      for (const identity of await identitiesOf(module)) claims.set(identity, name);
    }),
  );
  const held: Server[] = [];
  const release = (): void => held.splice(0).forEach((server) => server.close());
  try {
    // In one order for everybody, so that of two who start together one wins.
    for (const [identity, name] of [...claims].sort())
      held.push(await claim(socketFor(identity, platform), name, owner));
  } catch (error) {
    release();
    throw error;
  }
  return release;
}

/** Every name by which another site could mean the same module. A serial line has one master, so it is claimed whole. */
async function identitiesOf({ link, unit }: ModuleAddress): Promise<string[]> {
  if ('device' in link) return [link.device, realDevice(link.device)];
  const found = await Promise.race([
    lookup(link.host, { all: true }).catch(() => []),
    sleep(MAX_WAIT_MS, [], { ref: false }),
  ]);
  // A module with its own network socket answers to 0 and 255 as it does to 1.
  const sameUnit = unit === 0 || unit === 255 ? 1 : unit;
  return [link.host, ...found.map(({ address }) => address)].map(
    (host) => `${usualName(host)} ${link.port} ${sameUnit}`,
  );
}

function realDevice(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    // An adapter that is unplugged now is the driver's to report, and may yet return.
    return path;
  }
}

function usualName(host: string): string {
  const name = isIPv6(host)
    ? new SocketAddress({ address: host, family: 'ipv6' }).address.replace(/^::ffff:(?=.*\.)/, '')
    : host.toLowerCase().replace(/\.$/, '');
  return ['127.0.0.1', '::1', '0.0.0.0', '::', ...ownAddresses()].includes(name) ? 'localhost' : name;
}

function ownAddresses(): string[] {
  try {
    return Object.values(networkInterfaces()).flatMap((all) => all?.map(({ address }) => address) ?? []);
  } catch {
    // A service may be barred from listing the interfaces.
    return [];
  }
}

function socketFor(identity: string, platform: NodeJS.Platform): string {
  const name = `egam-valves-${createHash('sha256').update(identity).digest('hex').slice(0, 32)}`;
  // Not the user's own temporary directory, as the claim must be seen by every user.
  return platform === 'linux' ? `\0${name}`.padEnd(ABSTRACT_NAME_BYTES, '-') : `/tmp/${name}.sock`;
}

async function claim(socket: string, module: string, owner: string, triesLeft = 3): Promise<Server> {
  const server = createServer((asker) => asker.on('error', () => undefined).end(owner, () => asker.destroy()));
  const isFile = !socket.startsWith('\0');
  try {
    await once(server.listen({ path: socket, writableAll: isFile }), 'listening');
    return server.on('error', () => undefined).unref();
  } catch (error) {
    if (errorCode(error) !== 'EADDRINUSE' || triesLeft === 0) {
      throw new UserError(`Cannot claim the module at ${module}: ${causeOf(error)}`);
    }
  }
  const holder = await askHolder(socket);
  if (holder !== undefined) throw new UserError(`The module at ${module} is already controlled by ${holder}`);
  if (isFile) rmSync(socket, { force: true });
  return claim(socket, module, owner, triesLeft - 1);
}

/** Undefined when the holder has gone. One that is frozen, and says nothing, still holds its claim. */
function askHolder(path: string): Promise<string | undefined> {
  return new Promise((resolve) => {
    let text = '';
    const socket = connect({ path, signal: AbortSignal.timeout(MAX_WAIT_MS) }).setEncoding('utf8');
    socket.on('data', (more: string) => (text = (text + more).slice(0, MAX_OWNER_LENGTH)));
    socket.on('error', (error) => ['ECONNREFUSED', 'ENOENT'].includes(errorCode(error) ?? '') && resolve(undefined));
    socket.on('close', () => resolve(printable(text) || 'another engine, which does not answer'));
  });
}
