// Puts a backup in a new or empty directory, whole or not at all.
import { dirname, join } from 'node:path';
import { attempt, UserError } from '../../common/errors.js';
import { chmodSync, mkdirSync, readdirSync, renameSync, rmSync, statSync } from '../../common/file-system.js';
import { workerFile } from '../../common/package.js';
import { isPartial, partialBeside } from '../../common/partial-file.js';
import { runTask, type TaskControl } from '../../common/task.js';
import { flushToDisk } from '../../common/write-file.js';
import { WORK_FILES } from '../site/paths.js';
import type { Manifest } from './manifest.js';
import type { UnpackJob } from './unpack.js';

/** A directory counts as a site once it has one of these, so they are moved last. */
const LAST: readonly string[] = [WORK_FILES.site, WORK_FILES.lastGood];

export async function restoreSite(
  backup: Omit<UnpackJob, 'staging'>,
  directory: string,
  control: TaskControl,
): Promise<Manifest> {
  const onDirectory = <T>(work: () => T): T => attempt(`restore into ${directory}`, work);
  const exists = onDirectory(() => checkEmpty(directory));
  // One that exists may be a mount point, or lie where its owner cannot write, so it is filled and not replaced.
  const staging = partialBeside(exists ? join(directory, 'restore') : directory);
  onDirectory(() => mkdirSync(staging, { mode: 0o700 }));
  try {
    const manifest = await runTask<Manifest>(
      workerFile('engine/backup/unpack-worker'),
      { ...backup, staging },
      control,
    );
    onDirectory(() => {
      checkEmpty(directory);
      if (exists) moveAll(staging, directory);
      else {
        chmodSync(staging, (manifest.directoryMode & 0o755) | 0o700);
        renameSync(staging, directory);
        flushToDisk(dirname(directory));
      }
    });
    return manifest;
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

/** Returns whether the directory exists. */
function checkEmpty(directory: string): boolean {
  const stats = statSync(directory, { throwIfNoEntry: false });
  if (!stats) return false;
  if (!stats.isDirectory()) throw new UserError(`${directory} is not a directory`);
  if (readdirSync(directory).some((name) => !isPartial(name) && name !== 'lost+found'))
    throw new UserError(`${directory} is not empty, and a site is restored only into a new or empty directory`);
  if (stats.uid !== process.getuid?.())
    throw new UserError(
      `${directory} belongs to another account, whose engine could not read the files: restore it from that account`,
    );
  return true;
}

function moveAll(staging: string, directory: string): void {
  const names = readdirSync(staging).sort((a, b) => LAST.indexOf(a) - LAST.indexOf(b));
  try {
    for (const name of names) {
      if (LAST.includes(name)) flushToDisk(directory);
      renameSync(join(staging, name), join(directory, name));
    }
    flushToDisk(directory);
  } catch (error) {
    for (const name of names.toReversed()) rmSync(join(directory, name), { recursive: true, force: true });
    throw error;
  }
}
