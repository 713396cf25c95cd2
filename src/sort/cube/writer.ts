import { dirname } from 'node:path';
import { checkRoom, type DiskReserve } from '../../common/disk-reserve.js';
import { attempt } from '../../common/errors.js';
import { writeFileSync } from '../../common/file-system.js';
import type { Axis } from '../../spectra/items.js';
import { COMMON_FOLDS, HEAD_BYTES, MAX_BODY_BYTES, writeHead } from './layout.js';

export interface CubeTarget {
  path: string;
  reserve?: DiskReserve | undefined;
}

/** By the name of the cube. */
export type CubeTargets = ReadonlyMap<string, CubeTarget>;

interface Fold {
  chunk: Buffer;
  channels: Uint16Array;
  used: number;
  projection: Float64Array | undefined;
}

export function startCube({ path }: CubeTarget): void {
  attempt('make the file of a cube', () => writeFileSync(path, ''));
}

/** Adds events to a cube's file. Each chunk is appended in one write, so threads can each have a writer. */
export class CubeWriter {
  readonly #folds: (Fold | undefined)[] = [];

  constructor(
    private readonly target: CubeTarget,
    private readonly axis: Pick<Axis, 'first' | 'length'>,
  ) {}

  /** Takes the channels of one event, which must all be on the axis. */
  add(channels: Int32Array, start: number, end: number): void {
    const fold = (this.#folds[end - start] ??= newFold(end - start));
    const [own, { first }] = [fold.channels, this.axis];
    let { used } = fold;
    for (let hit = start; hit < end; hit++) own[used++] = (channels[hit] ?? 0) - first;
    fold.used = used;
    if (used === own.length) this.#writeEvents(end - start, fold);
  }

  flush(): void {
    this.#folds.forEach((own, fold) => {
      if (!own) return;
      this.#writeEvents(fold, own);
      this.#writeProjection(fold, own);
    });
  }

  #writeEvents(fold: number, own: Fold): void {
    const { channels, used } = own;
    if (used === 0) return;
    const projection = (own.projection ??= new Float64Array(this.axis.length));
    for (let hit = 0; hit < used; hit++) projection[channels[hit] ?? 0] = (projection[channels[hit] ?? 0] ?? 0) + 1;
    this.#append(own.chunk.subarray(0, HEAD_BYTES + 2 * used), 'events', fold);
    own.used = 0;
    if (fold > COMMON_FOLDS) this.#writeProjection(fold, own);
  }

  #writeProjection(fold: number, own: Fold): void {
    if (own.projection)
      this.#append(Buffer.concat([Buffer.alloc(HEAD_BYTES), Buffer.from(own.projection.buffer)]), 'projection', fold);
    own.projection = undefined;
  }

  #append(chunk: Buffer, kind: 'events' | 'projection', fold: number): void {
    const { path, reserve } = this.target;
    writeHead(chunk, kind, fold);
    checkRoom(reserve, dirname(path), chunk.length, 'the events of a cube');
    attempt('write the events of a cube', () => writeFileSync(path, chunk, { flag: 'a' }));
  }
}

function newFold(fold: number): Fold {
  const length = fold * Math.floor((fold > COMMON_FOLDS ? MAX_BODY_BYTES / 16 : MAX_BODY_BYTES) / (2 * fold));
  const chunk = Buffer.allocUnsafeSlow(HEAD_BYTES + 2 * length);
  return { chunk, channels: new Uint16Array(chunk.buffer, HEAD_BYTES, length), used: 0, projection: undefined };
}
