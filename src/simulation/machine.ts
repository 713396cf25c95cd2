import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Alarm } from '../autofill/alarms/alarm.js';
import { detectorAlarms } from '../autofill/alarms/detectors.js';
import { cardAlarms } from '../autofill/alarms/plant.js';
import { type ArrayConfig, cardName, type Channel, channelName } from '../autofill/config/array.js';
import type { Setup } from '../autofill/config/settings.js';
import { wiringOf } from '../autofill/config/wiring.js';
import type { Backlog, Controller, Step } from '../autofill/controller.js';
import type { Request } from '../autofill/cycle/requests.js';
import type { CycleState, Database, FillRecord } from '../autofill/cycle/state.js';
import { has, Status } from '../autofill/cycle/status.js';
import type { Plant } from '../autofill/plant/plant.js';
import { Rig } from '../autofill/plant/rig.js';
import { UserError } from '../common/errors.js';
import { MINUTE_MS, SECOND_MS } from '../common/units.js';
import { installConfiguration } from '../engine/configuration.js';
import { writeLastGood } from '../engine/last-good.js';
import { startUp } from '../engine/start-up.js';
import { databaseFrom, databaseRecords } from '../engine/store/batch.js';
import type { BufferedStore } from '../engine/store/buffered-store.js';
import { openStore } from '../engine/store/open.js';
import type { Checker } from './checker/checker.js';
import { type Observation, Violation } from './checker/observation.js';
import type { Disk } from './disk.js';
import { ModbusBench } from './modbus-bench.js';
import type { SiteFile } from './site-file.js';

const IDLE_STEP_MS = 20 * MINUTE_MS;
/** How many steps are taken as one while detectors fill and nothing else is going on. */
const MID_FILL_STRIDE = 4;

export interface MachineParts {
  setup: Setup;
  plant: Plant;
  disk: Disk;
  siteFile: SiteFile;
  checker: Checker;
  cycle?: Step;
}

/** The computer that runs the fills: the controller and the store on a virtual clock, with a mains switch. */
export class Machine {
  /** How far the machine's clock is ahead of the true time. */
  clockErrorMs = 0;
  /** When set, the power fails after the next step that has something to store, and before it is stored. */
  onPowerCut: (() => void) | undefined;
  readonly trail = createHash('sha256');
  steps = 0;
  modbusSteps = 0;
  /** Whether the next start puts the real Modbus driver between the controller and the plant. */
  startsOnModbus = false;
  /** The step while a purge, a closure delay or the confirming of liquid is going on. */
  busyStepMs = SECOND_MS;
  private rig: Rig | undefined;
  private store: BufferedStore | undefined;
  private bench: ModbusBench | undefined;

  constructor(
    private readonly parts: MachineParts,
    public trueMs: number,
  ) {}

  /** Undefined while the power is off. */
  get shown(): CycleState | undefined {
    return this.rig?.controller.state;
  }

  get onModbus(): boolean {
    return this.bench !== undefined;
  }

  /** Opens the store from its file, and has the checker look at all that is in it. */
  load(): BufferedStore {
    const { disk, checker } = this.parts;
    const { store, repairs } = openStore(disk.directory, { durable: false });
    const loaded = databaseFrom(store.records);
    this.store = store;
    if (repairs.length > 0 || (this.steps > 0 && !loaded)) {
      throw new Violation('kept', `the store did not come back whole: ${repairs.join('; ') || 'it is empty'}`);
    }
    if (loaded) checker.seeLoaded(loaded);
    this.audit();
    return store;
  }

  /** Starts as the engine does, from the store and the site file. */
  async powerOn(): Promise<void> {
    const { setup, disk, siteFile } = this.parts;
    const store = this.load();
    if (this.steps === 0) {
      installConfiguration(store, setup.settings, undefined, { array: setup.array, restored: false }, this.trueMs);
      writeLastGood(disk.directory, { site: siteFile.text, records: {} });
    }
    const { site, problems, database } = startUp(disk.directory, store);
    if (!isDeepStrictEqual(site.settings, setup.settings))
      throw new Violation('guards', `a start took other settings than the last that worked: ${problems.join('; ')}`);
    if (siteFile.spoilt !== problems.length > 0)
      throw new Violation('guards', `a start found ${problems.join('; ') || 'no error in a spoilt site file'}`);
    await this.startController(database);
  }

  /** Nothing is stopped or saved: the coils drop, and all that was only in memory is gone. */
  powerOff(): void {
    const { setup, plant, checker } = this.parts;
    if (this.store?.trouble !== undefined) checker.forgetSinceMark();
    this.store?.close();
    this.bench?.close();
    this.rig = this.store = this.onPowerCut = this.bench = undefined;
    for (const wire of wiringOf(setup)) plant.setCoil(wire, false);
  }

  /** Moves time on by at most `mostMs`. */
  async step(mostMs: number): Promise<void> {
    const { rig } = this;
    if (!rig) {
      const stepMs = Math.min(mostMs, IDLE_STEP_MS);
      this.parts.plant.advance(stepMs / SECOND_MS);
      this.trueMs += stepMs;
      return;
    }
    this.markIfAtRisk();
    rig.busyStepMs = this.busyStepMs * (onlyFilling(rig.controller.state) ? MID_FILL_STRIDE : 1);
    this.trueMs += rig.advancePlant(mostMs);
    if (this.bench) await this.tick(rig);
    else this.tickAtOnce(rig);
  }

  /** Returns whether there was power to take the command. */
  async ask(request: Request): Promise<boolean> {
    const { rig } = this;
    if (!rig) return false;
    this.markIfAtRisk();
    await this.tick(rig, request);
    return true;
  }

  async setClockError(errorMs: number): Promise<void> {
    const { rig } = this;
    this.clockErrorMs = errorMs;
    if (!rig) return;
    this.markIfAtRisk();
    rig.time = { ...rig.time, wallMs: this.trueMs + errorMs };
    await this.tick(rig);
  }

  /** What DGEN NOW does. Returns false where the command would be refused. */
  async dgen(source: ArrayConfig): Promise<boolean> {
    const { rig, store, onPowerCut } = this;
    const { setup, disk, checker } = this.parts;
    if (!rig || !store || onPowerCut || disk.full || store.trouble !== undefined || rig.controller.state.manual)
      return false;
    const { controller, time } = rig;
    await controller.stop(time, 'stopped by DGEN');
    this.bench?.close();
    const { state, backlog } = controller.report();
    store.write({ records: databaseRecords(backlog ?? {}), fills: backlog?.fills ?? [] });
    const database = installConfiguration(
      store,
      setup.settings,
      state,
      { array: source, restored: false },
      time.wallMs,
    );
    checker.seeSource(source, { wallMs: time.wallMs, trueMs: this.trueMs });
    await this.startController(database, backlog?.fills);
    return true;
  }

  restartModule(card: number): void {
    this.bench?.restartModule(card);
  }

  /** Switches an output on behind the Modbus driver's back. */
  async strayOutput(output: Channel): Promise<void> {
    const { bench, parts } = this;
    await bench?.settle();
    if (!bench || parts.plant.coil(output) || parts.plant.cardStatus(output.card) !== 'OK') return;
    parts.plant.setCoil(output, true);
    await bench.settle();
    if (parts.plant.coil(output) || bench.io.takeStrayOutputs().length !== 1)
      throw new Violation('guards', `output ${channelName(output)} came on by itself, and was not shut and reported`);
  }

  /** What the engine does every few seconds while it stands alone. */
  rejoin(): void {
    const { store } = this;
    if (store?.trouble === undefined || store.rejoin() || this.parts.disk.full) return;
    throw new Violation('kept', `the store was not rejoined when there was room again: ${store.trouble}`);
  }

  /** Reads the history back from the file, if all of it should be there. */
  audit(): void {
    const { store } = this;
    if (!store?.sqlite || store.trouble !== undefined) return;
    this.parts.checker.audit(store.sqlite.fills({ traces: false }).reverse());
    this.parts.disk.keepLastFills();
  }

  private async startController(saved: Database, aborted: readonly FillRecord[] = []): Promise<void> {
    const { setup, plant, cycle } = this.parts;
    this.bench = this.startsOnModbus ? new ModbusBench(setup, plant) : undefined;
    await this.bench?.start();
    const time = { wallMs: this.trueMs + this.clockErrorMs, monoMs: 0 };
    this.markIfAtRisk();
    this.rig = new Rig(setup.settings, saved, plant, time, { idleStepMs: IDLE_STEP_MS, cycle, io: this.bench?.io });
    await this.bench?.settle();
    this.settle(this.rig, { aborted });
  }

  /** The Modbus driver reads the plant before the controller's step, and writes to it afterwards. */
  private async tick(rig: Rig, request?: Request): Promise<void> {
    const { bench } = this;
    await bench?.settle();
    const [reply] = rig.controller.tick(rig.time, request && [request]);
    await bench?.settle();
    if (bench) this.modbusSteps++;
    const [unarmed] = bench?.unarmed() ?? [];
    if (unarmed !== undefined) throw new Violation('guards', `card ${cardName(unarmed)} has had no watchdog for 30 s`);
    if (request) this.trail.update(JSON.stringify([request, reply]));
    this.settle(rig, undefined, request && reply && { request, reply });
  }

  /** Nearly every step is this one, and it needs no promises. */
  private tickAtOnce(rig: Rig): void {
    rig.controller.tick(rig.time);
    this.settle(rig);
  }

  private markIfAtRisk(): void {
    if ((this.onPowerCut || this.parts.disk.full) && this.store?.trouble === undefined) this.parts.checker.mark();
  }

  /** Shows the step to the checker, and stores it as the engine does. */
  private settle({ controller }: Rig, boot?: { aborted: readonly FillRecord[] }, order?: Observation['order']): void {
    const { store, onPowerCut } = this;
    const backlog = controller.hasBacklog ? controller.report().backlog : null;
    let alarms: Alarm[] | undefined;
    this.steps++;
    this.parts.checker.see({
      trueMs: this.trueMs,
      wallMs: this.trueMs + this.clockErrorMs,
      booted: boot !== undefined,
      order,
      records: boot ? [...boot.aborted, ...(backlog?.fills ?? [])] : (backlog?.fills ?? []),
      shown: controller.state,
      alarms: () => (alarms ??= this.alarmsOf(controller)),
    });
    if (!backlog || !store) return;
    this.leaveTrail(backlog);
    if (onPowerCut) {
      this.parts.checker.forgetSinceMark();
      this.powerOff();
      onPowerCut();
      return;
    }
    const wasWritable = store.trouble === undefined;
    store.write({ records: databaseRecords(backlog), fills: backlog.fills });
    if (wasWritable && store.trouble !== undefined && !this.parts.disk.full) {
      throw new UserError(`Cannot write the simulation's store in ${this.parts.disk.directory}: ${store.trouble}`);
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
