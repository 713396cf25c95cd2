// How a site's cards lie on Modbus modules. Plain data, which passes to the controller's thread.
import type { CardKind } from '../../config/card-kinds.js';

export interface TcpLink {
  host: string;
  port: number;
}

export interface SerialLink {
  device: string;
  baud: number;
  parity: 'none' | 'even' | 'odd';
  stopBits: 1 | 2;
}

export type LinkAddress = TcpLink | SerialLink;

export interface ModuleAddress {
  link: LinkAddress;
  unit: number;
}

/** Channel n is at Modbus address `first + n`. Millivolts = signed register * `scale` + `offset`. */
export interface ModbusCard extends ModuleAddress {
  address: number;
  kind: CardKind;
  first: number;
  scale: number;
  offset: number;
}

/** A module's own watchdog, in holding registers. */
export interface Watchdog extends ModuleAddress {
  setup: { register: number; value: number }[];
  /** Absent for a module that takes any request as a sign of life. */
  feed?: { register: number; values: number[] | 'counter'; periodMs: number };
  /** How long the module waits for a feed before it drops its outputs. */
  timeoutMs: number;
}

export interface ModbusPlan {
  driver: 'modbus';
  cards: ModbusCard[];
  watchdogs: Watchdog[];
  pollMs: number;
  timeoutMs: number;
}

export function linkName(link: LinkAddress): string {
  if ('device' in link) return link.device;
  return `${link.host.includes(':') ? `[${link.host}]` : link.host}:${link.port}`;
}

export function moduleName({ link, unit }: ModuleAddress): string {
  return `${linkName(link)} unit ${unit}`;
}
