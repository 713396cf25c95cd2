import { once } from 'node:events';
import { expect, it } from 'vitest';
import { openEngine, silentServer, siteWith } from './support.js';

it('warns of a port that is taken, takes it when it is free, and serves the state of the plant', async () => {
  const { port, server } = await silentServer();
  const { engine, run, advance } = await openEngine(siteWith(`[metrics]\nport = ${port}`));
  advance(1);
  expect(engine.autofill.board.alarms.map(({ text }) => text)).toEqual([
    `metrics are not served on 127.0.0.1 port ${port}: the address is in use`,
  ]);
  await once(server.close(), 'close');
  advance(60);
  await expect.poll(() => engine.alerts.alarms()).toEqual([]);

  for (const line of ['UNAVOID 1', 'SIM ICE 1', 'FILL 1']) await run(line);
  advance(1500);
  const url = `http://127.0.0.1:${port}`;
  const lines = (await (await fetch(`${url}/metrics`)).text()).split('\n');
  const [fill] = engine.store.fills({ position: 1 });
  const one = 'position="1",manifold="A"';
  expect(lines).toEqual(
    expect.arrayContaining([
      'egam_state{state="FILL_ERR"} 1',
      'egam_state{state="OK"} 0',
      'egam_alarms{severity="fault"} 1',
      'egam_store_ok 1',
      'egam_card_ok{card="0400",kind="relay"} 1',
      `egam_detector_flag{${one},flag="UNDERFULL"} 1`,
      `egam_detector_last_fill_ok{${one}} 0`,
      `egam_detector_last_fill_duration_seconds{${one}} ${fill.durationS}`,
      `egam_detector_last_fill_timestamp_seconds{${one}} ${fill.startAtMs / 1000}`,
    ]),
  );
  // The others have never been filled, and none has a PT100.
  const count = (name) => lines.filter((line) => line.startsWith(`egam_detector_${name}`)).length;
  expect(['last_fill_ok', 'next_fill', 'temperature'].map(count)).toEqual([1, 54, 0]);
  expect((await fetch(url)).status).toBe(404);
  expect((await fetch(`${url}/metrics`, { method: 'POST' })).status).toBe(405);

  await engine.stop('done');
  expect(engine.alerts.status().metrics.serving).toBe(false);
});
