import { rmSync } from '../../common/file-system.js';
import { HEADER_BYTES } from '../../spy/block.js';
import { RunRecorder } from '../../spy/recorder.js';
import type { RunKind } from './aimed-emitters.js';
import { EventGenerator } from './index.js';

const BLOCK_BYTES = 16_384;

export interface GeneratedRun {
  events: number;
  /** With those that no detector saw. */
  decays: number;
  bytes: number;
}

/** Writes a new run file, and never over an old one. */
export function writeGeneratedRun(
  path: string,
  { events, run = 'reaction', seed = 1 }: { events: number; run?: RunKind | undefined; seed?: number | undefined },
): GeneratedRun {
  const generator = new EventGenerator(seed, { run });
  const recorder = new RunRecorder(path, BLOCK_BYTES);
  try {
    while (generator.events < events) {
      const payload = generator.nextPayload(BLOCK_BYTES - HEADER_BYTES, events - generator.events);
      recorder.write(payload, { stream: 1, payloadOrder: 'big' });
    }
  } catch (error) {
    rmSync(path, { force: true });
    throw error;
  } finally {
    recorder.close();
  }
  return { events, decays: generator.decays, bytes: recorder.bytes };
}
