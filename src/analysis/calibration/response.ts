// What is known of a detector before any peak is matched: where it may put a line, and how large it may make it.
import { at } from '../../common/collections.js';
import { EFFICIENCY_FALL, type PeakList, prominenceOf } from './peak-list.js';
import { type Expected, RunningFit } from './running-fit.js';
import { type Family, kevOf } from './source-lines.js';
import type { Trial } from './trials.js';

/** As parts of the span. Most offsets are small, but any up to `widest` must be found. */
const OFFSET = { usual: 0.007, widest: 0.15 };
/**
 * The sizes of the terms in E^2, E^3 and root E, as parts of the span times the resolution. A scintillator is both
 * broader and less linear than germanium, and about in proportion.
 */
const BENDS = [0.8, 0.3, 0.6];

/** The channel of each energy. */
export class Places {
  readonly #fit: RunningFit;
  readonly #span: number;
  readonly #topKev: number;

  constructor({ gain, resolution }: Trial, span: number) {
    const errors = [OFFSET.widest, 1.2, ...BENDS.map((size) => size * resolution)];
    this.#fit = new RunningFit(
      [0, span, 0, 0, 0],
      errors.map((part) => part * span),
    );
    [this.#span, this.#topKev] = [span, gain * span];
  }

  at(kev: number): Expected {
    return this.#fit.expected(this.#termsAt(kev));
  }

  add(kev: number, channel: number, variance: number): void {
    this.#fit.add(this.#termsAt(kev), channel, variance);
  }

  /** The logarithm of how much likelier its offset is among real spectra than under the wide prior of the search. */
  offsetEvidence(): number {
    const { value, variance } = this.at(0);
    const [usual, widest] = [Math.sqrt((OFFSET.usual * this.#span) ** 2 + variance), OFFSET.widest * this.#span];
    const cauchy = 1 / (Math.PI * usual * (1 + (value / usual) ** 2));
    return Math.log(cauchy * Math.sqrt(2 * Math.PI) * widest) + 0.5 * Math.min(1, (value / widest) ** 2);
  }

  #termsAt(kev: number): number[] {
    const part = kev / this.#topKev;
    return [1, part, part * (part - 1), part * (part - 1) * (2 * part - 1), Math.sqrt(part) - part];
  }
}

/** In centimetres of lead, which stands for any absorber. A window may be thinner than the usual one. */
const ABSORBER = { bare: [0, 0.012], shielded: [1, 1.5] } as const;
/** In the logarithm of an area: how far a family's leading line lies below the most prominent peaks, and the spread. */
const SIZE = { below: 1.2, spread: 2.2 };
/** The spread of the power by which the efficiency falls, among crystals of all sizes. */
const TILT = 0.3;
/** In the logarithm of an area, the scatter that summing and the like give any line. */
const AREA_SCATTER = 0.2;

/** Lead's attenuation in one centimetre: scattering, and then absorption. */
const attenuationAt = (kev: number): number =>
  Math.min(150, 0.6 * (kev / 1000) ** -0.45 + 0.11 * (kev / 1000) ** -2.75);

/** The logarithm of the area that a line of one family has at each energy, for a strength of 1. */
export class Areas {
  readonly #fit: RunningFit;
  readonly #pivotKev: number;
  readonly #pivotAttenuation: number;

  constructor({ pivot, size }: Family, peaks: PeakList, { gain }: Trial, isShielded: boolean) {
    // The second peak, as the first may be a pulser or an overflow.
    const area = prominenceOf(at(peaks.ranked, 1)) / (kevOf(pivot) / gain) ** EFFICIENCY_FALL;
    const [thickness, spread] = ABSORBER[isShielded ? 'shielded' : 'bare'];
    this.#fit = new RunningFit(
      [Math.log((size * area) / pivot.strength) - SIZE.below, 0, thickness],
      [SIZE.spread, TILT, spread],
    );
    this.#pivotKev = kevOf(pivot);
    this.#pivotAttenuation = attenuationAt(this.#pivotKev);
  }

  /** In centimetres of lead. */
  get absorber(): number {
    return at(this.#fit.values, 2);
  }

  at(kev: number): Expected {
    return this.#fit.expected(this.#termsAt(kev));
  }

  add(kev: number, logArea: number, variance: number): void {
    this.#fit.add(this.#termsAt(kev), logArea, variance);
  }

  #termsAt(kev: number): number[] {
    return [1, Math.log(kev / this.#pivotKev), this.#pivotAttenuation - attenuationAt(kev)];
  }
}

/** The variance of a line's area about the smooth curve, in logarithms. Windows and dead layers make soft lines vary most. */
export const areaScatterAt = (kev: number): number => AREA_SCATTER ** 2 + Math.min(9, (50 / kev) ** 4);
