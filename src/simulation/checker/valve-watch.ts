import { type Channel, type ManifoldConfig, manifoldLetter } from '../../autofill/config/array.js';
import type { Plant } from '../../autofill/plant/plant.js';
import { SECOND_MS } from '../../common/units.js';
import type { ExpectedFills } from './expected-fills.js';
import { Violation } from './observation.js';

/** Watches the coils of one manifold and its detectors, in true time. A new one is made whenever the power returns. */
export class ValveWatch {
  private readonly onSinceMs = new Map<Channel, number>();
  private readonly name: string;

  constructor(
    private readonly plant: Plant,
    private readonly manifold: ManifoldConfig,
    index: number,
    private readonly members: readonly ExpectedFills[],
    private readonly mostOpen: number,
  ) {
    this.name = `manifold ${manifoldLetter(index)}`;
  }

  see(trueMs: number): void {
    const { name, manifold } = this;
    let [open, waiting] = [0, 0];
    for (const { config, inHand, avoided } of this.members) {
      const openS = this.openS(config.valve, trueMs);
      if (openS === undefined) {
        if (inHand) waiting++;
        continue;
      }
      open++;
      if (inHand && openS < config.maxFillS) continue;
      const valve = `the valve of detector ${config.position}`;
      if (avoided) throw new Violation('avoided', `${valve} is open, though it is avoided`);
      if (!inHand) throw new Violation('unasked', `${valve} is open with no fill`);
      throw new Violation('limit', `${valve} is still open after ${openS} s, and its limit is ${config.maxFillS} s`);
    }

    const purgingS = this.openS(manifold.outlet, trueMs);
    const [purging, supplied] = [purgingS !== undefined, this.plant.coil(manifold.inlet)];
    const stuck = supplied ? this.members.find((member) => member.stuckOpen) : undefined;
    if (stuck)
      throw new Violation('stuck', `the inlet of ${name} feeds the stuck valve of detector ${stuck.config.position}`);
    if (purging && waiting === 0) throw new Violation('unasked', `the outlet of ${name} is open with no fill waiting`);
    if (purgingS !== undefined && purgingS >= manifold.maxPurgeS) {
      const seen = `the outlet of ${name} is still open after ${purgingS} s, and its limit is ${manifold.maxPurgeS} s`;
      throw new Violation('limit', seen);
    }
    // So the inlet's limit is those of the valves that it feeds.
    if (supplied && !purging && open === 0) throw new Violation('unasked', `the inlet of ${name} is open alone`);
    if (open > this.mostOpen) throw new Violation('limit', `${name} fills ${open} at once, past ${this.mostOpen}`);
    const heldUp = waiting > 0 && !purging && open < this.mostOpen;
    if (heldUp || (open + waiting > 0 && !supplied)) throw new Violation('due', `a fill on ${name} gets no liquid`);
  }

  /** Undefined while the coil is off. */
  private openS(valve: Channel, trueMs: number): number | undefined {
    if (!this.plant.coil(valve)) {
      if (this.onSinceMs.size > 0) this.onSinceMs.delete(valve);
      return undefined;
    }
    const sinceMs = this.onSinceMs.get(valve);
    if (sinceMs === undefined) this.onSinceMs.set(valve, trueMs);
    return (trueMs - (sinceMs ?? trueMs)) / SECOND_MS;
  }
}
