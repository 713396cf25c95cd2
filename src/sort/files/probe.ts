// A first look at a file: what it holds, and where its hits stand in time.
import { at, groupBy } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { statSync } from '../../common/file-system.js';
import { RunFile, startsWithBlock } from '../../spy/run-file.js';
import { type BlockKind, kindOfBlock } from '../block-kind.js';
import { BlockDecoder } from '../hits/block-decoder.js';
import type { DataClock } from '../hits/clock.js';
import { type Field, FIELD_SHIFT, FIELDS, HitBuffer } from '../hits/hit-buffer.js';
import type { HitReader, OpenOptions } from '../hits/hit-reader.js';
import type { Timing } from '../program/program.js';
import { BlockReader } from './block-reader.js';

export interface NamedPath {
  /** What the results and messages call it. */
  name: string;
  path: string;
}

export interface SortFile extends NamedPath {
  /** At the start of the sort, so that all threads stop at one place in a file that is growing. */
  bytes: number;
  holds: 'eurogam' | 'blocks of hits' | 'list';
  compressed: boolean;
}

export interface FirstHits {
  family: string;
  clock: DataClock;
  /** A TDR file may not state the high bits of its times. */
  isDated: boolean;
  /** A file that states its own start and live time is a whole measurement. */
  isWhole: boolean;
  /** By address, the times of its first hits and of its middle one. */
  channels: Map<number, { first: bigint; middle: bigint }>;
  /** Those that it has, of the ones that were asked for. */
  fields: Field[];
}

export interface Probe {
  file: SortFile;
  /** Eurogam events have none. */
  hits: FirstHits | undefined;
}

const BLOCKS_TRIED = 8;
const HITS_TRIED = 2 ** 14;

async function openList(file: NamedPath, options: OpenOptions): Promise<HitReader | undefined> {
  return (await import('../listmode/open.js')).openListFile(file, options);
}

/** `earlier` read the part before this one. */
export async function openHits(
  file: SortFile,
  timing: Timing,
  onSkipped: OpenOptions['onSkipped'],
  earlier?: HitReader,
): Promise<HitReader> {
  if (file.holds !== 'list') {
    const decoder = earlier instanceof BlockReader ? earlier.decoder : new BlockDecoder(timing);
    return new BlockReader(new RunFile(file.path, file.name), decoder, onSkipped);
  }
  const reader = await openList(file, { settings: timing.list, onSkipped });
  if (!reader) throw new UserError(`${file.name} changed while it was being read`);
  return reader;
}

/** Throws a UserError unless the file holds something that can be sorted. */
export async function probe({ name, path }: NamedPath, timing: Timing): Promise<Probe> {
  const options = { settings: timing.list, onSkipped: () => undefined };
  const list = startsWithBlock(path) ? undefined : await openList({ name, path }, options);
  if (list)
    return {
      hits: firstHitsOf(list),
      file: { name, path, bytes: statSync(path).size, holds: 'list', compressed: false },
    };
  const blocks = new RunFile(path, name);
  try {
    const kind = kindOfFile(blocks) ?? (timing.table === null ? 'eurogam' : 'tdr');
    const holds = kind === 'eurogam' ? kind : 'blocks of hits';
    const file = { name, path, bytes: blocks.size, holds, compressed: blocks.compressed } as const;
    return {
      file,
      hits: kind === 'eurogam' ? undefined : firstHitsOf(await openHits(file, timing, options.onSkipped)),
    };
  } finally {
    blocks.close();
  }
}

function kindOfFile(file: RunFile): BlockKind | undefined {
  const kinds: BlockKind[] = [];
  let tried = 0;
  for (const piece of file.read()) {
    const kind = piece.kind === 'block' ? kindOfBlock(piece.payload, piece.header.payloadOrder) : undefined;
    if (kind) kinds.push(kind);
    if (kind === 'eurogam' || ++tried >= (kinds.length > 0 ? BLOCKS_TRIED : 16 * BLOCKS_TRIED)) break;
  }
  return kinds.includes('eurogam') ? 'eurogam' : kinds[0];
}

function firstHitsOf(reader: HitReader): FirstHits {
  const hits = HitBuffer.holding(HITS_TRIED);
  try {
    reader.read(hits);
  } finally {
    reader.close();
  }
  const energies = Array.from({ length: hits.count }, (_, hit) => hit).filter(
    (hit) => hits.addressAt(hit) >>> FIELD_SHIFT === 0,
  );
  const middleOf = (some: number[]): bigint =>
    at(BigInt64Array.from(some, (hit) => hits.timeAt(hit)).sort(), some.length >> 1);
  const channels = [...groupBy(energies, (hit) => hits.addressAt(hit))].map(
    ([address, own]) => [address, { first: middleOf(own.slice(0, 3)), middle: middleOf(own) }] as const,
  );
  const { format, tickPs, missingSetting, facts } = reader;
  const fields = new Set(Array.from({ length: hits.count }, (_, hit) => FIELDS[hits.addressAt(hit) >>> FIELD_SHIFT]));
  const decoder = reader instanceof BlockReader ? reader.decoder : undefined;
  const isTdr = decoder?.clock.isTdr ?? false;
  return {
    family: `${reader.family} ${String(isTdr)} ${tickPs}`,
    clock: { format, isTdr, tickPs, missingSetting },
    isDated: !isTdr || decoder?.tdr.isSynchronised === true,
    isWhole: facts.liveTimeS !== undefined || facts.channels !== undefined,
    channels: new Map(channels),
    fields: FIELDS.filter((field) => hits.count === 0 || fields.has(field)),
  };
}
