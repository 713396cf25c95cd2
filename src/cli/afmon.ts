import { setTimeout as pause } from 'node:timers/promises';
import { isFault, type SystemState } from '../autofill/alarms/alarm.js';
import { describePositions } from '../autofill/positions.js';
import { serviceText } from '../autofill/service-text.js';
import { describeError } from '../common/errors.js';
import { printable } from '../common/words.js';
import { isoIn, machineZone } from '../common/zone.js';
import { alarmLine } from '../engine/alarm-board.js';
import { findWorkDirectory } from '../engine/site/paths.js';
import type { Overview } from '../engine/status/autofill-types.js';
import { EngineClient } from './engine-client.js';
import { outputEnded, print, printError, printJson } from './output.js';
import type { ToolOptions } from './tools.js';

const POLL_MS = 250;
/** An engine that hangs must not hang its monitor. */
const ANSWER_WITHIN_MS = 8000;
/** The exit statuses of a Nagios plug-in, in order. */
const LEVELS = ['OK', 'WARNING', 'CRITICAL', 'UNKNOWN'] as const;

interface Observation {
  time: string;
  state: SystemState;
  level: (typeof LEVELS)[number];
  filling: number[];
  /** Null, like `simulated`, while no engine answers. */
  avoided: number | null;
  simulated: boolean | null;
  alarms: string[];
}

async function look(work: string): Promise<Observation> {
  let client: EngineClient | undefined;
  try {
    client = await EngineClient.connect(work, ANSWER_WITHIN_MS);
    const { time, state, manifolds, alarms, avoided, simulated } = (await client.run('SHOW')).result as Overview;
    const filling = manifolds
      .flatMap(({ detectors }) => detectors)
      .filter(({ flags }) => flags.includes('FILLING') || flags.includes('PURGING'));
    const level = alarms.some(isFault) ? 'CRITICAL' : state === 'OK' || state === 'FILLING' ? 'OK' : 'WARNING';
    return {
      time,
      state,
      level,
      filling: filling.map(({ position }) => position),
      avoided,
      simulated,
      alarms: alarms.map(alarmLine),
    };
  } catch (error) {
    // With no engine nothing is being filled, which is as bad as it gets.
    return {
      time: isoIn(machineZone(), Date.now()),
      state: 'DOWN',
      level: 'CRITICAL',
      filling: [],
      avoided: null,
      simulated: null,
      alarms: [describeError(error)],
    };
  } finally {
    client?.close();
  }
}

function summary({ state, filling, avoided, simulated, alarms }: Observation): string {
  const service = avoided === null ? [] : [serviceText(avoided, simulated === true)];
  // To a monitoring system, a bar begins the performance data.
  return printable(
    [state, ...(filling.length > 0 ? [`filling ${describePositions(filling)}`] : []), ...alarms, ...service].join('; '),
  ).replaceAll('|', '/');
}

async function checkOnce({ work, json }: ToolOptions): Promise<void> {
  try {
    const observation = await look(findWorkDirectory(work));
    if (json) printJson({ ok: true, result: observation });
    else print(`AUTOFILL ${observation.level} - ${summary(observation)}`);
    process.exitCode = LEVELS.indexOf(observation.level);
  } catch (error) {
    if (json) printJson({ ok: false, error: describeError(error) });
    else print(`AUTOFILL UNKNOWN - ${printable(describeError(error))}`);
    printError(describeError(error));
    process.exitCode = LEVELS.indexOf('UNKNOWN');
  }
}

/** Prints a line for each change, through restarts of the engine, until it is interrupted or its reader leaves. */
export async function afmon(options: ToolOptions & { once?: boolean }): Promise<void> {
  if (options.once) return checkOnce(options);
  const directory = findWorkDirectory(options.work);
  let shown = '';
  while (!outputEnded.aborted) {
    const observation = await look(directory);
    if (summary(observation) !== shown) {
      shown = summary(observation);
      if (options.json) printJson({ ok: true, result: observation });
      else print(`${observation.time} ${shown}`);
    }
    await pause(POLL_MS);
  }
}
