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
    if (!engine.autofill.stopping)
      stopServing = await openAndAnnounce(engine).catch((error: unknown) => void engine.reportError(error));
    ending = await Promise.race([told, engine.stopped.then(() => ({ reason: 'HALT', failed: false }))]);
  } finally {
    stuck = await engine.stop(ending.reason);
    // Whoever gave HALT gets their answer first.
    await nextTurn();
    stopServing?.();
  }
  // Neither lost output nor this is a failure, or a service manager would undo a HALT.
  process.exitCode = 0;
  if (engine.keeper.unsaved) printError(engine.keeper.unsaved);
  const failures = [...(ending.failed ? [ending.reason] : []), ...stuck];
  if (failures.length > 0) throw new UserError(failures.join('; '));
}

async function openAndAnnounce(engine: Engine): Promise<() => void> {
  // The screens load after the valves have been shut, which is the first thing that a start must do.
  const [{ openPorts }, { bootLines }, { asText }] = await Promise.all([
    import('./ports.js'),
    import('../../screens/frame/boot.js'),
    import('../../screens/views.js'),
  ]);
  const stopServing = await openPorts(engine);
  engine.autofill.review();
  for (const line of asText(bootLines(engine))) print(line.slice(1));
  for (const note of engine.bootNotes) print(`Note: ${printable(note)}.`);
  for (const alarm of engine.autofill.board.alarms) print(`Alarm: ${printable(alarmLine(alarm))}`);
  print(
    `ready: ${printable(engine.autofill.state.general.name)} in ${engine.site.directory}, state ${engine.autofill.systemState}`,
  );
  return stopServing;
}
