// One thread's share of a sort of files.
import { setImmediate as otherWork } from 'node:timers/promises';
import { at, sumOf } from '../../common/collections.js';
import type { Progress } from '../../common/task.js';
import { counted } from '../../common/words.js';
import type { CubeTargets } from '../cube/writer.js';
import { WINDOW_BYTES } from '../../spy/file-window.js';
import { RunFile } from '../../spy/run-file.js';
import type { SharedCounts } from '../counting/channel-counts.js';
import { EventBuilder } from '../hits/builder.js';
import { MAX_BATCH_HITS } from '../hits/event-cutter.js';
import { TimedEvents } from '../hits/timed-events.js';
import type { Sorter } from '../sorter.js';
import { buildRun } from './build-run.js';
import { EventQueue, type QueueMemory } from './event-queue.js';
import { isDivisible, LOT_BYTES, type Piece, type SortPlan } from './plan.js';
import { newReading, noteSkipped, type Reading } from './reading.js';

/** The places in `ShareJob.state`. */
export const [RUNS_TO_BUILD, HAS_FAILED, HOLDS_TOO_FEW] = [0, 1, 2];
const LOOK_EVERY_MS = 100;

/** Its arrays are shared by all the threads. */
export interface ShareJob {
  plan: SortPlan;
  pieces: readonly Piece[];
  /** For each run. */
  heldHits: readonly number[];
  thread: number;
  counts: SharedCounts[][];
  cubes: CubeTargets | undefined;
  /** For each piece, how many of its lots have been taken. */
  lotsTaken: Int32Array;
  state: Int32Array;
  /** For each thread, the bytes that it has read and the events that it has sorted. */
  bytesRead: Float64Array;
  eventsSorted: Float64Array;
  queue: QueueMemory;
}

/** Each thread takes the next lot of blocks, or the next run to build. When none is left, it sorts what the others build. */
export class Share {
  readonly reading: Reading = newReading();
  readonly #queue: EventQueue;
  readonly #totalBytes: number;
  #builder: EventBuilder | undefined;
  #buffer: Buffer | undefined;
  #run = 0;

  constructor(
    private readonly job: ShareJob,
    private readonly sorter: Sorter,
    private readonly progress: Progress,
  ) {
    this.#queue = new EventQueue(job.queue);
    this.#totalBytes = sumOf(job.pieces.map(({ from, to }) => to - from));
  }

  async sort(): Promise<void> {
    const { plan, pieces } = this.job;
    try {
      for (const [index, piece] of pieces.entries()) {
        if (at(plan.runs, piece.run).clock) await this.#build(piece, index);
        else this.#sortLots(piece, index);
      }
      await this.#help();
    } catch (error) {
      this.stopAll();
      throw error;
    }
  }

  stopAll(): void {
    Atomics.store(this.job.state, HAS_FAILED, 1);
    this.#queue.wake();
  }

  get #isStopped(): boolean {
    return this.sorter.stopped !== null || Atomics.load(this.job.state, HAS_FAILED) !== 0;
  }

  #sortLots({ run, from, to }: Piece, index: number): void {
    const { job, sorter, reading } = this;
    const planned = at(job.plan.runs, run);
    const { path, name } = at(at(planned.lanes, 0), 0);
    const lotBytes = isDivisible(planned) ? LOT_BYTES : Infinity;
    let file: RunFile | undefined;
    sorter.columns.run = planned.name;
    try {
      for (
        let lot;
        !this.#isStopped && (lot = Atomics.add(job.lotsTaken, index, 1)) < Math.max(1, (to - from) / lotBytes);
      ) {
        const start = lot === 0 ? from : from + lot * lotBytes;
        file ??= new RunFile(path, name, this.#readingBuffer());
        let reported = start;
        for (const piece of file.readStretch(start, file.compressed ? Infinity : Math.min(to, start + lotBytes))) {
          const cause =
            piece.kind === 'block' ? sorter.sortBlock(piece.payload, piece.header.payloadOrder) : piece.cause;
          if (piece.kind === 'damage') noteSkipped(reading, run, name, piece);
          else if (cause === undefined) reading.blocks++;
          else noteSkipped(reading, run, name, { offset: piece.offset, bytes: file.blockBytes, blocks: 1, cause });
          // A module can be slow, and otherwise a word a lot is plenty.
          if (sorter.program.module === null && !file.compressed) continue;
          const reached = file.compressed ? file.bytesRead : piece.offset;
          if (!this.#report(reached - reported, name)) break;
          reported = reached;
        }
        this.#report(Math.min(to, start + lotBytes) - reported, name);
      }
    } finally {
      file?.close();
    }
  }

  /** Blocks are read straight into the kernels' memory. */
  #readingBuffer(): Buffer {
    if (this.#buffer) return this.#buffer;
    const { buffer, byteOffset } = this.sorter.kernels.allocate(Uint8Array, WINDOW_BYTES);
    return (this.#buffer = Buffer.from(buffer, byteOffset, WINDOW_BYTES));
  }

  async #build({ run }: Piece, index: number): Promise<void> {
    const { job, sorter, reading } = this;
    const [{ plan, state }, heldHits] = [job, at(job.heldHits, run)];
    if (this.#isStopped || Atomics.add(job.lotsTaken, index, 1) > 0) return;
    [this.#run, sorter.columns.run] = [run, at(plan.runs, run).name];
    const builder = (this.#builder ??= new EventBuilder(sorter.kernels, plan.program.timing, (events) => {
      if (!this.#queue.offer(events, this.#run)) sorter.sortEvents(events);
    }));
    const wanted = await buildRun({
      plan,
      run,
      builder,
      heldHits,
      reading,
      goOn: (bytes, file) => this.#report(bytes, file),
    });
    if (wanted !== undefined) {
      Atomics.store(state, HOLDS_TOO_FEW, 1);
      this.stopAll();
    }
    Atomics.sub(state, RUNS_TO_BUILD, 1);
    this.#queue.wake();
  }

  async #help(): Promise<void> {
    const [{ job, sorter }, queue] = [this, this.#queue];
    if (!job.pieces.some(({ run }) => at(job.plan.runs, run).clock)) return;
    const events = new TimedEvents(sorter.kernels, MAX_BATCH_HITS);
    queue.join();
    while (!this.#isStopped) {
      const [{ signal }, isLast] = [queue, Atomics.load(job.state, RUNS_TO_BUILD) === 0];
      const run = queue.take(events);
      if (run !== undefined) {
        const { name, clock } = at(job.plan.runs, run);
        [sorter.columns.run, events.clock] = [name, clock ?? events.clock];
        sorter.sortEvents(events);
        this.#report(0, name);
      } else if (isLast) return;
      // A thread that has died says so only through the event loop.
      else if (!queue.sleep(signal, LOOK_EVERY_MS)) await otherWork();
    }
  }

  #report(bytes: number, name: string): boolean {
    const { thread, bytesRead, eventsSorted } = this.job;
    bytesRead[thread] = at(bytesRead, thread) + bytes;
    eventsSorted[thread] = this.sorter.events;
    const total = (values: Float64Array): number => values.reduce((sum, each) => sum + each);
    const percent = Math.min(99, Math.floor((100 * total(bytesRead)) / Math.max(1, this.#totalBytes)));
    this.progress(`Sorting ${name}: ${percent}%, ${counted(total(eventsSorted), 'event')}`);
    return !this.#isStopped;
  }
}
