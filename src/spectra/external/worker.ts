import { serveTask } from '../../common/task.js';
import { decodeText } from '../../common/text-file.js';
import type { Conversion } from './convert.js';
import { fromExternal, toExternal } from './index.js';

await serveTask((job: Conversion) =>
  'item' in job ? toExternal(job.item) : fromExternal(decodeText(job.bytes), job.name),
);
