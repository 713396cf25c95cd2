// A cube's events can outgrow memory, so they are written while the sort runs, and get their name when its spectra do.
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { at } from '../../common/collections.js';
import { checkRoom, type DiskReserve } from '../../common/disk-reserve.js';
import { createReadStream, createWriteStream, rename, rmSync, statSync } from '../../common/file-system.js';
import { partialBeside } from '../../common/partial-file.js';
import { flushInBackground, nearestExisting } from '../../spectra/database/disk.js';
import type { Program } from '../program/program.js';
import type { CubeTarget, CubeTargets } from './writer.js';

export function cubesOf(program: Program | undefined): string[] {
  return (program?.spectra ?? []).flatMap(({ type, items }) => (type === 'cube' ? at(items, 0).name : []));
}

/** A hidden file on the disk that `path` will be on. */
export function stageCube(path: string, reserve?: DiskReserve): CubeTarget {
  return { path: partialBeside(join(nearestExisting(dirname(path)), basename(path))), reserve };
}

export async function moveCube({ path }: CubeTarget, to: string): Promise<void> {
  await flushInBackground(path);
  await rename(path, to);
}

export function discardCubes(cubes: CubeTargets): void {
  for (const { path } of cubes.values()) rmSync(path, { force: true });
}

/** The files of some cubes, end to end, are the cube of all their events. */
export async function joinCubes(
  { path, reserve }: CubeTarget,
  parts: readonly string[],
  signal: AbortSignal,
): Promise<void> {
  for (const part of parts) {
    checkRoom(reserve, dirname(path), statSync(part).size, 'the events of a cube');
    await pipeline(createReadStream(part), createWriteStream(path, { flags: 'a' }), { signal });
  }
}
