import { SECOND_MS } from '../../../common/units.js';
import type { Module } from './module.js';

/**
 * The longest that a gateway is believed to be waiting for one unit. Giving it up is of use only when that shuts a
 * valve on another link. Otherwise it gets more than the 60 s that is the most a gateway can be set to wait.
 */
export const BELIEVED_MS = { withValveElsewhere: 10 * SECOND_MS, otherwise: 65 * SECOND_MS };

/**
 * A gateway serves no unit while it waits for a dead one. So when one unit on a shared connection falls silent, the
 * silence of the others is not held against them until something has answered, or too long has passed.
 */
export class Stall {
  private began: { atMs: number; by: Module; believedMs: number } | undefined;

  constructor(
    private readonly modules: readonly Module[],
    private readonly nowMs: () => number,
    private readonly hasValveOpenElsewhere: () => boolean,
  ) {}

  get isOn(): boolean {
    if (!this.began) return false;
    // The limit is kept, or the stall would be believed again as soon as the fill that it aborted had shut that valve.
    if (this.hasValveOpenElsewhere()) this.began.believedMs = BELIEVED_MS.withValveElsewhere;
    return this.nowMs() - this.began.atMs < this.began.believedMs;
  }

  get forMs(): number {
    return this.began && this.isOn ? this.nowMs() - this.began.atMs : 0;
  }

  /** Another request to the unit that began it would only make it longer. */
  bars(module: Module): boolean {
    return this.isOn && module === this.began?.by;
  }

  /** `askedMs` is when the request was sent that this module has just answered, or not. */
  note(module: Module, askedMs: number): void {
    if (!module.unanswered) this.began = undefined;
    else if (this.modules.some((other) => other !== module && !other.lost))
      this.began ??= { atMs: askedMs, by: module, believedMs: BELIEVED_MS.otherwise };
    this.excuse();
  }

  end(): void {
    this.began = undefined;
    this.excuse();
  }

  private excuse(): void {
    for (const module of this.modules) {
      const justEndedSinceMs = this.began ? undefined : module.heldUpSinceMs;
      module.heldUpSinceMs = this.isOn && module !== this.began?.by ? this.began?.atMs : undefined;
      const sinceMs = module.heldUpSinceMs ?? justEndedSinceMs;
      if (!module.lost && sinceMs !== undefined) module.excuse(sinceMs);
    }
  }
}
