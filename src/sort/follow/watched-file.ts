import { closeSync, readSync, type Stats } from 'node:fs';
import { at } from '../../common/collections.js';
import { orUndefined } from '../../common/errors.js';
import { openSync, statSync } from '../../common/file-system.js';
import type { FollowContext } from './context.js';

const TAIL_BYTES = 64;

export function statOfFile(path: string): Stats | undefined {
  const stats = orUndefined(() => statSync(path));
  return stats?.isFile() ? stats : undefined;
}

/** The same for a file that has been renamed. */
export const identityOf = ({ dev, ino, birthtimeMs }: Stats): string => `${dev} ${ino} ${birthtimeMs}`;

/** Knows how a file has grown, and whether it is still the same file. */
export class WatchedFile {
  /** Nothing of a file that was `overwritten` can be read any more, while one that is `gone` may still be open. */
  state: 'there' | 'gone' | 'replaced' | 'overwritten' = 'there';
  #stats: Stats;
  #tail: Buffer | undefined;
  /** Its sizes, each with the time when it was first seen. */
  readonly #growth: { size: number; atMs: number }[];

  constructor(
    public path: string,
    public name: string,
    stats: Stats,
    private readonly context: FollowContext,
    ageMs = 0,
  ) {
    this.#stats = stats;
    this.#tail = this.#bytesBefore(stats.size);
    this.#growth = [{ size: stats.size, atMs: context.nowMs() - ageMs }];
  }

  get size(): number {
    return this.#stats.size;
  }

  /** It changes when a longer copy takes the file's place, as rsync's does. */
  get identity(): string {
    return identityOf(this.#stats);
  }

  get quietMs(): number {
    return this.context.nowMs() - at(this.#growth, this.#growth.length - 1).atMs;
  }

  /** When the file was first seen to have so many bytes. */
  timeOf(bytes: number): number {
    return this.#growth.find(({ size }) => size >= bytes)?.atMs ?? this.context.nowMs();
  }

  look(): void {
    if (this.state === 'replaced' || this.state === 'overwritten') return;
    const [before, now] = [this.#stats, statOfFile(this.path)];
    this.state = now ? 'there' : 'gone';
    if (!now || (now.size === before.size && now.mtimeMs === before.mtimeMs && now.ino === before.ino)) return;
    // A file can be emptied and grow past its old size between two looks.
    const tail = this.#bytesBefore(before.size);
    if (now.size < before.size || (tail && this.#tail && !tail.equals(this.#tail))) {
      this.state = now.ino === before.ino ? 'overwritten' : 'replaced';
      return;
    }
    [this.#stats, this.#tail] = [now, this.#bytesBefore(now.size)];
    const [growth, atMs] = [this.#growth, this.context.nowMs()];
    if (now.size > before.size) growth.push({ size: now.size, atMs });
    while (atMs - (growth[1]?.atMs ?? atMs) > this.context.waitMs) growth.shift();
  }

  #bytesBefore(end: number): Buffer | undefined {
    return orUndefined(() => {
      const [bytes, descriptor] = [Buffer.alloc(Math.min(end, TAIL_BYTES)), openSync(this.path, 'r')];
      try {
        readSync(descriptor, bytes, 0, bytes.length, end - bytes.length);
      } finally {
        closeSync(descriptor);
      }
      return bytes;
    });
  }
}
