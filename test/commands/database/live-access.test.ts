import { expect, it } from 'vitest';
import { execute } from '../../../src/commands/core/dispatch.js';
import { COMMANDS } from '../../../src/commands/table.js';
import { Workspace } from '../../../src/workspace/workspace.js';
import { openEngine } from '../../support/site.js';

it('a viewer can copy a live item but not change it, and changes are logged with their user', async () => {
  const { run, context } = await openEngine();
  await run('CREATE SPECTRUM live/a 8');
  const viewer = {
    ...context,
    caller: { ...context.caller, user: 'guest', group: 0 },
    workspace: new Workspace(false),
    builtIn: COMMANDS,
  };
  await execute('COPY live/a data/mine', viewer, true);
  for (const line of ['COUNTS live/a 0 5', 'DELETE live/a', 'RENAME live/a data/taken', 'COPY data/mine live/b']) {
    await expect(execute(line, viewer, true)).rejects.toThrow('guest may only view');
  }
  expect((await run('INFO live/a')).spectra[0].total).toBe(0);
  expect((await run('LOG kind=command')).entries[0]).toMatchObject({ port: 'test', text: 'write live/a.spec1' });
});
