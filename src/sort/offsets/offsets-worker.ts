import { serveTask } from '../../common/task.js';
import { findOffsets } from './find-offsets.js';

await serveTask(findOffsets);
