import { expect, test } from 'vitest';
import { sortCommands } from '../../../src/commands/sort/index.js';
import { UserError } from '../../../src/common/errors.js';
import { block, event } from '../../spy/blocks.js';
import { onFiles } from '../on-files.js';

const start = () => onFiles(sortCommands, { R1: block(event(0x0320, 40)), notes: 'beam off at six' });

test('SORT brings its progress and its counts back from the worker', async () => {
  const { run, context } = start();
  const reports: string[] = [];
  context.progress = (text) => reports.push(text);
  const addresses = { '32:3': { count: 2, sum: 80 } };
  expect(await run('SORT R1 R1')).toMatchObject({ blocks: 2, events: 2, bad_blocks: 0, addresses });
  expect(reports[0]).toBe('Sorting R1: 0%, 1 event');
});

test('SORT refuses what is not a run file', async () => {
  const refusal = new UserError('notes is not a run file: it has no EBYEDATA block');
  await expect(start().run('SORT notes')).rejects.toStrictEqual(refusal);
});
