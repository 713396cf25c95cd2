// What the watch on the data keeps across a restart: the history of the rates, and what is usual for each detector.
import { dirname } from 'node:path';
import { z } from 'zod';
import { checkRoom, type DiskReserve } from '../../../common/disk-reserve.js';
import { errorCode } from '../../../common/errors.js';
import { readFile, rename, rm, writeFile } from '../../../common/file-system.js';
import { partialBeside } from '../../../common/partial-file.js';
import type { SavedFlow } from './data-watch.js';
import type { Usual } from './detector-watch.js';
import type { Sample } from './history.js';

export interface WatchFile {
  samples: Sample[];
  /** `atMs` is when the detectors last counted. */
  usual: (Usual & { atMs: number }) | null;
  flow: SavedFlow;
}

const VERSION = 1;
const number = z.number();
const measured = z.tuple([number, number]);
const perDetector = z.array(number.nullable());

const schema = z.object({
  version: z.literal(VERSION),
  samples: z.array(
    z.object({
      fromMs: number,
      toMs: number,
      seconds: number,
      bytesPerS: number,
      eventsPerS: number.nullable(),
      first: number,
      hitsPerS: perDetector,
      driftPercent: perDetector,
    }),
  ),
  flow: z.object({ run: number.nullable(), inEvents: z.boolean(), seconds: number, amount: number }),
  usual: z
    .object({
      atMs: number,
      family: z.string(),
      rates: z.object({
        detectors: z.array(z.object({ counts: number, exposure: number, seconds: number })),
        level: z.object({ sum: number, weight: number }),
      }),
      references: z.array(
        z
          .object({
            hits: number,
            lines: z.array(z.object({ channel: measured, sigma: measured, significance: number })),
          })
          .nullable(),
      ),
    })
    .nullable(),
});

/** A file that cannot be read is moved aside, and the error is passed on. */
export async function readWatchFile(path: string): Promise<WatchFile | undefined> {
  try {
    return schema.parse(JSON.parse(await readFile(path, 'utf8')));
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    await rename(path, `${path}.unread`);
    throw error;
  }
}

export async function writeWatchFile(
  path: string,
  contents: WatchFile,
  reserve: DiskReserve | undefined,
): Promise<void> {
  const [text, partial] = [JSON.stringify({ version: VERSION, ...contents }), partialBeside(path)];
  checkRoom(reserve, dirname(path), text.length, 'the history of the rates');
  try {
    await writeFile(partial, text, { flush: true });
    await rename(partial, path);
  } finally {
    await rm(partial, { force: true });
  }
}
