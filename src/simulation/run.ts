import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { Setup } from '../autofill/config/settings.js';
import type { Step } from '../autofill/controller.js';
import { newPlantState, Plant } from '../autofill/plant/plant.js';
import { clamp } from '../common/collections.js';
import { attempt } from '../common/errors.js';
import { DAY_MS } from '../common/units.js';
import { Calendar } from './checker/calendar.js';
import { Checker, type FillCounts } from './checker/checker.js';
import { type Rule, Violation } from './checker/observation.js';
import { Disk } from './disk.js';
import { type FaultCounts, FaultInjector, NO_FAULTS } from './fault-injector.js';
import { Machine } from './machine.js';
import { RandomChoices } from './random-choices.js';
import { SiteFile } from './site-file.js';

const FIRST_YEAR_MS = Date.UTC(2027, 0, 1);
const START_MINUTE = 5 * 60;
const AUDIT_EVERY_DAYS = 7;
/** Long steps make a year quick, and days of short ones show what they would pass over. */
const FINE_DAYS = { share: 1 / 50, finer: 10 };

export interface ProofOptions {
  setup: Setup;
  days: number;
  seed: number;
  faults: boolean;
  /** By default, 05:00 on a day that the seed picks. */
  startMs?: number;
  /** A fill cycle to try in place of the real one. */
  cycle?: Step;
  signal?: AbortSignal;
}

export interface ProofResult extends FillCounts, FaultCounts {
  startMs: number;
  steps: number;
  /** Those of the steps that went through the real Modbus driver. */
  modbusSteps: number;
  /** The run ends at the first. `atMs` is true time. */
  violation: { rule: Rule; seen: string; atMs: number } | null;
  digest: string;
}

/** Runs the controller and the store against a simulated plant and the checker, in a directory that it then removes. */
export async function prove(options: ProofOptions): Promise<ProofResult> {
  const directory = attempt('make a directory for the simulation', () => mkdtempSync(join(tmpdir(), 'egam-simulate-')));
  try {
    return await proveOn(new Disk(directory), options);
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}

async function proveOn(disk: Disk, options: ProofOptions): Promise<ProofResult> {
  const { setup, days, seed, faults, cycle, signal } = options;
  const random = new RandomChoices(seed);
  const dayMs = FIRST_YEAR_MS + random.whole(0, 364) * DAY_MS;
  const startMs = options.startMs ?? new Calendar(setup.settings.timezone).next([START_MINUTE], dayMs) ?? dayMs;
  const plant = new Plant(setup, newPlantState(setup, random.whole(0, 2 ** 31 - 1)));
  const checker = new Checker(setup, plant);
  const siteFile = new SiteFile(disk.directory, setup.settings);
  const machine = new Machine({ setup, plant, disk, siteFile, checker, cycle }, startMs);
  const injector = faults ? new FaultInjector(random, machine, { setup, plant, disk, siteFile }) : undefined;
  let violation: ProofResult['violation'] = null;
  try {
    await machine.powerOn();
    const positions = setup.array.detectors.map(({ position }) => position);
    await machine.ask({ to: 'detectors', positions, action: { kind: 'unavoid' } });
    for (let day = 1; day <= days; day++) {
      const endMs = startMs + day * DAY_MS;
      machine.busyStepMs = busyStepMs(setup) / (random.chance(FINE_DAYS.share) ? FINE_DAYS.finer : 1);
      while (machine.trueMs < endMs) await (injector ?? machine).step(endMs - machine.trueMs);
      if (day % AUDIT_EVERY_DAYS === 0) machine.audit();
      await setImmediate();
      signal?.throwIfAborted();
    }
    // Every run ends with a power cut, to show what the store holds.
    disk.free();
    machine.rejoin();
    machine.powerOff();
    machine.load();
  } catch (error) {
    if (!(error instanceof Violation)) throw error;
    violation = { rule: error.rule, seen: error.message, atMs: machine.trueMs };
  } finally {
    machine.powerOff();
  }
  const digest = machine.trail.digest('hex').slice(0, 16);
  const { steps, modbusSteps } = machine;
  return { startMs, steps, modbusSteps, ...checker.counts(), ...(injector?.counts ?? NO_FAULTS), violation, digest };
}

/** Short enough for the plant's quickest pipe and for several readings in a closure delay: 10 s on a real array. */
function busyStepMs({ array: { detectors, manifolds } }: Setup): number {
  const stepS = Math.min(
    ...detectors.flatMap(({ maxFillS, closureDelayS }) => [maxFillS / 30, closureDelayS / 3]),
    ...manifolds.flatMap(({ maxPurgeS, closureDelayS }) => [maxPurgeS / 30, closureDelayS / 3]),
  );
  return 100 * clamp(Math.floor(10 * stepS), 1, 100);
}
