import { createHash } from 'node:crypto';
import type { Alarm } from '../../autofill/alarms/alarm.js';
import { detectorAlarms } from '../../autofill/alarms/detectors.js';
import { cardAlarms } from '../../autofill/alarms/plant.js';
import type { Setup } from '../../autofill/config/settings.js';
import { wiringOf } from '../../autofill/config/wiring.js';
import type { Backlog, Controller, Step } from '../../autofill/controller.js';
import type { Request } from '../../autofill/cycle/requests.js';
import { type CycleState, type Database, newDatabase } from '../../autofill/cycle/state.js';
import { has, Status } from '../../autofill/cycle/status.js';
import type { Plant } from '../../autofill/plant/plant.js';
import { Rig } from '../../autofill/plant/rig.js';
import { UserError } from '../../common/errors.js';
import { MINUTE_MS, SECOND_MS } from '../../common/units.js';
import { databaseFrom, databaseRecords } from '../store/batch.js';
import type { Keeper } from '../store/keeper.js';
import { openStore } from '../store/open.js';
import type { Checker } from './checker/checker.js';
import { type Sight, Violation } from './checker/sight.js';
import type { Disk } from './disk.js';

const IDLE_STEP_MS = 20 * MINUTE_MS;
/** How many steps are taken as one while detectors fill and nothing else is going on. */
const MID_FILL_STRIDE = 4;

export interface MachineParts {
  setup: Setup;
  plant: Plant;
  disk: Disk;
  checker: Checker;
  cycle?: Step;
}

/** The computer that runs the fills: the controller and the store on a virtual clock, with a mains switch. */
export class Machine {
  /** How far the machine's clock is ahead of the true time. */
  clockErrorMs = 0;
  /** When set, the power fails after the next step that has something to store, and before it is stored. */
  doom: (() => void) | undefined;
  readonly trail = createHash('sha256');
  steps = 0;
  /** The step while a purge, a closure delay or the confirming of liquid is going on. */
  busyStepMs = SECOND_MS;
  private rig: Rig | undefined;
  private keeper: Keeper | undefined;

  constructor(
    private readonly parts: MachineParts,
    public trueMs: number,
  ) {}

  /** Undefined while the power is off. */
  get shown(): CycleState | undefined {
    return this.rig?.controller.state;
  }

  /** Opens the store from its file, and has the checker look at all that is in it. */
  load(): Database | undefined {
    const { disk, checker } = this.parts;
    const { keeper, repairs } = openStore(disk.directory, { durable: false });
    const loaded = databaseFrom(keeper.records);
    this.keeper = keeper;
    if (repairs.length > 0 || (this.steps > 0 && !loaded)) {
      throw new Violation('kept', `the store did not come back whole: ${repairs.join('; ') || 'it is empty'}`);
    }
    if (loaded) checker.seeLoaded(loaded);
    this.audit();
    return loaded;
  }

  powerOn(): void {
    const { setup, plant, cycle } = this.parts;
    const saved = this.load() ?? newDatabase(setup.array);
    const time = { wallMs: this.trueMs + this.clockErrorMs, monoMs: 0 };
    this.markIfAtRisk();
    this.rig = new Rig(setup.settings, saved, plant, time, { idleStepMs: IDLE_STEP_MS, cycle });
    this.settle(this.rig, true);
  }

  /** Nothing is stopped or saved: the coils drop, and all that was only in memory is gone. */
  powerOff(): void {
    const { setup, plant, checker } = this.parts;
    if (this.keeper?.trouble !== undefined) checker.forgetSinceMark();
    this.keeper?.close();
    this.rig = this.keeper = this.doom = undefined;
    for (const wire of wiringOf(setup)) plant.setCoil(wire, false);
  }

  /** Moves time on by at most `mostMs`. */
  step(mostMs: number): void {
    const { rig } = this;
    if (!rig) {
      const stepMs = Math.min(mostMs, IDLE_STEP_MS);
      this.parts.plant.advance(stepMs / SECOND_MS);
      this.trueMs += stepMs;
      return;
    }
    this.markIfAtRisk();
    rig.busyStepMs = this.busyStepMs * (onlyFilling(rig.controller.state) ? MID_FILL_STRIDE : 1);
    this.trueMs += rig.step(mostMs);
    this.settle(rig);
  }

  /** Returns whether there was power to take the command. */
  ask(request: Request): boolean {
    const { rig } = this;
    if (!rig) return false;
    this.markIfAtRisk();
    const [reply] = rig.controller.tick(rig.time, [request]);
    this.trail.update(JSON.stringify([request, reply]));
    this.settle(rig, false, reply && { request, reply });
    return true;
  }

  setClockError(errorMs: number): void {
    const { rig } = this;
    this.clockErrorMs = errorMs;
    if (!rig) return;
    this.markIfAtRisk();
    rig.time = { ...rig.time, wallMs: this.trueMs + errorMs };
    rig.controller.tick(rig.time);
    this.settle(rig);
  }

  /** What the engine does every few seconds while it stands alone. */
  rejoin(): void {
    const { keeper } = this;
    if (keeper?.trouble === undefined || keeper.rejoin() || this.parts.disk.full) return;
    throw new Violation('kept', `the store was not rejoined when there was room again: ${keeper.trouble}`);
  }

  /** Reads the history back from the file, if all of it should be there. */
  audit(): void {
    const { keeper } = this;
    if (!keeper?.store || keeper.trouble !== undefined) return;
    this.parts.checker.audit(keeper.store.fills({ traces: false }).reverse());
    this.parts.disk.keepLastFills();
  }

  private markIfAtRisk(): void {
    if ((this.doom || this.parts.disk.full) && this.keeper?.trouble === undefined) this.parts.checker.mark();
  }

  /** Shows the step to the checker, and stores it as the engine does. */
  private settle({ controller }: Rig, booted = false, order?: Sight['order']): void {
    const { keeper, doom } = this;
    const backlog = controller.hasBacklog ? controller.report().backlog : null;
    let alarms: Alarm[] | undefined;
    this.steps++;
    this.parts.checker.see({
      trueMs: this.trueMs,
      wallMs: this.trueMs + this.clockErrorMs,
      booted,
      order,
      records: backlog?.fills ?? [],
      shown: controller.state,
      alarms: () => (alarms ??= this.alarmsOf(controller)),
    });
    if (!backlog || !keeper) return;
    this.leaveTrail(backlog);
    if (doom) {
      this.parts.checker.forgetSinceMark();
      this.powerOff();
      doom();
      return;
    }
    const wasWritable = keeper.trouble === undefined;
    keeper.write({ records: databaseRecords(backlog), fills: backlog.fills });
    if (wasWritable && keeper.trouble !== undefined && !this.parts.disk.full) {
      throw new UserError(`Cannot write the simulation's store in ${this.parts.disk.directory}: ${keeper.trouble}`);
    }
  }

  private alarmsOf(controller: Controller): Alarm[] {
    const { state, cards } = controller.report();
    return [...detectorAlarms(this.parts.setup.settings, state), ...cardAlarms(cards, new Set())];
  }

  private leaveTrail({ detectors = [], manifolds = [], fills }: Backlog): void {
    const changes = [
      ...detectors.map(({ config, status, mv }) => `${config.position} ${status} ${mv ?? ''}`),
      ...manifolds.map(({ index, status }) => `${index} ${status}`),
      ...fills.map(({ startAtMs, durationS, status }) => `${startAtMs} ${durationS} ${status}`),
    ];
    this.trail.update(`${this.trueMs} ${changes.join()}\n`);
  }
}

function onlyFilling({ detectors, manifolds }: CycleState): boolean {
  return (
    manifolds.every((manifold) => !has(manifold, Status.PURGING)) &&
    detectors.every((detector) => detector.liquidSinceMonoMs === null && !has(detector, Status.CLOSING))
  );
}
