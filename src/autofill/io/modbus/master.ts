// modbus-serial builds and decodes the frames. Its own ports are not used: they lose socket errors, take a write's
// echo and a read's byte count on trust, and on a serial line accept a late reply as the next one.
import { EventEmitter } from 'node:events';
import modbus from 'modbus-serial';
import { at } from '../../../common/collections.js';
import type { Table } from '../../config/card-kinds.js';
import { answers, CRC_BYTES, EXCEPTION_BIT, garbled, type Transport, Trouble, withCrc } from './transport.js';

export const ILLEGAL_ADDRESS = 2;
const EXCEPTIONS = ['', 'illegal function', 'illegal address', 'illegal value', 'device failure', 'working', 'busy'];
/** A gateway's ways to say that the module behind it is silent. */
const GATEWAY_EXCEPTIONS = [10, 11];

/** Makes requests over one transport, one at a time. Each rejects only with a `Trouble`. */
export class Master {
  private readonly codec: modbus.default;
  private fail: (trouble: unknown) => void = () => undefined;

  constructor(readonly transport: Transport) {
    const port = Object.assign(new EventEmitter(), {
      isOpen: true,
      open: (opened: () => void) => opened(),
      write: (request: Buffer) => {
        this.carry(request.subarray(0, -CRC_BYTES))
          .then((reply) => port.emit('data', withCrc(reply)))
          .catch(this.fail);
      },
    });
    this.codec = new modbus.default(port);
    this.codec.open();
  }

  /** Registers come back signed, and bits as 0 or 1. */
  async read(unit: number, table: Table, first: number, count: number): Promise<number[]> {
    const { codec } = this;
    if (table === 'registers') {
      const { data } = await this.ask(unit, () => codec.readInputRegisters(first, count));
      return [...Int16Array.from(data)];
    }
    const { data } = await this.ask(unit, () =>
      table === 'coils' ? codec.readCoils(first, count) : codec.readDiscreteInputs(first, count),
    );
    return data.slice(0, count).map(Number);
  }

  async writeCoils(unit: number, first: number, count: number, on: boolean): Promise<void> {
    if (count === 1) await this.ask(unit, () => this.codec.writeCoil(first, on));
    else await this.ask(unit, () => this.codec.writeCoils(first, Array<boolean>(count).fill(on)));
  }

  /** A holding register, unsigned. */
  async readRegister(unit: number, register: number): Promise<number> {
    return at((await this.ask(unit, () => this.codec.readHoldingRegisters(register, 1))).data, 0);
  }

  async writeRegister(unit: number, register: number, value: number): Promise<void> {
    await this.ask(unit, () => this.codec.writeRegister(register, value));
  }

  private ask<T>(unit: number, request: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.fail = reject;
      this.codec.setID(unit);
      request().then(resolve, () => reject(garbled()));
    });
  }

  private async carry(request: Buffer): Promise<Buffer> {
    const reply = await this.transport.exchange(request);
    if (!answers(reply, request)) throw garbled();
    if (!(reply.readUInt8(1) & EXCEPTION_BIT)) return reply;
    const code = reply.readUInt8(2);
    if (GATEWAY_EXCEPTIONS.includes(code)) throw new Trouble('silence', 'no reply behind the gateway');
    throw new Trouble('refusal', `exception ${code} (${EXCEPTIONS[code] || 'unknown'})`, code);
  }
}

/** Resolves to a request's result, or to its trouble. Any other error is a fault in egam, and ends the thread. */
export function outcomeOf<T>(request: Promise<T>): Promise<T | Trouble> {
  return request.catch((error: unknown) => {
    if (error instanceof Trouble) return error;
    throw error;
  });
}
