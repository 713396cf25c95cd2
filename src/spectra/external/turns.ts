import { setImmediate as otherWork } from 'node:timers/promises';
import { UserError } from '../../common/errors.js';
import type { TaskControl } from '../../common/task.js';

/** Gives each of many, with progress, and lets the screens and Ctrl-C in between them. */
export async function* inTurn<T>(all: readonly T[], { signal, progress }: TaskControl): AsyncGenerator<T> {
  for (const [index, each] of all.entries()) {
    await otherWork();
    if (signal.aborted) throw new UserError('Stopped, and nothing was changed');
    if (index % 100 === 99) progress(`${index + 1} of ${all.length}`);
    yield each;
  }
}
