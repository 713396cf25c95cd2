import type { FileFacts } from '../hits/hit-reader.js';
import { isShortGap, stepOf, type Style } from './ortec-words.js';

/** The last words that an instrument holds are not always saved, so the header of a whole file may claim a little more. */
const UNSAVED = { mostS: 0.5, mostShare: 0.05 };

/** Follows the real and the live clock of an ORTEC file through their rollovers, and says how long it measured. */
export class OrtecClocks {
  /** As the last words gave them. */
  real: number | undefined;
  live: number | undefined;
  /** The time of the last clock word in ticks, with the rollovers. */
  baseTicks = 0;
  /** Those of the last hit since then. */
  hitTicks = -Infinity;
  #originCounts = 0;
  #realCounts = 0;
  #liveCounts = 0;
  #lostCounts = 0;

  constructor(private readonly style: Style) {}

  /** `lost` means that the hits since the last clock word could not all be read. */
  setReal(count: number, lost = false): void {
    const { style } = this;
    const step = this.real === undefined ? count : stepOf(this.real, count, style);
    if (this.real === undefined) this.#originCounts = count;
    else if (step > 0) this.#realCounts += step;
    if (lost && this.real !== undefined && step > 0) {
      this.#lostCounts += step - (style.number === 1 ? Math.min(step, Math.max(0, this.hitTicks)) : 0);
    }
    this.baseTicks = Math.max(0, this.baseTicks + step * style.ticksPerCount);
    this.real = count;
    this.hitTicks = -Infinity;
  }

  setLive(count: number): void {
    const step = stepOf(this.live ?? count, count, this.style);
    // A small step back undoes a wrong word before it, and a large one is a clock that was cleared.
    if (count > 1 || isShortGap(step, this.style)) this.#liveCounts += step;
    this.live = count;
  }

  /** How far the clock got, and how much more the header claims than a whole file's would. */
  shortfall({ realTimeS = 0 }: FileFacts): { reachedS: number; missingS: number } {
    const reachedS = this.#seconds(this.#originCounts) + this.#elapsedS();
    return { reachedS, missingS: realTimeS - reachedS - UNSAVED.mostS - this.#seconds(this.style.period) };
  }

  /** The header's times if the clock words bear them out, and otherwise theirs. Time lost to damage is not live. */
  times(stated: FileFacts, isCut: boolean): Pick<FileFacts, 'realTimeS' | 'liveTimeS'> {
    const elapsedS = this.#elapsedS();
    const { realTimeS: statedS = NaN, liveTimeS: statedLiveS = NaN } = stated;
    const leewayS = Math.min(UNSAVED.mostS, UNSAVED.mostShare * statedS) + this.#seconds(this.style.period);
    const agrees = !isCut && Math.abs(statedS - elapsedS) <= leewayS;
    const realTimeS = agrees ? statedS : elapsedS;
    const countedS = Math.min(realTimeS, Math.max(0, this.#seconds(this.#liveCounts)));
    const useStated = this.live === undefined || (agrees && statedLiveS > 0);
    const liveS = useStated ? statedLiveS * (realTimeS / statedS) : countedS;
    if (Number.isNaN(liveS)) return { realTimeS };
    return { realTimeS, liveTimeS: this.#lostCounts > 0 ? liveS * (1 - this.#lostCounts / this.#realCounts) : liveS };
  }

  #elapsedS(): number {
    return this.#seconds(this.#realCounts + Math.max(0, this.hitTicks) / this.style.ticksPerCount);
  }

  #seconds(counts: number): number {
    return (counts * this.style.ticksPerCount * this.style.tickPs) / 1e12;
  }
}
