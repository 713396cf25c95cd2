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

/** It reads the rings for itself, so a slow disk holds up neither the spy nor the sort. */
export class RecorderService implements Service<RecorderStatus> {
  #recorder: RunRecorder | undefined;
  #follower: Follower | undefined;
  #closed = false;

  constructor(private readonly environment: ServiceEnvironment) {}

  open(rings: readonly StreamRing[], blockBytes: number, { path, name }: RunFileName): void {
    this.#follower = new Follower(rings, this.environment, ({ payload, header }) =>
      this.#recorder?.write(payload, header),
    );
    this.#recorder = new RunRecorder(path, blockBytes, name);
  }

  /** No block falls between the two files. If the new one cannot be made, the old one goes on. */
  changeFile({ path, name }: RunFileName): void {
    const old = this.#recorder;
    if (!old) return;
    this.#follower?.drain();
    this.#recorder = new RunRecorder(path, old.blockBytes, name);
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
}
