import { serveTask } from '../common/task.js';
import { sortRuns } from './sort-runs.js';

await serveTask(sortRuns);
