// The file in which a task leaves all that it counted: a CRC-32, and then a `PartFile` as V8 serialises it.
import { deserialize, serialize } from 'node:v8';
import { crc32, deflateRawSync, inflateRawSync } from 'node:zlib';
import { at } from '../../common/collections.js';
import { attempt } from '../../common/errors.js';
import { readFileSync } from '../../common/file-system.js';
import { packageVersion } from '../../common/package.js';
import { OWNER_ONLY, writeWhole } from '../../common/write-file.js';
import type { SharedCounts } from '../counting/channel-counts.js';
import { addReading, type Reading } from '../files/reading.js';
import type { Counted } from '../files/sort-pieces.js';
import type { SorterPart } from '../sorter.js';
import { taskFile } from './folder.js';
import type { StoredJob } from './job.js';
import { addPacked, packCounts } from './packed-counts.js';

const CHECKSUM_BYTES = 4;

interface PartFile {
  digest: string;
  task: number;
  version: string;
  /** By spectrum and pass. */
  counts: Uint8Array[][][];
  /** A deflated `Totals`. */
  totals: Uint8Array;
}

interface Totals {
  part: SorterPart;
  reading: Reading;
}

export interface Collector extends Counted {
  /** The memory of its sorter's counts. */
  shared: readonly (readonly SharedCounts[])[];
}

/** Two attempts at a task write the same name, so only one of them can be counted. */
export function writePart({ folder, digest }: StoredJob, task: number, { sorter, reading }: Counted): void {
  const counts = sorter
    .part(true)
    .spectra.map((passes) => passes.map((pass) => packCounts(pass.counts ?? new Int32Array())));
  const totals = deflateRawSync(serialize({ part: sorter.part(false), reading } satisfies Totals), { level: 1 });
  const body = serialize({ digest, task, version: packageVersion(), counts, totals } satisfies PartFile);
  const checksum = Buffer.alloc(CHECKSUM_BYTES);
  checksum.writeUInt32LE(crc32(body));
  writeWhole(taskFile(folder, task, 'counts'), Buffer.concat([checksum, body]), OWNER_ONLY);
}

/** Adds all of a part, or adds nothing and says what is wrong with it. */
export function addPartFile(
  { job, folder, digest }: StoredJob,
  task: number,
  collector: Collector,
): string | undefined {
  const path = taskFile(folder, task, 'counts');
  const bytes = attempt(`read ${path}`, () => readFileSync(path));
  const body = bytes.subarray(CHECKSUM_BYTES);
  if (body.length === 0 || bytes.readUInt32LE() !== crc32(body)) return 'Its counts were damaged on the disk';
  const file = deserialize(body) as PartFile;
  if (file.version !== job.version) return `Its counts were made by egam ${file.version}, and not ${job.version}`;
  if (file.digest !== digest || file.task !== task) return 'Its counts belong to another sort or task';
  const { part, reading } = deserialize(inflateRawSync(file.totals)) as Totals;
  collector.shared.forEach((passes, spectrum) =>
    passes.forEach(({ counts }, pass) =>
      addPacked(counts, at(at(file.counts, spectrum), pass), at(at(part.spectra, spectrum), pass).excess),
    ),
  );
  collector.sorter.addPart(part);
  addReading(collector.reading, reading);
  return undefined;
}
