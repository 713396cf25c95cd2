import { attempt } from '../../common/errors.js';
import { statSync } from '../../common/file-system.js';
import { HEADER_BYTES, streamOf } from '../block.js';
import type { Intake } from '../intake.js';
import { Pacer, pause } from '../pacer.js';
import { type Damage, RunFile } from '../run-file.js';
import { type FileSettings, MEGABYTE, REPLAY_MB_PER_S } from '../settings.js';
import type { FileOutlet, Source } from './source.js';

export const LOOK_EVERY_MS = 100;
/** A reading that takes longer than this is not keeping up with the file. */
const BEHIND_MS = 2000;
const ASK_FOR_ROOM_EVERY_MS = 2;

/** Reads a run file from its start. One that is followed may still be empty, and may be replaced by the next run. */
export function replayFile(settings: FileSettings, intake: Intake, { signal, hasRoom }: FileOutlet): Source {
  const { path, follow, bytesPerSecond = hasRoom ? Infinity : REPLAY_MB_PER_S * MEGABYTE } = settings;
  const pacer = new Pacer(bytesPerSecond, signal);
  let lastOffset: number | undefined;
  let stream = 1;
  let backlog = 0;

  async function readOn(file: RunFile): Promise<void> {
    // What looks like damage at the end of a growing file is a block that is still being written.
    const unsettled: Damage[] = [];
    const [isFirst, startMs] = [lastOffset === undefined, performance.now()];
    const settle = (): void =>
      unsettled.splice(0).forEach(({ cause, blocks }) => intake.fault('lost', stream, cause, blocks));
    try {
      for (const item of file.read(lastOffset)) {
        if (item.offset === lastOffset) continue;
        await pacer.admit(item.kind === 'block' ? HEADER_BYTES + item.payload.length : 0);
        while (item.kind === 'block' && hasRoom?.(streamOf(item.header)) === false && !signal.aborted)
          await pause(ASK_FOR_ROOM_EVERY_MS, signal);
        if (signal.aborted) return;
        if (item.kind === 'damage') {
          unsettled.push(item);
          continue;
        }
        stream = streamOf(item.header);
        settle();
        intake.block(stream, item.header.sequence, item.payload, item.header.payloadOrder);
        lastOffset = item.offset;
        if (bytesPerSecond === Infinity && (isFirst || performance.now() - startMs > BEHIND_MS)) backlog++;
      }
      if (!follow) settle();
    } finally {
      file.close();
    }
  }

  let seen = attempt(`read ${path}`, () => statSync(path));
  async function keepUp(): Promise<void> {
    while (follow) {
      await pause(LOOK_EVERY_MS, signal);
      if (signal.aborted) return;
      const now = statSync(path, { throwIfNoEntry: false }) ?? seen;
      const replaced = now.ino !== seen.ino || now.size < seen.size;
      const grown = now.size > seen.size;
      seen = now;
      if (replaced) {
        intake.warn(`${path} has been replaced, and is read again from its start`);
        lastOffset = undefined;
      }
      if ((replaced || grown) && now.size >= HEADER_BYTES) await readOn(new RunFile(path));
    }
  }

  const notBegun = follow && seen.isFile() && seen.size < HEADER_BYTES;
  const description = `the run file ${path}`;
  return {
    description,
    state: () => ({ description, backlog }),
    ended: notBegun ? keepUp() : readOn(new RunFile(path)).then(keepUp),
  };
}
