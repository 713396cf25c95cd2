import { causeOf, UserError } from '../../common/errors.js';
import { serveTask } from '../../common/task.js';
import { flushToDisk } from '../../common/write-file.js';
import { Store } from './store.js';

// A store that has rotted on the disk must not overwrite a good backup, so each copy is read through first.
await serveTask((path: string) => {
  try {
    const copy = new Store(path);
    try {
      copy.verify();
    } finally {
      copy.close();
    }
    flushToDisk(path);
  } catch (error) {
    throw new UserError(causeOf(error));
  }
});
