import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { workerFile } from '../../src/common/package.js';
import { onThread } from '../../src/engine/controller-link.js';
import { RESTART_AFTER_MS } from '../../src/engine/supervisor.js';
import { scratch } from '../support/scratch.js';
import { openEngine } from '../support/site.js';

it.each([
  ['throws', "throw new Error('boom')", 'boom'],
  ['exits', 'process.exit()', 'its thread ended'],
  ['hangs', 'for (;;);', 'it stopped answering'],
])(
  'a controller thread that %s leaves the state DOWN, is replaced, and its fill is flagged',
  async (_, sabotage, cause) => {
    const worker = `
    import { parentPort } from 'node:worker_threads';
    await import('${pathToFileURL(workerFile('autofill/worker'))}');
    parentPort.on('message', ({ request }) => { if (request.action?.kind === 'clear') setImmediate(() => { ${sabotage} }); });`;
    const thread = onThread(join(scratch({ 'worker.mjs': worker }), 'worker.mjs'));
    const stops = [];
    const launch = (options, listener) =>
      thread(options, {
        ...listener,
        report: (report) => (report.answer?.stuck && stops.push(report.state), listener.report(report)),
      });
    const { run, timers, engine } = await openEngine(undefined, { launch });
    await run('UNAVOID 5', 'FILL 5', 'CLEAR 5');

    const isDown = () => engine.autofill.systemState === 'DOWN';
    await expect
      .poll(() => (isDown() || timers.advance(cause === 'it stopped answering' ? 500 : 0), isDown()))
      .toBe(true);
    expect((await run('SHOW')).alarms[0].text).toContain(cause);
    await expect(run('FILL 5')).rejects.toThrow('DOWN');
    // A second thread has been through the driver's start and stop, each of which shuts every valve.
    await expect.poll(() => stops).toHaveLength(1);

    await expect.poll(() => engine.autofill.supervisor.cancelRestart).toBeDefined();
    timers.advance(RESTART_AFTER_MS);
    await expect.poll(() => engine.autofill.systemState).toBe('FILL_ERR');
    expect((await run('FTIMES 5')).fills).toMatchObject([{ status: 'FILL_ABTD' }]);
  },
);
