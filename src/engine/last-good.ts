// The last settings that worked, kept apart from the site file and the store so that a start can do without either.
import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { OWNER_ONLY, writeWhole } from '../common/write-file.js';
import { workFile } from './site/paths.js';
import { checksumOf } from './store/checksum.js';

const VERSION = 1;

const content = z.object({
  /** The text of the site file, once the relay cards have answered with it. */
  site: z.string().optional(),
  /** The store's records of the configuration and the detectors. */
  records: z.record(z.string(), z.unknown()),
});

export type LastGood = z.output<typeof content>;

const file = z.object({ version: z.literal(VERSION), checksum: z.string(), content: z.unknown() });

/** Undefined when there are none, or when they are damaged themselves. */
export function readLastGood(directory: string): LastGood | undefined {
  try {
    const read = file.parse(JSON.parse(readFileSync(workFile(directory, 'lastGood'), 'utf8')));
    return checksumOf(JSON.stringify(read.content)) === read.checksum ? content.parse(read.content) : undefined;
  } catch {
    return undefined;
  }
}

export function writeLastGood(directory: string, lastGood: LastGood): void {
  const text = JSON.stringify({ version: VERSION, checksum: checksumOf(JSON.stringify(lastGood)), content: lastGood });
  writeWhole(workFile(directory, 'lastGood'), text, OWNER_ONLY);
}
