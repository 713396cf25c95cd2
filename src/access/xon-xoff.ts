import type { Cancel, Timers } from '../common/timers.js';
import { MINUTE_MS } from '../common/units.js';

/** An XON can be lost, and Ctrl-S pressed by accident. A terminal that is really full sends XOFF again. */
export const MAX_HOLD_MS = MINUTE_MS;

/** The state of XON/XOFF on one line. A hold that is not renewed ends by itself. */
export class XonXoff {
  active = false;
  private overruled = false;
  private cancelLimit: Cancel | undefined;

  /** `onEnd` is told whether the terminal may have been sent output that it had no room for. */
  constructor(
    private readonly timers: Timers,
    private readonly onEnd: (mayHaveLostOutput: boolean) => void,
  ) {}

  /** True for XOFF, and false for XON. */
  set(held: boolean): void {
    this.dispose();
    this.active = held;
    if (held) {
      this.cancelLimit = this.timers.after(MAX_HOLD_MS, () => {
        [this.active, this.overruled] = [false, true];
        this.onEnd(true);
      });
      return;
    }
    const { overruled } = this;
    this.overruled = false;
    this.onEnd(overruled);
  }

  dispose(): void {
    this.cancelLimit?.();
  }
}
