import { dirname } from 'node:path';
import { checkRoom, type DiskReserve } from '../../../common/disk-reserve.js';
import { RunRecorder } from '../../../spy/recorder.js';
import { Follower, type StreamRing } from './follower.js';
import type { Service, ServiceEnvironment } from './service.js';

export interface RunFileName {
  name: string;
  path: string;
}

export interface RecorderStatus {
  file: string;
  /** In this file. */
  blocks: number;
  bytes: number;
  /** Since the recording began. */
  missed: number;
}

const BLOCKS_BETWEEN_CHECKS = 8;

/** It reads the rings for itself, so a slow disk holds up neither the spy nor the sort. */
export class RecorderService implements Service<RecorderStatus> {
  #recorder: RunRecorder | undefined;
  #follower: Follower | undefined;
  #closed = false;
  #folder = '';
  #reserve: DiskReserve | undefined;
  #blocksToCheck = 0;

  constructor(private readonly environment: ServiceEnvironment) {}

  open(rings: readonly StreamRing[], blockBytes: number, file: RunFileName, reserve: DiskReserve | undefined): void {
    this.#reserve = reserve;
    this.#follower = new Follower(rings, this.environment, ({ payload, header }) => {
      if (this.#recorder && --this.#blocksToCheck < 0) this.#checkRoom(this.#folder, this.#recorder);
      this.#recorder?.write(payload, header);
    });
    this.#begin(file, blockBytes);
  }

  /** No block falls between the two files. If the new one cannot be made, the old one goes on. */
  changeFile(file: RunFileName): void {
    const old = this.#recorder;
    if (!old) return;
    this.#follower?.drain();
    this.#begin(file, old.blockBytes);
    old.close();
  }

  status(): RecorderStatus | undefined {
    if (!this.#recorder) return undefined;
    const { name, blocks, bytes } = this.#recorder;
    const missed = (this.#follower?.status() ?? []).reduce((sum, ring) => sum + ring.missed, 0);
    return { file: name, blocks, bytes, missed };
  }

  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    try {
      this.#follower?.drain();
    } finally {
      this.#follower?.close();
      this.#recorder?.close();
    }
  }

  #begin({ path, name }: RunFileName, blockBytes: number): void {
    this.#checkRoom(dirname(path), { name, blockBytes });
    this.#recorder = new RunRecorder(path, blockBytes, name);
    this.#folder = dirname(path);
  }

  #checkRoom(folder: string, { name, blockBytes }: Pick<RunRecorder, 'name' | 'blockBytes'>): void {
    checkRoom(this.#reserve, folder, BLOCKS_BETWEEN_CHECKS * blockBytes, name);
    this.#blocksToCheck = BLOCKS_BETWEEN_CHECKS - 1;
  }
}
