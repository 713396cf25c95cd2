import type { IServiceVector } from 'modbus-serial';
import { clamp } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { cardName } from '../config/array.js';
import type { Setup } from '../config/settings.js';
import { layOut, type Point, type Table } from '../io/modbus/layout.js';
import { moduleName, type TcpLink, type Watchdog } from '../io/modbus/plan.js';
import { channelsToHold, type ServedPlan } from './loopback-plan.js';
import type { Plant } from './plant.js';

const EXCEPTION = { illegalAddress: 2, deviceFailure: 4 };

interface Dog {
  plan: Watchdog;
  registers: Map<number, number>;
  /** Undefined until it is armed, and again once it has bitten. */
  fedMs: number | undefined;
}

function refuse(code: number): never {
  throw Object.assign(new Error(`exception ${code}`), { modbusErrorCode: code });
}

/** The plant as Modbus modules show it: addresses, exceptions, silence and watchdogs. */
export class ServedModules {
  private readonly points = new Map<string, Point>();
  private readonly dogs = new Map<string, Dog>();
  private readonly modules: Set<string>;

  constructor(
    private readonly plant: Plant,
    setup: Setup,
    plan: ServedPlan,
    private readonly nowMs: () => number,
  ) {
    const { points, misfits } = layOut(setup, plan.cards);
    const [misfit] = misfits;
    if (misfit) throw new UserError(`Cannot serve card ${cardName(misfit.wire.card)}: ${misfit.detail}`);
    for (const point of [...points.flatMap(sparesUpTo), ...points]) {
      this.points.set(`${moduleName(point.card)} ${point.table} ${point.address}`, point);
    }
    this.modules = new Set(plan.cards.map(moduleName));
    for (const watchdog of plan.watchdogs) {
      const { setup: writes, feed } = watchdog;
      const registers = new Map([...writes, ...(feed ? [feed] : [])].map(({ register }) => [register, 0]));
      this.dogs.set(moduleName(watchdog), { plan: watchdog, registers, fedMs: undefined });
    }
  }

  vector(link: TcpLink): IServiceVector {
    const { plant } = this;
    const at = <T>(table: Table, address: number, unit: number, use: (point: Point) => T): Promise<T> =>
      this.onModule(moduleName({ link, unit }), (module) => {
        const point = this.points.get(`${module} ${table} ${address}`) ?? refuse(EXCEPTION.illegalAddress);
        const status = plant.cardStatus(point.card.address);
        if (status === 'FAILED') refuse(EXCEPTION.deviceFailure);
        return status === 'OK' ? [use(point)] : [];
      });
    const onRegister = <T>(register: number, unit: number, use: (dog: Dog) => T): Promise<T> =>
      this.onModule(moduleName({ link, unit }), (module) => {
        const dog = this.dogs.get(module);
        return dog?.registers.has(register) ? [use(dog)] : refuse(EXCEPTION.illegalAddress);
      });
    return {
      getInputRegister: (address: number, unit: number) =>
        at('registers', address, unit, (point) => this.register(point)),
      getDiscreteInput: (address: number, unit: number) =>
        at('inputs', address, unit, ({ wire }) => plant.contact(wire)),
      getCoil: (address: number, unit: number) => at('coils', address, unit, ({ wire }) => plant.coil(wire)),
      setCoil: (address: number, on: boolean, unit: number) =>
        at('coils', address, unit, ({ wire }) => plant.setCoil(wire, on)),
      getHoldingRegister: (register: number, unit: number) =>
        onRegister(register, unit, (dog) => dog.registers.get(register) ?? 0),
      setRegister: (register: number, value: number, unit: number) =>
        onRegister(register, unit, (dog) => this.store(dog, register, value)),
    };
  }

  watch(): string[] {
    const bitten = [...this.dogs].filter(([, { plan, fedMs }]) => this.nowMs() - (fedMs ?? Infinity) > plan.timeoutMs);
    return bitten.map(([module, dog]) => {
      dog.fedMs = undefined;
      for (const { card, table, wire } of this.points.values()) {
        if (table === 'coils' && moduleName(card) === module) this.plant.setCoil(wire, false);
      }
      return `watchdog: ${module} was not fed, and dropped its outputs`;
    });
  }

  /** `answer` gives its one result, or none for silence. */
  private async onModule<T>(module: string, answer: (module: string) => [T] | []): Promise<T> {
    const cut = this.plant.state.faults.some(({ kind }) => kind === 'LINK');
    const results = this.modules.has(module) && !cut ? answer(module) : [];
    if (results.length === 0) return new Promise<never>(() => undefined);
    const dog = this.dogs.get(module);
    if (dog?.fedMs !== undefined && !dog.plan.feed) dog.fedMs = this.nowMs();
    return results[0];
  }

  private store(dog: Dog, register: number, value: number): void {
    const { feed } = dog.plan;
    const mustChange = feed !== undefined && (feed.values === 'counter' || new Set(feed.values).size > 1);
    const feeds = register === feed?.register && !(mustChange && value === dog.registers.get(register));
    if (feeds || dog.fedMs === undefined) dog.fedMs = this.nowMs();
    dog.registers.set(register, value);
  }

  private register({ wire, card }: Point): number {
    return clamp(Math.round((this.plant.millivolts(wire) - card.offset) / card.scale), -0x8000, 0x7fff) & 0xffff;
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
