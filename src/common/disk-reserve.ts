// Data stops short of filling the disk that holds the store, so that it can never cost the record of the fills.
import { dirname } from 'node:path';
import { orUndefined, UserError } from './errors.js';
import { statfsSync, statSync } from './file-system.js';

const MIB = 2 ** 20;
const MAX_SPARE_BYTES = 256 * MIB;

/** Plain data, so that it can be posted to a thread. */
export interface DiskReserve {
  device: number;
  bytes: number;
}

/** A tenth of the disk or 256 MiB, whichever is less, and room for the store's log and a new backup. */
export function reserveFor(store: string): DiskReserve | undefined {
  return orUndefined(() => {
    const { blocks, bsize } = statfsSync(dirname(store));
    const { dev, size } = statSync(store);
    return { device: dev, bytes: Math.min(MAX_SPARE_BYTES, (blocks * bsize) / 10) + 2 * size };
  });
}

/** Throws if so many more bytes in this folder would reach into the reserve. */
export function checkRoom(reserve: DiskReserve | undefined, folder: string, bytes: number, name: string): void {
  if (!reserve || orUndefined(() => statSync(folder).dev) !== reserve.device) return;
  const { bavail, bsize } = statfsSync(folder);
  if (bavail * bsize - bytes >= reserve.bytes) return;
  const kept = `its last ${Math.ceil(reserve.bytes / MIB)} MiB are kept for the record of the fills`;
  throw new UserError(`Cannot write ${name}: the disk is nearly full, and ${kept}`);
}
