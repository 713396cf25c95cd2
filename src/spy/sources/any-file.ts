import { attempt, orUndefined } from '../../common/errors.js';
import { statSync } from '../../common/file-system.js';
import { every } from '../../common/timers.js';
import type { Intake } from '../intake.js';
import { RunFile } from '../run-file.js';
import type { FileSettings } from '../settings.js';
import { LOOK_EVERY_MS, replayFile } from './file.js';
import type { FileOutlet, ListReading, Source } from './source.js';

/** Reads a run file or list-mode files, whichever the path proves to hold. Until that is known, it waits. */
export function readAnyFile(settings: FileSettings, intake: Intake, outlet: FileOutlet, lists: ListReading): Source {
  const { path, follow } = settings;
  let triedSize = 0;
  function hasBecomeRunFile(): boolean {
    const size = orUndefined(() => statSync(path).size) ?? 0;
    if (size === triedSize) return false;
    triedSize = size;
    const file = orUndefined(() => new RunFile(path));
    file?.close();
    return file !== undefined;
  }
  if (hasBecomeRunFile()) return replayFile(settings, intake, outlet);
  if (!follow && !/[*?{]/.test(path)) attempt(`read ${path}`, () => statSync(path));

  const isRunFile = new AbortController();
  const list = lists.follow(settings, intake, {
    ...outlet,
    signal: AbortSignal.any([outlet.signal, isRunFile.signal]),
  });
  const stopLooking = every(lists.timers, LOOK_EVERY_MS, () => {
    if (!list.hasBegun && hasBecomeRunFile()) isRunFile.abort();
  });
  let runFile: Source | undefined;
  return {
    description: `the data in ${path}`,
    state: () => runFile?.state?.() ?? list.state(),
    ended: list.ended.finally(stopLooking).then(() => {
      if (isRunFile.signal.aborted && !outlet.signal.aborted) runFile = replayFile(settings, intake, outlet);
      return runFile?.ended;
    }),
  };
}
