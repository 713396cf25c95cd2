import { statfsSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { type ScriptContext, sharesThread } from './context.js';

const MAX_TURN_MS = 10;
const MAX_PAUSE_MS = 500;
const MIB = 1024 * 1024;
/** What is kept free for the store, and how much of it a script must have taken to be blamed. */
const DISK = { reserveBytes: 256 * MIB, takenBytes: 16 * MIB };

function freeBytes(directory: string): number {
  try {
    const { bavail, bsize } = statfsSync(directory);
    return bavail * bsize;
  } catch {
    return Infinity;
  }
}

/** Keeps a script that asks without end from taking the screens' thread, or the last of the site's disk. */
export class ScriptThrottle {
  private readonly site: string | undefined;
  private readonly sharesThread: boolean;
  private mostFreeBytes = 0;
  private owedMs = 0;

  constructor(context: ScriptContext) {
    this.site = context.engine?.site.directory;
    this.sharesThread = sharesThread(context);
    if (this.site !== undefined) this.mostFreeBytes = freeBytes(this.site);
  }

  /** After some work, the script waits for as long as the work kept the thread busy. */
  async during(work: () => unknown, end: (why: string) => void): Promise<unknown> {
    if (!this.sharesThread) return work();
    const before = performance.eventLoopUtilization();
    try {
      return await work();
    } finally {
      const { active, utilization } = performance.eventLoopUtilization(before);
      // A long wait, as for a dialog, is mostly other people's work.
      if (utilization > 0.5) this.owedMs += active;
      if (this.owedMs > MAX_TURN_MS) {
        if (this.fillsDisk()) end('was stopped, as the disk is nearly full');
        const owedMs = Math.min(this.owedMs, MAX_PAUSE_MS);
        this.owedMs = 0;
        await pause(owedMs);
      }
    }
  }

  private fillsDisk(): boolean {
    const free = this.site === undefined ? Infinity : freeBytes(this.site);
    return free < DISK.reserveBytes && free < this.mostFreeBytes - DISK.takenBytes;
  }
}
