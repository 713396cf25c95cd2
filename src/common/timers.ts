export type Cancel = () => void;

/** Monotonic time and timers. Keystroke scripts and simulations supply a virtual set. */
export interface Timers {
  nowMs: () => number;
  after: (delayMs: number, action: () => void) => Cancel;
}

export const realTimers: Timers = {
  nowMs: () => performance.now(),
  after(delayMs, action) {
    const timer = setTimeout(action, delayMs);
    return () => clearTimeout(timer);
  },
};

export function every(timers: Timers, periodMs: number, action: () => void): Cancel {
  let cancel = timers.after(periodMs, repeat);
  function repeat(): void {
    cancel = timers.after(periodMs, repeat);
    action();
  }
  return () => cancel();
}

/** Time that stands still until it is told to move. */
export class VirtualTimers implements Timers {
  private currentMs = 0;
  private readonly pending = new Set<{ dueMs: number; action: () => void }>();

  nowMs = (): number => this.currentMs;

  after = (delayMs: number, action: () => void): Cancel => {
    const timer = { dueMs: this.currentMs + delayMs, action };
    this.pending.add(timer);
    return () => void this.pending.delete(timer);
  };

  advance(byMs: number): void {
    const endMs = this.currentMs + byMs;
    for (;;) {
      let first;
      for (const timer of this.pending)
        if (timer.dueMs <= endMs && (!first || timer.dueMs < first.dueMs)) first = timer;
      if (!first) break;
      this.pending.delete(first);
      this.currentMs = Math.max(this.currentMs, first.dueMs);
      first.action();
    }
    this.currentMs = endMs;
  }
}
