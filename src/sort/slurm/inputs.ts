// The files that a sort reads, as they were when it was planned.
import { createHash } from 'node:crypto';
import { hostname } from 'node:os';
import { at } from '../../common/collections.js';
import { attempt, causeOf, orUndefined, UserError } from '../../common/errors.js';
import { readFileSync, statSync } from '../../common/file-system.js';
import type { Piece, SortPlan } from '../files/plan.js';

/** By path. A run file is known by its size and time, since the nodes may number their disks otherwise. */
export type Stamps = ReadonlyMap<string, string>;

export const digestOf = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

export function inputsOf({ runs, program }: SortPlan, pieces: readonly Piece[]): string[] {
  const paths = pieces.flatMap(({ run }) => at(runs, run).lanes.flat()).map(({ path }) => path);
  return [...new Set([...paths, ...(program.module === null ? [] : [program.module])])];
}

function stampOf({ program }: SortPlan, path: string): string {
  if (path === program.module) return digestOf(readFileSync(path));
  const { size, mtimeMs } = statSync(path);
  return `${size} ${Math.floor(mtimeMs)}`;
}

export const stampsOf = (plan: SortPlan, pieces: readonly Piece[]): Stamps =>
  new Map(inputsOf(plan, pieces).map((path) => [path, attempt(`read ${path}`, () => stampOf(plan, path))]));

/** Throws unless this machine sees the files of these pieces as they were. */
export function checkInputs(plan: SortPlan, pieces: readonly Piece[], stamps: Stamps): void {
  for (const path of inputsOf(plan, pieces)) {
    let stamp;
    try {
      stamp = stampOf(plan, path);
    } catch (error) {
      throw new UserError(
        `The node ${hostname()} cannot see ${path} (${causeOf(error)}). Keep it on a disk that the nodes share`,
      );
    }
    if (stamp !== stamps.get(path)) throw new UserError(hasChanged(path));
  }
}

export const hasChanged = (path: string): string => `${path} has changed since the sort was planned`;

/** A file that has only gone may come back, so it does not count. */
export function firstChanged(plan: SortPlan, pieces: readonly Piece[], stamps: Stamps): string | undefined {
  return inputsOf(plan, pieces).find(
    (path) => (orUndefined(() => stampOf(plan, path)) ?? stamps.get(path)) !== stamps.get(path),
  );
}
