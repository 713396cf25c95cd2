import { dirname } from 'node:path';
import { at } from '../../../common/collections.js';
import type { DiskReserve } from '../../../common/disk-reserve.js';
import { errorCode } from '../../../common/errors.js';
import { stat, statfs } from '../../../common/file-system.js';

const LOOK_EVERY_S = 5;
/** The rate is the higher of those over these two spans, so that a pause of the beam does not end a warning. */
const SPANS_S = { least: 20, short: 60, long: 1800 };
/** What other programs write counts once it has gone on for three spans like this in a row. */
const OTHERS_SPAN_S = 100;
/** A warning ends when the time left is this many times its limit. */
const RELIEF = 1.5;

interface Look {
  atS: number;
  written: number;
  free: number;
}

/** What data may still take of the disk that a folder is on, or will be on. */
export async function roomIn(folder: string, reserve: DiskReserve | undefined): Promise<number> {
  try {
    const [{ bavail, bsize }, { dev }] = await Promise.all([statfs(folder), stat(folder)]);
    return Math.max(0, bavail * bsize - (dev === reserve?.device ? reserve.bytes : 0));
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
    return roomIn(dirname(folder), reserve);
  }
}

/** How much room the runs have, and how long it will last. */
export class DiskWatch {
  /** Null until the disk has answered. */
  freeBytes: number | null = null;
  /** Null while nothing is filling it. */
  leftS: number | null = null;
  isShort = false;
  #looks: Look[] = [];
  #now = { atS: 0, written: 0 };
  #lookedAtS = -Infinity;
  #isLooking = false;

  constructor(
    private readonly warnS: number,
    /** A real disk answers later, so that one which hangs holds up nothing. */
    private readonly room: () => number | Promise<number>,
  ) {}

  /** `bytes` are those that were recorded, or would have been. */
  add(seconds: number, bytes: number): void {
    this.#now = { atS: this.#now.atS + seconds, written: this.#now.written + bytes };
    if (this.#now.atS - this.#lookedAtS >= LOOK_EVERY_S) this.look();
  }

  look(): void {
    if (this.#isLooking) return;
    this.#lookedAtS = this.#now.atS;
    const room = this.room();
    if (typeof room === 'number') {
      this.#reckon(room);
      return;
    }
    this.#isLooking = true;
    void room
      .then((free) => this.#reckon(free))
      .catch(() => (this.freeBytes = this.leftS = null))
      .finally(() => (this.#isLooking = false));
  }

  #reckon(free: number): void {
    const now = { ...this.#now, free };
    this.#looks = [...this.#looks.filter(({ atS }) => now.atS - atS <= SPANS_S.long), now];
    const ago = (seconds: number): Look => this.#looks.find(({ atS }) => now.atS - atS <= seconds) ?? now;
    const writtenSince = (then: Look): number => (now.written - then.written) / Math.max(1, now.atS - then.atS);
    const frees = [3, 2, 1, 0].map((spans) => ago(spans * OTHERS_SPAN_S).free);
    const shrinking = Math.min(...frees.slice(1).map((later, index) => at(frees, index) - later)) / OTHERS_SPAN_S;
    const bytesPerS = Math.max(writtenSince(ago(SPANS_S.short)), writtenSince(ago(SPANS_S.long)), shrinking);
    this.freeBytes = free;
    this.leftS = bytesPerS > 0 ? free / bytesPerS : null;
    this.isShort = now.atS >= SPANS_S.least && (this.leftS ?? Infinity) < (this.isShort ? RELIEF : 1) * this.warnS;
  }
}
