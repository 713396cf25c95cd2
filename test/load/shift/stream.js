// The event stream: simulated events, replayed over UDP on loopback.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import { EventGenerator } from '../../../dist/src/sort/generator/index.js';
import { HEADER_BYTES } from '../../../dist/src/spy/block.js';
import { RunRecorder } from '../../../dist/src/spy/recorder.js';
import { defaultRingRoot } from '../../../dist/src/spy/settings.js';
import { putAhead, startEgam } from '../processes.js';

export const BLOCK_BYTES = 65_536;
const BLOCKS_IN_RUN = 64;
/** A little over the target, so that the mean is not short of it by the last block. */
const MARGIN = 1.01;

export async function freeUdpPort() {
  const socket = createSocket('udp4');
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  const { port } = socket.address();
  await once(socket.close(), 'close');
  return port;
}

/** In memory, as a site's rings are, and gone with the rig. */
export function ringRoot() {
  const folder = mkdtempSync(`${defaultRingRoot()}-load-`);
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return join(folder, 'ring');
}

export function writeRun(file, blocks) {
  const [generator, recorder] = [new EventGenerator(1), new RunRecorder(file, BLOCK_BYTES)];
  while (recorder.blocks < blocks) {
    recorder.write(generator.nextPayload(BLOCK_BYTES - HEADER_BYTES), { stream: 1, payloadOrder: 'big' });
  }
  recorder.close();
}

export function startStream({ work }, port, rateMbS) {
  const file = join(work, 'events');
  writeRun(file, BLOCKS_IN_RUN);
  const mole = startEgam('mole', file, '--loop', '--to', `127.0.0.1:${port}`, '--rate', MARGIN * rateMbS, '--json');
  putAhead(mole.child);
  const summary = json(mole.child.stdout);
  return {
    ended: mole.ended,
    /** Resolves to what was sent. */
    async stop() {
      mole.child.kill();
      return (await summary).result;
    },
  };
}

/** Beats whenever a peak of the live matrix has grown. */
export async function watchSort(run, beat) {
  for (let before = 0; ; await pause(2000)) {
    const { sort } = await run('SPY');
    if (sort.state !== 'running') throw new Error(`The sort is ${sort.state}`);
    const counts = (await run('COUNTS live/gg 325,209')).counts[0];
    if (counts > before) beat();
    before = counts;
  }
}
