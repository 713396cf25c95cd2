// A double gate on a list of events. Each hit is counted once if two others of its event are in the two gates, however many
// ways there are to choose those. To unfold an event into its triples would count it many times, and make spikes.
import { at, sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Progress } from '../../common/task.js';
import { totalOf } from '../../spectra/spectrum.js';
import { Kernels } from '../kernels.js';
import { COMMON_FOLDS, MAX_BODY_BYTES, MAX_CUBE_CHANNELS } from './layout.js';
import { chunksOf } from './reader.js';

export interface CubeGateJob {
  path: string;
  name: string;
  /** For each channel from the first: 0 outside both gates, 1 in the first, 2 in the second, and 3 in both. */
  marks: Uint8Array;
  /** The counts of the spectrum that goes with the events. */
  projection: Float64Array;
  /** For the marks 1, 2 and 3, the share of all hits that are continuum in such channels. Zeros subtract nothing. */
  chances: readonly [number, number, number];
}

export interface CubeGateSums {
  counts: Float64Array;
  variances: Float64Array;
  /** The sums of the weights' sizes, which say how many counts a channel could have had by chance. */
  sizes: Float64Array;
}

/**
 * The weight of a hit whose event has so many other hits of each mark. It is the chance that they satisfy
 * both gates, if each has the chances of the continuum taken off its being in a gate. With single hits in the gates that
 * is Radford's subtraction. Unlike it, it also holds for lists, where several hits of an event are in each.
 */
export function weightOf(hits: readonly number[], chances: CubeGateJob['chances']): number {
  // The chance that a hit of some mark is in channels of any of some marks.
  const chanceIn = (mark: number, marks: number[]): number =>
    marks.reduce((sum, each) => sum + Number(each === mark) - at(chances, each - 1), 0);
  const noneIn = (marks: number[], but = -1): number =>
    hits.reduce((product, count, mark) => product * (1 - chanceIn(mark, marks)) ** (count - Number(mark === but)), 1);
  // One hit that is in both gates satisfies only one of them.
  const alone = hits.reduce(
    (sum, count, mark) => (count > 0 ? sum + count * chanceIn(mark, [3]) * noneIn([1, 2, 3], mark) : sum),
    0,
  );
  return 1 - noneIn([1, 3]) - noneIn([2, 3]) + noneIn([1, 2, 3]) - alone;
}

/** As `countByKind` has them. */
const [SLOTS, KIND_BASE] = [1024, 2 ** 13];
/** The spectra of the kinds are weighed and emptied when there are so many, or could overflow. */
const [MAX_KINDS, MAX_HITS] = [256, 2 ** 30];

/**
 * Events with the same numbers of each mark are of one kind, and their hits go into one spectrum, which is weighed later.
 * Most events have no hit in a gate, and their spectrum is what the others leave of the projection of their fold.
 */
class KindSpectra {
  readonly #sums: CubeGateSums;
  readonly #marks: Uint8Array;
  readonly #list: Int32Array;
  readonly #table: BigUint64Array;
  readonly #spectra: Int32Array[] = [];
  readonly #unmarked = new Map<number, Float64Array>();
  #kinds: number[] = [];
  #hits = 0;

  constructor(
    private readonly kernels: Kernels,
    private readonly job: CubeGateJob,
  ) {
    const zeros = (): Float64Array => new Float64Array(job.marks.length);
    this.#sums = { counts: zeros(), variances: zeros(), sizes: zeros() };
    this.#marks = kernels.allocate(Uint8Array, MAX_CUBE_CHANNELS);
    this.#marks.set(job.marks);
    this.#list = kernels.int32(MAX_BODY_BYTES / 2);
    this.#table = kernels.allocate(BigUint64Array, 2 * SLOTS + 2);
  }

  addEvents(channels: Uint16Array, fold: number): void {
    const [{ run }, table] = [this.kernels, this.#table];
    const [list, marks] = [this.#list.byteOffset, this.#marks.byteOffset];
    const found = run.findMarked(list, channels.byteOffset, channels.length, fold, marks);
    for (let next = 0; (next = run.countByKind(list, next, found, fold, marks, table.byteOffset)) < found;) {
      if (this.#kinds.length === MAX_KINDS) {
        this.#weighMarked();
        continue;
      }
      const [kind, slot] = [at(table, 2 * SLOTS), Number(table[2 * SLOTS + 1])];
      // It has room for any channel that a damaged file could name.
      const spectrum = (this.#spectra[this.#kinds.length] ??= this.kernels.int32(MAX_CUBE_CHANNELS));
      table.set([kind, BigInt(spectrum.byteOffset)], 2 * slot);
      this.#kinds.push(Number(kind));
    }
    if ((this.#hits += channels.length) > MAX_HITS) this.#weighMarked();
  }

  addProjection(hits: ArrayLike<number>, fold: number, sign = 1): void {
    const unmarked = this.#unmarked.get(fold) ?? new Float64Array(this.job.marks.length);
    for (let channel = 0; channel < unmarked.length; channel++)
      unmarked[channel] = (unmarked[channel] ?? 0) + sign * (hits[channel] ?? 0);
    // The sums are linear, so a rare fold need not be kept.
    if (fold > COMMON_FOLDS) this.#weigh(unmarked, [fold, 0, 0, 0]);
    else this.#unmarked.set(fold, unmarked);
  }

  finish(): CubeGateSums {
    this.#weighMarked();
    for (const [fold, unmarked] of this.#unmarked) this.#weigh(unmarked, [fold, 0, 0, 0]);
    return this.#sums;
  }

  #weighMarked(): void {
    this.#kinds.forEach((kind, index) => {
      const hits = at(this.#spectra, index).subarray(0, this.job.marks.length);
      const byMark = [0, 1, 2, 3].map((mark) => Math.floor(kind / KIND_BASE ** mark) % KIND_BASE);
      this.#weigh(hits, byMark);
      this.addProjection(hits, sumOf(byMark), -1);
      hits.fill(0);
    });
    this.#table.fill(0n);
    [this.#kinds, this.#hits] = [[], 0];
  }

  #weigh(hits: Int32Array | Float64Array, byMark: readonly number[]): void {
    const [{ counts, variances, sizes }, { marks, chances }] = [this.#sums, this.job];
    // A hit's own mark does not count among those of the others. What `unmarked` has in a gate is a part of a sum that cancels.
    const weights = byMark.map((count, own) => {
      const without = count > 0 ? own : 0;
      return weightOf(
        byMark.map((each, mark) => each - Number(mark === without)),
        chances,
      );
    });
    for (let channel = 0; channel < hits.length; channel++) {
      const [count, weight] = [hits[channel] ?? 0, weights[marks[channel] ?? 0] ?? 0];
      if (count === 0) continue;
      counts[channel] = (counts[channel] ?? 0) + weight * count;
      variances[channel] = (variances[channel] ?? 0) + weight * weight * count;
      sizes[channel] = (sizes[channel] ?? 0) + Math.abs(weight) * count;
    }
  }
}

export function gateCube(job: CubeGateJob, progress: Progress): CubeGateSums {
  const { path, name, projection } = job;
  const kernels = new Kernels();
  const [spectra, whole] = [new KindSpectra(kernels, job), new Float64Array(projection.length)];
  let unaccounted = 0;
  for (const chunk of chunksOf(path, name, kernels.allocate(Uint8Array, MAX_BODY_BYTES))) {
    if ('channels' in chunk) {
      spectra.addEvents(chunk.channels, chunk.fold);
      unaccounted += chunk.channels.length;
    } else {
      spectra.addProjection(chunk.projection, chunk.fold);
      chunk.projection.forEach((count, channel) => (whole[channel] = (whole[channel] ?? 0) + count));
      unaccounted -= totalOf(chunk.projection);
    }
    progress(`Gating ${name}: ${Math.floor(100 * chunk.share)}%`);
  }
  if (unaccounted !== 0) throw new UserError(`${name} is cut short: sort it again`);
  if (whole.some((count, channel) => count !== projection[channel]))
    throw new UserError(
      `The events in ${name} are not those of the spectrum beside it, whose counts have changed: sort the cube again`,
    );
  return spectra.finish();
}
