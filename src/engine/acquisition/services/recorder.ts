import { dirname } from 'node:path';
import { checkRoom, type DiskReserve } from '../../../common/disk-reserve.js';
import { endUse, markInUse } from '../../../common/in-use.js';
import { blockBytesFor, RunRecorder } from '../../../spy/recorder.js';
import type { RingBlock } from '../../../spy/ring/reader.js';
import { fileAt, freePlace, type Place } from '../run-files.js';
import { type Boundary, Follower, type RingPlan } from './follower.js';
import type { Service, ServiceEnvironment } from './service.js';

export interface RecordedFile {
  file: string;
  blocks: number;
  bytes: number;
}

export interface RecorderStatus extends RecordedFile {
  /** Since the recording began. */
  missed: number;
  place: Place;
  /** The files that have ended since the last report. */
  ended: RecordedFile[];
  /** Where the recording last began, changed its file on command, or ended. */
  boundary: Boundary;
}

export interface RecorderPlan extends RingPlan {
  /** Left out, each file has the least size of block that holds its data. */
  blockBytes: number | undefined;
  reserve: DiskReserve | undefined;
}

const IN_USE = 'is being recorded: NEWFILE or TAPE OFF closes it';
const BLOCKS_BETWEEN_CHECKS = 8;
/** To write more than this again would keep the recorder from the rings for too long. */
const MAX_WIDENED_BYTES = 16 * 2 ** 20;

const figuresOf = ({ name, blocks, bytes }: RunRecorder): RecordedFile => ({ file: name, blocks, bytes });

/** It reads the rings for itself, so a slow disk holds up neither the spy nor the sort. */
export class RecorderService implements Service<RecorderStatus> {
  #plan: RecorderPlan | undefined;
  #current: { recorder: RunRecorder; place: Place } | undefined;
  #follower: Follower | undefined;
  #boundary: Boundary = {};
  readonly #ended: RecordedFile[] = [];
  #closing: Promise<unknown> = Promise.resolve();
  #closed = false;
  #blocksToCheck = 0;

  constructor(private readonly environment: ServiceEnvironment) {}

  open(plan: RecorderPlan, from: Place): void {
    this.#plan = plan;
    this.#follower = new Follower(plan, this.environment, (block) => this.#write(block));
    this.#boundary = this.#follower.boundary;
    this.#begin(from);
  }

  /** No block falls between the two files. If the new one cannot be made, the old one goes on. */
  changeFile(from: Place): void {
    this.#drain();
    this.#begin(from);
  }

  /** Records what waits in the rings. */
  catchUp(): void {
    this.#follower?.drain();
  }

  status(): RecorderStatus | undefined {
    if (!this.#current) return undefined;
    const { recorder, place } = this.#current;
    const missed = (this.#follower?.status() ?? []).reduce((sum, ring) => sum + ring.missed, 0);
    return { ...figuresOf(recorder), missed, place, ended: this.#ended.splice(0), boundary: this.#boundary };
  }

  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    try {
      this.#drain();
    } finally {
      this.#follower?.close();
      this.#current?.recorder.close();
    }
    await this.#closing;
  }

  #drain(): void {
    this.#follower?.drain();
    this.#boundary = this.#follower?.boundary ?? {};
  }

  #write({ payload, header }: RingBlock): void {
    if (this.#plan?.blockBytes === undefined) this.#makeRoom(blockBytesFor(payload.length));
    const recorder = this.#current?.recorder;
    if (!recorder) return;
    if (--this.#blocksToCheck < 0) this.#checkRoom(recorder, BLOCKS_BETWEEN_CHECKS * recorder.blockBytes);
    recorder.write(payload, header);
  }

  /** A file that is too long to be written again ends, and the larger blocks go in the next. */
  #makeRoom(blockBytes: number): void {
    if (!this.#current || blockBytes <= this.#current.recorder.blockBytes) return;
    const widenedBytes = this.#current.recorder.blocks * blockBytes;
    if (widenedBytes > MAX_WIDENED_BYTES) this.#begin(this.#current.place);
    else this.#checkRoom(this.#current.recorder, widenedBytes);
    this.#current.recorder.widen(blockBytes);
    this.#blocksToCheck = 0;
  }

  /** The file is marked before it exists, so that it is never without protection. */
  #begin(from: Place): void {
    const [old, place] = [this.#current?.recorder, freePlace(from)];
    const [file, blockBytes] = [fileAt(place), this.#plan?.blockBytes ?? blockBytesFor(0)];
    markInUse(file.path, IN_USE);
    try {
      this.#checkRoom(file, BLOCKS_BETWEEN_CHECKS * blockBytes);
      this.#current = { recorder: new RunRecorder(file.path, blockBytes, file.name), place };
    } catch (error) {
      endUse(file.path);
      throw error;
    }
    if (!old) return;
    this.#ended.push(figuresOf(old));
    endUse(old.path);
    this.#closing = Promise.all([this.#closing, old.closeInBackground().catch(this.environment.fail)]);
  }

  #checkRoom({ path, name }: { path: string; name: string }, bytes: number): void {
    checkRoom(this.#plan?.reserve, dirname(path), bytes, name);
    this.#blocksToCheck = BLOCKS_BETWEEN_CHECKS - 1;
  }
}
