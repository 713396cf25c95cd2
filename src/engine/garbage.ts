// V8 is in no hurry to free a few large arrays, and a collection that is simply forced stops every screen for its length.
import { setTimeout as pause } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { measureMemory, runInNewContext } from 'node:vm';

/** About what it takes to free two gigabytes. */
const FREEING_MS = 200;

/** A measurement starts a collection that marks in small steps. Node's notice that it is experimental would spoil the screen. */
function collectInSteps(): Promise<unknown> {
  const emitWarning = process.emitWarning.bind(process);
  process.emitWarning = (): void => undefined;
  try {
    return measureMemory({ execution: 'eager' });
  } finally {
    process.emitWarning = emitWarning;
  }
}

export async function collectGarbage(): Promise<void> {
  // Those steps do not keep a process alive.
  const alive = setInterval(() => undefined, 10);
  await collectInSteps().finally(() => clearInterval(alive));
  // Another thread gives the arrays' memory back. A second, short pass waits for that and brings the count up to date.
  await pause(FREEING_MS);
  setFlagsFromString('--expose-gc');
  (runInNewContext('gc') as (options: { type: 'minor' }) => void)({ type: 'minor' });
}
