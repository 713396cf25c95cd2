import type { HitBuffer } from '../hits/hit-buffer.js';
import { type FollowContext, itemsPerHit, type Supply } from './context.js';
import type { FollowedFile } from './followed-file.js';
import { FollowedParts } from './followed-parts.js';

export interface Patience {
  /** No more is expected of any file. */
  isOver: boolean;
  /** A file may belong to the run that cannot be read yet. */
  lacksFile: boolean;
  /** How long a hit waits for a file that has nothing to give. */
  waitMs: number;
}

/** Merges the channels or modules of one run by time, as far as they have all been written. */
export class FollowedRun {
  readonly lanes: FollowedParts[] = [];
  /** Whether hits are being kept back. */
  isWaiting = false;
  /** When the last hit that it gave was first seen on the disk. */
  givenSeenMs = Infinity;
  /** The longest that hits have had to wait. All wait so long, or the rates would leap at each flush of a slow channel. */
  delayMs = 0;

  constructor(
    readonly name: string,
    /** Its first file does not say that it is a whole measurement. */
    readonly mayHaveChannels: boolean,
    private readonly context: FollowContext,
  ) {}

  get files(): FollowedFile[] {
    return this.lanes.flatMap(({ files }) => files);
  }

  get hasUnread(): boolean {
    return this.lanes.some(({ left, files }) => left > 0 || files.some(({ hasEnded }) => !hasEnded));
  }

  get quietMs(): number {
    return this.files.reduce((least, { watched }) => Math.min(least, watched.quietMs), Infinity);
  }

  /** `after` is an earlier part of the same channels. */
  add(file: FollowedFile, after: FollowedFile | undefined): void {
    const lane = this.lanes.find(({ files }) => after && files.includes(after));
    if (lane) lane.files.push(file);
    else this.lanes.push(new FollowedParts([file], this.context));
  }

  /** Reads ahead in every lane, which also dates its hits. */
  look(isOver: boolean): void {
    for (const lane of this.lanes) {
      for (const file of lane.files) if (!file.hasEnded || file === lane.files.at(-1)) file.watched.look();
      lane.read(isOver);
    }
  }

  /** Adds hits in order of time. It gives `more` when the buffer is full, and after each reading of a file. */
  take(into: HitBuffer, { isOver, lacksFile, waitMs }: Patience): Supply {
    const [items, nowMs] = [itemsPerHit(this.context), this.context.nowMs()];
    this.isWaiting = false;
    while (into.room >= items) {
      let first: FollowedParts | undefined;
      let isAnyDry = false;
      let waitedMs = 0;
      for (const lane of this.lanes) {
        if (lane.needsReading) {
          lane.read(isOver);
          return 'more';
        }
        if (lane.left === 0) isAnyDry ||= lane.supply === 'dry';
        else {
          waitedMs = Math.max(waitedMs, nowMs - lane.seenMs);
          if (!first || lane.time < first.time) first = lane;
        }
      }
      const isIncomplete = isAnyDry || (lacksFile && !isOver);
      if (!first) return isIncomplete ? 'dry' : 'ended';
      if (waitedMs < waitMs && (isIncomplete || (waitedMs < this.delayMs && !isOver))) {
        if (isAnyDry) this.delayMs = Math.max(this.delayMs, waitedMs);
        this.isWaiting = true;
        return 'dry';
      }
      this.givenSeenMs = first.seenMs;
      first.give(into);
    }
    return 'more';
  }

  rest(): void {
    for (const lane of this.lanes) lane.rest();
  }
}
