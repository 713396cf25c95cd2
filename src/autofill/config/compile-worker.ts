import { serveTask } from '../../common/task.js';
import { compileSource } from './compile.js';
import { SourceError } from './source-error.js';

await serveTask(([path, options]: Parameters<typeof compileSource>) => {
  try {
    return { array: compileSource(path, options) };
  } catch (error) {
    if (error instanceof SourceError) return { problems: error.problems };
    throw error;
  }
});
