import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'vitest';
import { workerFile } from '../../src/common/package.js';
import { launch } from '../support/egam.js';
import { scratch } from '../support/scratch.js';

/** A process that, once its input ends, writes big numbered blocks flat out into a ring of two slots. */
export async function racingWriter(count = 4000) {
  const path = join(scratch(), 'ring1');
  const script = `
    import { RingWriter } from ${JSON.stringify(pathToFileURL(workerFile('spy/ring/writer')))};
    const writer = await RingWriter.open(process.argv[1], { slots: 2, blockBytes: 262144 });
    console.log('ready');
    process.stdin.resume().on('end', () => {
      const [payload, word] = [Buffer.alloc(262144 - 24), Buffer.alloc(4)];
      for (let sequence = 0; sequence < ${count}; sequence++) {
        word.writeUInt32BE(sequence + 1);
        writer.write(payload.fill(word), { sequence, stream: 1, payloadOrder: 'big' });
      }
    });`;
  const run = launch(process.execPath, ['--input-type=module', '-e', script, path]);
  await expect.poll(() => run.stdout + run.stderr).toContain('ready');
  return { path, count, run };
}
