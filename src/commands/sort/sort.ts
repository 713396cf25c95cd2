import { workerFile } from '../../common/package.js';
import type { Run } from '../../sort/sort-runs.js';
import type { SortSummary } from '../../sort/summary.js';
import { defineCommand } from '../command.js';
import { fileName } from '../file-values.js';
import { rest } from '../params.js';

export const sort = defineCommand({
  spelling: 'SOrt',
  menus: ['SPY'],
  summary: 'Sort run files, and count what each address recorded',
  params: { runs: rest<Run>(fileName('runfile')) },
  async run({ runs }, context) {
    const { runTask } = await import('../../common/task.js');
    return { view: 'sort', result: await runTask<SortSummary>(workerFile('sort/sort-worker'), runs, context) };
  },
});

