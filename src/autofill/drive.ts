import type { Timers } from '../common/timers.js';
import { SECOND_MS } from '../common/units.js';
import type { FillSettings } from './config/settings.js';
import { Controller } from './controller.js';
import { arrayOf, type Database, type Time } from './cycle/state.js';
import type { ModbusPlan } from './io/modbus/plan.js';
import { type Fault, sameFault } from './plant/faults.js';
import { newPlantState, Plant, type PlantState } from './plant/plant.js';
import { Rig } from './plant/rig.js';

export interface Simulation {
  /** Simulated seconds per real one. */
  speed: number;
  wallMs: number;
  /** Absent before the first start. */
  plant?: PlantState;
}

export type IoPlan = { driver: 'simulator'; simulation: Simulation } | (ModbusPlan & { simulation?: never });

export type SimRequest =
  { to: 'plant'; inject: Fault } | { to: 'plant'; mend: Fault[] } | { to: 'plant'; speed: number };

/** A controller with its driver and its clock. */
export interface Drive {
  controller: Controller;
  now: () => Time;
  /** Brings the controller up to the present. */
  tick: () => void;
  simulation?: { current: () => Simulation; obey: (request: SimRequest) => void };
}

/** After the process has been suspended, the simulation does not try to catch up. */
const MAX_TICK_MS = 2 * SECOND_MS;

export function openDrive(settings: FillSettings, saved: Database, io: IoPlan, timers: Timers): Promise<Drive> {
  if (io.driver === 'modbus') return modbusDrive(settings, saved, io, timers);
  return Promise.resolve(simulatedDrive(settings, saved, io.simulation, timers));
}

async function modbusDrive(settings: FillSettings, saved: Database, plan: ModbusPlan, timers: Timers): Promise<Drive> {
  // All of the driver loads here, so that the thread never needs the disk again.
  const { ModbusIo } = await import('./io/modbus/driver.js');
  const io = new ModbusIo({ array: arrayOf(saved), settings }, plan, timers);
  await io.start();
  const now = (): Time => ({ wallMs: Date.now(), monoMs: timers.nowMs() });
  const controller = new Controller(settings, saved, io, now());
  controller.tick(now());
  return { controller, now, tick: () => void controller.tick(now()) };
}

function simulatedDrive(settings: FillSettings, saved: Database, start: Simulation, timers: Timers): Drive {
  const setup = { array: arrayOf(saved), settings };
  const plant = new Plant(setup, start.plant ?? newPlantState(setup, 1));
  const rig = new Rig(settings, saved, plant, { wallMs: start.wallMs, monoMs: 0 });
  let { speed } = start;
  let tickedMs = timers.nowMs();
  return {
    controller: rig.controller,
    now: () => rig.time,
    tick() {
      const elapsedMs = Math.floor(timers.nowMs() - tickedMs);
      tickedMs += elapsedMs;
      rig.advance(Math.min(elapsedMs, MAX_TICK_MS) * speed);
    },
    simulation: {
      current: () => ({ speed, wallMs: rig.time.wallMs, plant: plant.state }),
      obey(request) {
        if ('inject' in request) plant.inject(request.inject);
        else if ('speed' in request) speed = request.speed;
        else plant.mend((fault) => request.mend.some((mended) => sameFault(fault, mended)));
      },
    },
  };
}
