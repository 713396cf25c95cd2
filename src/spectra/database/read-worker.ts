import { basename } from 'node:path';
import { UserError } from '../../common/errors.js';
import { serveTask } from '../../common/task.js';
import { isTaken } from './disk.js';
import { readForeign } from '../read.js';
import type { ReadRequest } from './read-in-thread.js';

await serveTask(({ path, name, companions }: ReadRequest) =>
  readForeign(path, name, (companion) => {
    const real = companions.get(companion);
    if (real === undefined && isTaken(companion)) {
      throw new UserError(`${basename(companion)} is outside the data directory`);
    }
    return real ?? companion;
  }),
);
