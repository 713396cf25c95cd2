import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import modbus from 'modbus-serial';
import { causeOf, UserError } from '../../common/errors.js';
import type { Setup } from '../config/settings.js';
import { LOOPBACK, type ServedPlan } from './loopback-plan.js';
import type { Plant } from './plant.js';
import { ServedModules } from './served-modules.js';

/** A port that nothing listens on now. The library's server cannot be asked to pick one. */
export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, LOOPBACK);
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

export interface PlantServer {
  ports: number[];
  /** Lets the watchdogs run. Returns a line for each that has just dropped its outputs. */
  watch: () => string[];
  close: () => Promise<void>;
}

/** Serves a plant over Modbus TCP, on every port of a plan whose cards are all on loopback. */
export async function servePlant(
  plant: Plant,
  setup: Setup,
  plan: ServedPlan,
  nowMs: () => number,
): Promise<PlantServer> {
  const modules = new ServedModules(plant, setup, plan, nowMs);
  const ports = [...new Set(plan.cards.flatMap(({ link }) => ('port' in link ? [link.port] : [])))];
  const servers: modbus.ServerTCP[] = [];
  const close = async (): Promise<void> => {
    await Promise.all(servers.map((server) => new Promise((resolve) => server.close(resolve))));
  };
  try {
    for (const port of ports) {
      const server = new modbus.ServerTCP(modules.vector({ host: LOOPBACK, port }), { host: LOOPBACK, port });
      servers.push(server);
      await new Promise((resolve, reject) => {
        server.on('initialized', resolve);
        server.on('serverError', (error) =>
          reject(new UserError(`Cannot listen on ${LOOPBACK}:${port}: ${causeOf(error)}`)),
        );
      });
    }
  } catch (error) {
    await close();
    throw error;
  }
  return { ports, watch: () => modules.watch(), close };
}
