import { setImmediate as nextTurn } from 'node:timers/promises';
import { haltedEngines } from '../commands/autofill/halted.js';
import { describeError } from '../common/errors.js';
import { printable } from '../common/words.js';
import { alarmLine } from '../engine/alarm-board.js';
import { Engine } from '../engine/engine.js';
import { findWorkDirectory } from '../engine/site/paths.js';
import { untilSignalled } from './lifetime.js';
import { print, printError } from './output.js';
import { HALT_STATUS, markAsService, startedBySystemd } from './service.js';
import { feedServiceWatchdog, noteWatchdogRestart, WATCHDOG_SIGNAL, watchdogTimeoutMs } from './service-watchdog.js';

export async function serve({ work }: { work?: string }): Promise<void> {
  // A hang-up on the terminal that started the engine must never stop the fills.
  process.on('SIGHUP', () => undefined);
  const signals: NodeJS.Signals[] = ['SIGTERM', 'SIGINT', 'SIGQUIT'];
  if (watchdogTimeoutMs() !== undefined) signals.push(WATCHDOG_SIGNAL);
  const told = untilSignalled(signals, (error) => engine.reportError(error));
  const directory = findWorkDirectory(work);
  if (startedBySystemd()) markAsService(directory);
  const engine = new Engine(directory);
  // A start can be slow, and a signal must not wait for it.
  void told.then(({ reason }) => {
    if (reason === WATCHDOG_SIGNAL && !engine.autofill.stopping) noteWatchdogRestart(engine);
    return engine.stop(reason);
  });
  let stopServing: (() => void) | undefined;
  let stopFeeding: (() => void) | undefined;
  let failures: string[];
  try {
    await engine.start();
    if (!engine.autofill.stopping) stopServing = await openAndAnnounce(engine);
    stopFeeding = feedServiceWatchdog(engine);
    failures = await engine.stopped;
  } catch (error) {
    failures = [describeError(error), ...(await engine.stop('the start failed').catch(() => []))];
  }
  stopFeeding?.();
  // Whoever gave HALT gets their answer first.
  await nextTurn();
  stopServing?.();
  if (engine.store.unsaved) printError(engine.store.unsaved);
  if (failures.length > 0) printError(failures.join('; '));
  // Nothing that goes wrong may change the status of a HALT, or a service manager would undo it.
  process.exitCode = haltedEngines.has(engine) ? HALT_STATUS : failures.length > 0 ? 1 : 0;
}

/** The fills are running by now, and go on whatever happens here. */
async function openAndAnnounce(engine: Engine): Promise<(() => void) | undefined> {
  let stopServing: (() => void) | undefined;
  try {
    // The screens load after the valves have been shut, which is the first thing that a start must do.
    const [{ openPorts }, { bootLines }, { asText }] = await Promise.all([
      import('./ports.js'),
      import('../../screens/frame/boot.js'),
      import('../../screens/views.js'),
    ]);
    await resumeStoredTimers(engine).catch((error: unknown) => engine.reportError(error));
    stopServing = await openPorts(engine);
    for (const line of asText(bootLines(engine))) print(line.slice(1));
  } catch (error) {
    engine.reportError(error);
  }
  const { autofill, bootNotes, site } = engine;
  autofill.review();
  for (const note of bootNotes) print(`Note: ${printable(note)}.`);
  for (const alarm of autofill.board.alarms) print(`Alarm: ${printable(alarmLine(alarm))}`);
  print(`ready: ${printable(autofill.state.general.name)} in ${site.directory}, state ${autofill.systemState}`);
  return stopServing;
}

async function resumeStoredTimers(engine: Engine): Promise<void> {
  if (engine.storedTimers.all().length === 0) return;
  const [{ resumeTimers }, { COMMANDS }, { drawText }] = await Promise.all([
    import('../commands/scripts/resume-timers.js'),
    import('../commands/table.js'),
    import('../../screens/views.js'),
  ]);
  if (!engine.autofill.stopping) resumeTimers(engine, { builtIn: COMMANDS, drawText });
}
