import { serveTask } from '../common/task.js';
import { sortShare } from './share.js';

await serveTask(sortShare);
