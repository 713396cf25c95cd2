import { addHitCounts, type HitCounts, NO_HITS } from '../hits/hit-counts.js';
import type { FileFacts, Skipped } from '../hits/hit-reader.js';
import type { DamageReport } from '../summary.js';

export const MAX_DAMAGE_REPORTS = 5;

export interface RunReading {
  /** Its place in the plan's runs. */
  run: number;
  counts: HitCounts;
  /** From its first hit to its last. */
  seconds: number;
  facts: FileFacts;
}

/** What was met in reading some files. Those of several threads or jobs add up. */
export interface Reading {
  blocks: number;
  badBlocks: number;
  skippedBytes: number;
  damagedPlaces: number;
  /** The first few. */
  damage: (DamageReport & { run: number })[];
  ignored: Map<string, number>;
  /** The timestamped runs. */
  runs: RunReading[];
}

export function newReading(): Reading {
  return { blocks: 0, badBlocks: 0, skippedBytes: 0, damagedPlaces: 0, damage: [], ignored: new Map(), runs: [] };
}

export function noteSkipped(
  reading: Reading,
  run: number,
  file: string,
  { offset, bytes, blocks = 0, cause }: Skipped,
): void {
  reading.badBlocks += blocks;
  reading.skippedBytes += bytes;
  if (reading.damagedPlaces++ < MAX_DAMAGE_REPORTS) reading.damage.push({ run, file, offset, bytes, blocks, cause });
}

export function noteIgnored({ ignored }: Reading, more: ReadonlyMap<string, number>): void {
  for (const [what, count] of more) ignored.set(what, (ignored.get(what) ?? 0) + count);
}

export function addReading(into: Reading, more: Reading): Reading {
  for (const count of ['blocks', 'badBlocks', 'skippedBytes', 'damagedPlaces'] as const) into[count] += more[count];
  into.damage = [...into.damage, ...more.damage]
    .sort((a, b) => a.run - b.run || a.offset - b.offset)
    .slice(0, MAX_DAMAGE_REPORTS);
  into.runs = [...into.runs, ...more.runs].sort((a, b) => a.run - b.run);
  noteIgnored(into, more.ignored);
  return into;
}

export const hitCountsOf = ({ runs }: Reading): HitCounts =>
  runs.reduce((sum, { counts }) => addHitCounts(sum, counts), NO_HITS);
