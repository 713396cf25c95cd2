import { at } from '../../../common/collections.js';
import { SECOND_MS } from '../../../common/units.js';
import type { Program } from '../../../sort/program/program.js';
import type { HitSample } from '../../../sort/sample.js';
import { Rate } from '../rates.js';
import type { SortProgress } from '../totals.js';
import { DetectorLines, type LinesVerdict } from './detector-lines.js';
import { DetectorRates, type RatePasts, type RateVerdict } from './detector-rates.js';
import type { Reference } from './lines.js';

export type Trouble = Exclude<RateVerdict | LinesVerdict, 'ok' | 'unknown'>;

export interface DetectorState {
  detector: number;
  perS: number;
  verdict: RateVerdict;
  /** Its rate as a multiple of what its past and the other detectors lead one to expect. */
  ratio: number;
  lines: LinesVerdict;
  driftPercent: number | null;
  widthRatio: number | null;
  /** The one thing to tell the crew. A detector that has never counted has none. */
  trouble: Trouble | undefined;
}

/** What is usual for the detectors, as it is kept across a restart. */
export interface Usual {
  /** The same for two programs whose detectors give the same values. */
  family: string;
  rates: RatePasts;
  references: (Reference | null)[];
}

/** Each detector has its lines looked at this often, in turn. */
const LINES_PERIOD_S = 10;
/** If most detectors have lost their lines for this long, it is the source that has changed. */
const NEW_SOURCE_S = 120;

export function familyOf({ timing, parameters, detectors }: Program): string {
  const lineage = (name: string | null): unknown[] => {
    const parameter = parameters.find((each) => each.name === name);
    if (!parameter) return [];
    return 'from' in parameter ? [parameter, ...lineage(parameter.from)] : [{ ...parameter, calibrations: null }];
  };
  return JSON.stringify([timing.table, lineage(detectors)]);
}

/** The rate, the gain and the resolution of each detector of the live sort. */
export class DetectorWatch {
  readonly rates: DetectorRates;
  readonly #lines: DetectorLines[];
  readonly #perS: { total: number; rate: Rate }[];
  /** Troubles that the simulated site is born with, and that raise no alarm. */
  readonly #excused = new Map<number, Trouble | undefined>();
  #clockS = 0;
  /** While most detectors lack their lines: for how long, and how often each had found them before. */
  #linesGone: { seconds: number; finds: number[] } | undefined;

  constructor(
    readonly family: string,
    readonly numbers: readonly number[],
    private readonly log: (text: string) => void,
    saved?: Usual,
  ) {
    this.rates = new DetectorRates(numbers.length, saved?.rates);
    this.#lines = numbers.map((_, member) => new DetectorLines(saved?.references[member] ?? undefined));
    this.#perS = numbers.map(() => ({ total: 0, rate: new Rate() }));
  }

  get usual(): Usual {
    return {
      family: this.family,
      rates: this.rates.pasts,
      references: this.#lines.map(({ reference }) => reference ?? null),
    };
  }

  /** `isDisturbed` is for a detector that is being filled, whose lines may be wide for a while. */
  add({ hits, blocks, seconds }: SortProgress, sample: HitSample, isDisturbed: (detector: number) => boolean): void {
    this.rates.add(hits, blocks, seconds);
    const beforeS = this.#clockS;
    this.#clockS += seconds;
    this.numbers.forEach((detector, member) => {
      const perS = at(this.#perS, member);
      perS.total += hits[member] ?? 0;
      // The answers to commands come between the regular reports, and are too close together to give a rate.
      if (Math.floor(this.#clockS) > Math.floor(beforeS)) perS.rate.add(perS.total, SECOND_MS * this.#clockS);
      const turnAt = (clockS: number): number => Math.floor(clockS / LINES_PERIOD_S + member / this.numbers.length);
      if (turnAt(this.#clockS) === turnAt(beforeS)) return;
      const counts = sample.counts.subarray(member * sample.channels, (member + 1) * sample.channels);
      if (this.rates.isComparable && this.rates.of(member).isWell && !isDisturbed(detector))
        at(this.#lines, member).add(counts);
      counts.fill(0);
    });
    if (!this.#haveMostLostTheirLines) this.#linesGone = undefined;
    else this.#linesGone ??= { seconds: 0, finds: this.#lines.map(({ finds }) => finds) };
    if (this.#linesGone && this.rates.isComparable && blocks > 0) this.#linesGone.seconds += seconds;
    if (!this.#isNewSource || (this.#linesGone?.seconds ?? 0) < NEW_SOURCE_S) return;
    this.#linesGone = undefined;
    this.log('Most detectors now show different lines, so a new reference for their gains is being taken');
    this.#lines.forEach((_, member) => (this.#lines[member] = new DetectorLines()));
  }

  /** Takes these detectors, as they are from now on, for usual. */
  takeReference(detectors: readonly number[]): void {
    this.numbers.forEach((detector, member) => {
      if (!detectors.includes(detector)) return;
      this.rates.forget(member);
      this.#lines[member] = new DetectorLines();
    });
  }

  excuseTroubles(): void {
    for (const { detector, trouble } of this.states()) if (trouble) this.#excused.set(detector, trouble);
  }

  states(): DetectorState[] {
    const isNewSource = this.#isNewSource;
    return this.numbers.map((detector, member) => {
      const { verdict, ratio, hasPast } = this.rates.of(member);
      const {
        change,
        verdict: { standing },
      } = at(this.#lines, member);
      const lines = standing === 'gone' && isNewSource ? 'unknown' : standing;
      const worst = [verdict, lines].find((each): each is Trouble => each !== 'ok' && each !== 'unknown');
      const isCurrent = change && verdict !== 'dead' && verdict !== 'noisy';
      return {
        ...{ detector, perS: at(this.#perS, member).rate.now, verdict, ratio, lines },
        driftPercent: isCurrent ? Math.round(1e5 * Math.expm1(change.gain[0])) / 1000 : null,
        widthRatio: isCurrent ? Math.round(100 * Math.exp(change.width[0])) / 100 : null,
        trouble: hasPast && worst !== this.#excused.get(detector) ? worst : undefined,
      };
    });
  }

  /** A detector that goes on finding its lines shows that the source is the same. Its first look may hold older hits. */
  get #isNewSource(): boolean {
    const before = this.#linesGone?.finds;
    return (
      before !== undefined &&
      !this.#lines.some(({ finds, change }, member) => change && finds >= at(before, member) + 2)
    );
  }

  get #haveMostLostTheirLines(): boolean {
    const watched = this.#lines.filter(({ reference }, member) => reference && this.rates.of(member).isWell);
    return 2 * watched.filter(({ verdict }) => verdict.latest === 'gone').length > watched.length;
  }
}
