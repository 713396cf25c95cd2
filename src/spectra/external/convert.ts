// Converts items to and from text, on a thread of its own when that would hold up the screens.
import { workerFile } from '../../common/package.js';
import { runTask, type TaskControl } from '../../common/task.js';
import { decodeText } from '../../common/text-file.js';
import { memoryOf } from '../database/live.js';
import type { Item } from '../items.js';
import { fromExternal, toExternal } from './index.js';

export type Conversion = { item: Item } | { bytes: Uint8Array; name: string };

/** Converted in about the time that a thread takes to start. */
const SMALL_BYTES = 2 ** 20;

export async function encodeItem(item: Item, control: TaskControl): Promise<Buffer> {
  const isSmall = memoryOf(item) <= SMALL_BYTES;
  return Buffer.from(
    isSmall ? toExternal(item) : await runTask<string>(workerFile('spectra/external/worker'), { item }, control),
  );
}

export async function decodeItem(bytes: Uint8Array, name: string, control: TaskControl): Promise<Item> {
  if (bytes.length <= SMALL_BYTES) return fromExternal(decodeText(bytes), name);
  // A view would take the whole of its tar file to the other thread.
  return runTask<Item>(workerFile('spectra/external/worker'), { bytes: new Uint8Array(bytes), name }, control);
}
