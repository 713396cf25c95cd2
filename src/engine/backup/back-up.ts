// What `egam backup` and BACKUP have in common.
import { dirname } from 'node:path';
import { isWithin } from '../../access/files.js';
import { UserError } from '../../common/errors.js';
import { statSync } from '../../common/file-system.js';
import { workerFile } from '../../common/package.js';
import { partialBeside } from '../../common/partial-file.js';
import { runTask, type TaskControl } from '../../common/task.js';
import { bytesText } from '../../common/units.js';
import { counted, listed, shortened } from '../../common/words.js';
import { removeInBackground } from '../../spectra/database/disk.js';
import { real } from '../site/own-files.js';
import { workFile } from '../site/paths.js';
import type { Packed, PackJob } from './pack.js';

const MAX_LIST_LENGTH = 200;

/** Whoever may log in can fetch any file from the data directory, whatever its mode. */
export function checkNotAmongData(dataDirectory: string, path: string, name: string): void {
  if (isWithin(real(dataDirectory), real(dirname(path))))
    throw new UserError(`${name} is in the data directory, where every user could read the site's secrets in it`);
}

/** The store is copied beside the backup, and then packed. */
export function bytesNeeded(directory: string): number {
  return 2 * (statSync(workFile(directory, 'store'), { throwIfNoEntry: false })?.size ?? 0);
}

/** Builds a backup under the name `partial`, and flushes it. The work has a thread of its own, which Ctrl-C ends. */
export async function buildBackup(job: Omit<PackJob, 'scratch'>, control: TaskControl): Promise<Packed> {
  const scratch = partialBeside(job.partial);
  try {
    return await runTask<Packed>(workerFile('engine/backup/pack-worker'), { ...job, scratch }, control);
  } finally {
    await removeInBackground(scratch).catch(() => undefined);
  }
}

export function backupSentences(name: string, { bytes, files, outside, left_out, troubles }: Packed): string[] {
  const list = (names: readonly string[]): string => shortened(listed(names, 'and'), MAX_LIST_LENGTH);
  return [
    `Backed up ${counted(files.length, 'file')} to ${name} (${bytesText(bytes)}).`,
    ...troubles.map((trouble) => `Warning: the site has an error, so the backup may lack a file: ${trouble}.`),
    `Spectra and run data are not in it.${left_out.length > 0 ? ` Left out: ${list(left_out)}.` : ''}`,
    ...(outside.length > 0 ? [`From outside the work directory it holds ${list(outside)}.`] : []),
  ];
}
