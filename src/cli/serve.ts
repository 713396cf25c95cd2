import { setImmediate as nextTurn } from 'node:timers/promises';
import { UserError } from '../common/errors.js';
import { printable } from '../common/words.js';
import { alarmLine } from '../engine/alarm-board.js';
import { Engine } from '../engine/engine.js';
import { findWorkDirectory } from '../engine/site/paths.js';
import { untilSignalled } from './lifetime.js';
import { print, printError } from './output.js';

export async function serve({ work }: { work?: string }): Promise<void> {
  // A hang-up on the terminal that started the engine must never stop the fills.
  process.on('SIGHUP', () => undefined);
  const told = untilSignalled(['SIGTERM', 'SIGINT', 'SIGQUIT'], (error) => engine.reportError(error));
  const engine = new Engine(findWorkDirectory(work));
  // A start can be slow, and a signal must not wait for it.
  void told.then(({ reason }) => engine.stop(reason));
  let stopServing: (() => void) | undefined;
  let ending = { reason: 'the start failed', failed: true };
  let stuck;
  try {
    await engine.start();
    if (!engine.autofill.stopping) stopServing = await openAndAnnounce(engine);
    ending = await Promise.race([told, engine.stopped.then(() => ({ reason: 'HALT', failed: false }))]);
  } finally {
    stuck = await engine.stop(ending.reason);
    // Whoever gave HALT gets their answer first.
    await nextTurn();
    stopServing?.();
  }
  // Neither lost output nor this is a failure, or a service manager would undo a HALT.
  process.exitCode = 0;
  if (engine.store.unsaved) printError(engine.store.unsaved);
  const failures = [...(ending.failed ? [ending.reason] : []), ...stuck];
  if (failures.length > 0) throw new UserError(failures.join('; '));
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
