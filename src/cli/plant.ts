import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { compileSource } from '../autofill/config/compile.js';
import type { Setup } from '../autofill/config/settings.js';
import { describeFault, parseFault } from '../autofill/plant/fault-text.js';
import { type Fault, type FaultKind, FAULTS, sameFault } from '../autofill/plant/faults.js';
import { ioTableLines, LOOPBACK, madeUpPlan, onLoopback } from '../autofill/plant/loopback-plan.js';
import { newPlantState, Plant } from '../autofill/plant/plant.js';
import { freePort, servePlant } from '../autofill/plant/server.js';
import { UserError } from '../common/errors.js';
import { every, realTimers } from '../common/timers.js';
import { SECOND_MS } from '../common/units.js';
import { listed, printable } from '../common/words.js';
import { findWorkDirectory } from '../engine/site/paths.js';
import { readSite } from '../engine/site/site.js';
import { untilStopSignal } from './lifetime.js';
import { print, printError } from './output.js';
import { asUsage } from './usage-error.js';

export interface PlantOptions {
  work?: string;
  /** 0 lets the system pick one. */
  port?: number;
  speed?: number;
  fault?: string[];
}

const USUAL_PORT = 5020;
const TICK_MS = 10;

/** `egam plant`: the simulated plant of a site, behind Modbus TCP on loopback. */
export async function plant({ work, port: given, speed = 1, fault = [] }: PlantOptions): Promise<void> {
  const told = untilStopSignal();
  const { source, settings, io } = readSite(findWorkDirectory(work));
  const setup = { array: compileSource(source, { settings }), settings };
  const simulated = new Plant(setup, newPlantState(setup, 1));
  for (const text of fault) simulated.inject(asUsage(() => faultFrom(wordsOf(text), setup)));

  const port = given === 0 ? await freePort() : given;
  const plan = io.driver === 'modbus' ? onLoopback(io, port) : madeUpPlan(setup, port ?? USUAL_PORT);
  const server = await servePlant(simulated, setup, plan, realTimers.nowMs);
  const stopTime = runClock(simulated, speed, () => server.watch().forEach(print));
  const stopReading = readLines((line) => obey(wordsOf(line), simulated, setup));
  if (io.driver !== 'modbus') {
    print('# To run the site against this plant, put these tables in site.toml in place of [io].');
    [...ioTableLines(plan, port ?? USUAL_PORT), ''].forEach(print);
  }
  const places = server.ports.map((each) => `${LOOPBACK}:${each}`);
  print(`ready: the simulated plant of ${printable(setup.array.name)} is on ${listed(places, 'and')}`);

  const ending = await told;
  stopReading();
  stopTime();
  await server.close();
  if (ending.failed) throw new UserError(ending.reason);
}

function runClock(simulated: Plant, speed: number, onTick: () => void): () => void {
  let tickedMs = realTimers.nowMs();
  return every(realTimers, TICK_MS, () => {
    // After the process has been suspended, the plant does not try to catch up.
    const elapsedMs = Math.min(realTimers.nowMs() - tickedMs, SECOND_MS);
    tickedMs = realTimers.nowMs();
    for (let leftS = (speed * elapsedMs) / SECOND_MS; leftS > 0; leftS--) simulated.advance(Math.min(leftS, 1));
    onTick();
  });
}

function readLines(receive: (line: string) => void): () => void {
  if (process.stdin.isTTY && inBackground()) return () => undefined;
  const lines = createInterface({ input: process.stdin, terminal: false });
  lines.on('line', receive).on('error', () => undefined);
  return () => {
    lines.close();
    process.stdin.destroy();
  };
}

/** A background job that read its terminal would be suspended, which would look like a dead plant. */
function inBackground(): boolean {
  if (process.platform !== 'linux') return false;
  const [, , group, , , foregroundGroup] = readFileSync('/proc/self/stat', 'utf8')
    .replace(/^.*\) /s, '')
    .split(' ');
  return group !== foregroundGroup;
}

function wordsOf(text: string): string[] {
  return text.toUpperCase().split(/\s+/).filter(Boolean);
}

function faultFrom([kind = '', target, ...more]: string[], setup: Setup): Fault {
  if (!Object.hasOwn(FAULTS, kind))
    throw new UserError(`"${kind}" is not a fault. The faults are ${Object.keys(FAULTS).join(' ')}`);
  if (more.length > 0) throw new UserError('Give one fault at a time, such as "ICE 12"');
  return parseFault(kind as FaultKind, target, setup);
}

/** `ICE 12`, `MEND ICE 12`, or `MEND` for every fault. */
function obey(words: string[], simulated: Plant, setup: Setup): void {
  if (words.length === 0) return;
  try {
    if (words[0] === 'MEND') {
      const only = words.length > 1 ? faultFrom(words.slice(1), setup) : undefined;
      simulated.mend((fault) => !only || sameFault(fault, only));
    } else {
      simulated.inject(faultFrom(words, setup));
    }
    print(`faults: ${simulated.state.faults.map(describeFault).join(', ') || 'none'}`);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    printError(error.message);
  }
}
