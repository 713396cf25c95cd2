import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { workerFile } from '../../src/common/package.js';
import { VirtualTimers } from '../../src/common/timers.js';
import { inline, onThread } from '../../src/engine/controller-link.js';
import { RESTART_AFTER_MS } from '../../src/engine/supervisor.js';
import { modbusServer } from '../support/modbus-server.js';
import { COILS, standSite, tcp } from '../support/modbus-site.js';
import { scratch } from '../support/scratch.js';
import { openEngine } from '../support/site.js';

/** The real controller thread, which runs `sabotage` just after a CLEAR. */
function sabotagedThread(sabotage) {
  const worker = `
    import { parentPort } from 'node:worker_threads';
    await import('${pathToFileURL(workerFile('autofill/worker'))}');
    parentPort.on('message', ({ request }) => { if (request.action?.kind === 'clear') setImmediate(() => { ${sabotage} }); });`;
  return onThread(join(scratch({ 'worker.mjs': worker }), 'worker.mjs'));
}

it.each([
  ['throws', "throw new Error('boom')", 'boom'],
  ['exits', 'process.exit()', 'its thread ended'],
  ['hangs', 'for (;;);', 'it stopped answering'],
])(
  'a controller thread that %s leaves the state DOWN, is replaced, and its fill is flagged',
  async (_, sabotage, cause) => {
    const thread = sabotagedThread(sabotage);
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

it.each([
  ['dies', 'process.exit()', 0],
  ['hangs', 'for (;;);', 500],
])('a controller thread that %s in a fill leaves every coil of the module off', async (_, sabotage, beatMs) => {
  const server = await modbusServer();
  const { run, timers, engine } = await openEngine(standSite(tcp(server.port)), { launch: sabotagedThread(sabotage) });
  await run('UNAVOID 1', 'FILL 1');
  await expect.poll(server.on).toContain(COILS.inlet);
  await run('CLEAR 2');
  await expect.poll(() => (timers.advance(beatMs), engine.autofill.systemState)).toBe('DOWN');
  await expect.poll(server.on).toEqual([]);
});

it('the last reports of a thread that throws arrive before the news of its death', async () => {
  const worker = `
    import { parentPort } from 'node:worker_threads';
    for (let count = 0; count < 5000; count++) parentPort.postMessage(count);
    throw new Error('boom');`;
  let reports = 0;
  const launch = onThread(join(scratch({ 'worker.mjs': worker }), 'worker.mjs'));
  const atDeath = await new Promise((resolve) =>
    launch({}, { report: () => reports++, died: (cause) => resolve([cause, reports]) }),
  );
  expect(atDeath).toEqual(['boom', 5000]);
});

describe('when shutting the valves goes badly', () => {
  const STUCK = 'valve 5 is still on';

  /** Controllers whose stops a test can spoil or hold back, and whose launch it can refuse. */
  async function troubledEngine() {
    const timers = new VirtualTimers();
    const plant = { stuck: [], stopTakesMs: 0, refusing: false, listeners: [] };
    const launch = (options, listener) => {
      if (plant.refusing) throw new Error('no threads left');
      plant.listeners.push(listener);
      const report = (message) => {
        if (!message.answer?.stuck) return listener.report(message);
        const answer = () => listener.report({ ...message, answer: { ...message.answer, stuck: plant.stuck } });
        return plant.stopTakesMs > 0 ? timers.after(plant.stopTakesMs, answer) : answer();
      };
      return inline(timers)(options, { ...listener, report });
    };
    const settle = () => new Promise(setImmediate);
    const die = () => (plant.listeners.at(-1).died('boom'), settle());
    return { ...(await openEngine(undefined, { timers, launch, inService: true })), timers, plant, die, settle };
  }

  it('a valve that the rescue cannot shut is an alarm of its own, and fails a HALT', async () => {
    const { run, plant, die } = await troubledEngine();
    plant.stuck = [STUCK];
    await die();
    expect((await run('LOG')).entries).toContainEqual(expect.objectContaining({ kind: 'alarm', text: STUCK }));
    await expect(run('HALT')).rejects.toThrow(STUCK);
  });

  it('a stop tries again what the rescue could not shut', async () => {
    const { engine, plant, die } = await troubledEngine();
    plant.stuck = [STUCK];
    await die();
    plant.stuck = [];
    expect([await engine.stop('done'), plant.listeners.length]).toEqual([[], 3]);
  });

  it('a rescue on a slow link is given its time', async () => {
    const { run, timers, plant, die, settle } = await troubledEngine();
    plant.stopTakesMs = 6000;
    await die();
    timers.advance(6000);
    await settle();
    plant.stopTakesMs = 0;
    expect((await run('SHOW')).alarms.map(({ text }) => text)).toEqual(['the controller failed (boom)']);
  });

  it('a thread that cannot be made is tried again', async () => {
    const { engine, timers, plant, die, settle } = await troubledEngine();
    plant.refusing = true;
    await die();
    timers.advance(RESTART_AFTER_MS);
    await settle();
    expect(engine.autofill.systemState).toBe('DOWN');
    plant.refusing = false;
    timers.advance(RESTART_AFTER_MS);
    await settle();
    expect(engine.autofill.systemState).toBe('OK');
  });

  it('DGEN names a valve of the old configuration that stayed on', async () => {
    const { run, plant } = await troubledEngine();
    plant.stuck = [STUCK];
    await expect(run('DGEN')).rejects.toThrow(`The configuration was changed, but ${STUCK}`);
  });
});
