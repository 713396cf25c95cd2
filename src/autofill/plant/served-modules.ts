import type { IServiceVector } from 'modbus-serial';
import { clamp, groupBy } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { cardName } from '../config/array.js';
import type { Table } from '../config/card-kinds.js';
import type { Setup } from '../config/settings.js';
import { layOut, type Point } from '../io/modbus/layout.js';
import { moduleName, type TcpLink, type Watchdog } from '../io/modbus/plan.js';
import { channelsToHold, type ServedPlan } from './loopback-plan.js';
import type { Plant } from './plant.js';

const EXCEPTION = { illegalAddress: 2, deviceFailure: 4 };

/** An exception reply. The library's server looks for this field. */
export class Refusal extends Error {
  constructor(readonly modbusErrorCode: number) {
    super(`exception ${modbusErrorCode}`);
  }
}

/** One unit. Each request returns its result, or undefined for silence, or throws a `Refusal`. */
export class ServedModule {
  private readonly points: Record<Table, Map<number, Point>> = {
    registers: new Map(),
    coils: new Map(),
    inputs: new Map(),
  };
  private readonly registers = new Map<number, number>();
  /** Undefined until the watchdog runs, and again once it has dropped the outputs. */
  private fedMs: number | undefined;

  constructor(
    private readonly plant: Plant,
    private readonly parts: { cards: readonly number[]; points: readonly Point[]; watchdog: Watchdog | undefined },
    private readonly nowMs: () => number,
  ) {
    const { points } = parts;
    for (const point of [...points.flatMap(sparesUpTo), ...points]) this.points[point.table].set(point.address, point);
    this.clearRegisters();
  }

  /** Whether its watchdog is running, and so would drop the outputs if it were left alone. */
  get armed(): boolean {
    return this.fedMs !== undefined;
  }

  read(table: Table, address: number): number | undefined {
    const point = this.reach(table, address);
    if (!point) return undefined;
    const { wire, card } = point;
    if (table !== 'registers') return Number(table === 'coils' ? this.plant.coil(wire) : this.plant.contact(wire));
    return clamp(Math.round((this.plant.millivolts(wire) - card.offset) / card.scale), -0x8000, 0x7fff) & 0xffff;
  }

  writeCoil(address: number, on: boolean): true | undefined {
    const point = this.reach('coils', address);
    if (point) this.plant.setCoil(point.wire, on);
    return point && true;
  }

  readRegister(register: number): number | undefined {
    return this.reachRegister(register) ? this.registers.get(register) : undefined;
  }

  writeRegister(register: number, value: number): true | undefined {
    if (!this.reachRegister(register)) return undefined;
    const feed = this.parts.watchdog?.feed;
    const mustChange = feed !== undefined && (feed.values === 'counter' || new Set(feed.values).size > 1);
    const feeds = register === feed?.register && !(mustChange && value === this.registers.get(register));
    this.registers.set(register, value);
    if (feeds || !this.armed) this.feed();
    return true;
  }

  /** Returns whether the watchdog has just dropped the outputs. */
  watch(): boolean {
    const expired = this.nowMs() - (this.fedMs ?? Infinity) > (this.parts.watchdog?.timeoutMs ?? Infinity);
    if (expired) this.dropOutputs();
    return expired;
  }

  /** As after a dip in its power: the coils drop, and the watchdog's set-up is forgotten. */
  restart(): void {
    this.dropOutputs();
    this.clearRegisters();
  }

  private reach(table: Table, address: number): Point | undefined {
    const point = this.points[table].get(address);
    if (point) return this.answers(this.plant.cardStatus(point.card.address)) ? point : undefined;
    if (this.answers(this.status())) throw new Refusal(EXCEPTION.illegalAddress);
    return undefined;
  }

  private reachRegister(register: number): boolean {
    if (!this.answers(this.status())) return false;
    if (!this.registers.has(register)) throw new Refusal(EXCEPTION.illegalAddress);
    return true;
  }

  /** The module is as well as the best of its cards. */
  private status(): ReturnType<Plant['cardStatus']> {
    const statuses = this.parts.cards.map((card) => this.plant.cardStatus(card));
    return (['OK', 'FAILED'] as const).find((status) => statuses.includes(status)) ?? 'NOT PRESENT';
  }

  private answers(status: ReturnType<Plant['cardStatus']>): boolean {
    if (status === 'FAILED') throw new Refusal(EXCEPTION.deviceFailure);
    if (status === 'OK' && !this.parts.watchdog?.feed) this.feed();
    return status === 'OK';
  }

  /** A watchdog starts only once its set-up is in place. */
  private feed(): void {
    const { watchdog } = this.parts;
    if (!watchdog) return;
    if (!this.armed) {
      const settings = new Map(watchdog.setup.map(({ register, value }) => [register, value]));
      if (watchdog.feed) settings.delete(watchdog.feed.register);
      if ([...settings].some(([register, value]) => this.registers.get(register) !== value)) return;
    }
    this.fedMs = this.nowMs();
  }

  private dropOutputs(): void {
    this.fedMs = undefined;
    for (const { wire } of this.points.coils.values()) this.plant.setCoil(wire, false);
  }

  private clearRegisters(): void {
    const { setup = [], feed } = this.parts.watchdog ?? {};
    for (const { register } of feed ? [...setup, feed] : setup) this.registers.set(register, 0);
  }
}

/** The plant as Modbus modules show it: addresses, exceptions, silence and watchdogs. */
export class ServedModules {
  readonly byName = new Map<string, ServedModule>();

  constructor(plant: Plant, setup: Setup, plan: ServedPlan, nowMs: () => number) {
    const layout = layOut(setup, plan.cards);
    const [misfit] = layout.misfits;
    if (misfit) throw new UserError(`Cannot serve card ${cardName(misfit.wire.card)}: ${misfit.detail}`);
    for (const [name, own] of groupBy(plan.cards, moduleName)) {
      const points = layout.points.filter(({ card }) => own.includes(card));
      const watchdog = plan.watchdogs.find((each) => moduleName(each) === name);
      const cards = own.map(({ address }) => address);
      this.byName.set(name, new ServedModule(plant, { cards, points, watchdog }, nowMs));
    }
  }

  vector(link: TcpLink): IServiceVector {
    const ask = <T>(unit: number, request: (module: ServedModule) => T | undefined): Promise<T> =>
      new Promise((resolve) => {
        const module = this.byName.get(moduleName({ link, unit }));
        const result = module && request(module);
        if (result !== undefined) resolve(result);
      });
    const bit = async (table: Table, address: number, unit: number): Promise<boolean> =>
      (await ask(unit, (module) => module.read(table, address))) === 1;
    return {
      getInputRegister: (address: number, unit: number) => ask(unit, (module) => module.read('registers', address)),
      getDiscreteInput: (address: number, unit: number) => bit('inputs', address, unit),
      getCoil: (address: number, unit: number) => bit('coils', address, unit),
      setCoil: async (address: number, on: boolean, unit: number) => {
        await ask(unit, (module) => module.writeCoil(address, on));
      },
      getHoldingRegister: (register: number, unit: number) => ask(unit, (module) => module.readRegister(register)),
      setRegister: async (register: number, value: number, unit: number) => {
        await ask(unit, (module) => module.writeRegister(register, value));
      },
    };
  }

  watch(): string[] {
    return [...this.byName]
      .filter(([, module]) => module.watch())
      .map(([name]) => `watchdog: ${name} was not fed, and dropped its outputs`);
  }
}

/** Every channel of a point's card up to the end of its bank. */
function sparesUpTo({ wire, card, table }: Point): Point[] {
  const length = channelsToHold(wire.channel);
  return Array.from({ length }, (_, channel) => ({
    wire: { ...wire, channel, use: 'spare' },
    card,
    table,
    address: card.first + channel,
  }));
}
