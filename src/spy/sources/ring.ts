import { statSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { UserError } from '../../common/errors.js';
import { streamOf, STREAMS } from '../block.js';
import type { Intake } from '../intake.js';
import { pause } from '../pacer.js';
import { POLL_MS, RingReader } from '../ring/reader.js';
import { ringPath } from '../settings.js';
import type { Source } from './source.js';

/** Copies the blocks that another program's ring gets from now on, each to the stream that its header names. */
export function copyRing(path: string, ownRoot: string, intake: Intake, signal: AbortSignal): Source {
  const reader = new RingReader(path);
  if (STREAMS.some((stream) => sameFile(path, ringPath(ownRoot, stream)))) {
    reader.close();
    throw new UserError(`${path} is one of this spy's own rings`);
  }
  async function copy(): Promise<void> {
    while (!signal.aborted) {
      let copied = 0;
      for (let block; copied < reader.slots && (block = reader.read()); copied++) {
        const stream = streamOf(block.header);
        intake.fault('lost', stream, 'overwritten or unreadable in the source ring', block.lost);
        intake.block(stream, block.header.sequence, block.payload, block.header.payloadOrder);
      }
      await (copied === reader.slots ? setImmediate() : pause(POLL_MS, signal));
    }
  }
  return { description: `the ring ${path}`, ended: copy().finally(() => reader.close()) };
}

function sameFile(...paths: [string, string]): boolean {
  const [a, b] = [statSync(paths[0]), statSync(paths[1])];
  return a.dev === b.dev && a.ino === b.ino;
}
