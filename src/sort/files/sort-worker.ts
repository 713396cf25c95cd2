import { serveTask } from '../../common/task.js';
import { sortFiles } from './sort-files.js';

await serveTask(sortFiles);
