// Sets of channels that are known to be in step, which grow as peaks are found between them.
import { at, clamp, groupBy, sumOf } from '../../common/collections.js';
import type { Progress } from '../../common/task.js';
import { judge, type Verdict } from './judge.js';
import type { Link } from './near-pairs.js';
import { LEAST_PAIRS } from './peak.js';
import { merged, type Times } from './times.js';
import { WideSearch } from './wide-search.js';

/** A channel whose strongest peaks all fail is left to the wide search. */
const MOST_FAILURES = 4;
/** A coarse round of wide searches tries many sets, and a fine one those that are left. Their bins in all bound the time. */
const ROUNDS = [
  { least: 2 ** 15, most: 2 ** 15, inAll: 2 ** 24 },
  { least: 2 ** 17, most: 2 ** 20, inAll: 2 ** 23 },
];
const MOST_SEARCHES = sumOf(ROUNDS.map(({ least, inAll }) => inAll / least));

export class Joining {
  /** Of each channel, against the first of its set. */
  readonly offsets: Float64Array;
  /** Those that joined two sets. */
  readonly links: Link[] = [];
  /** For a channel that had several peaks alike, how far apart they were. */
  readonly spacings = new Map<number, number>();
  /** Of a pulser whose nearest peak was taken. */
  periodPs: number | undefined;
  isSearchCut = false;
  readonly #firsts: number[];

  constructor(
    private readonly channels: readonly Times[],
    private readonly rangePs: number,
    private readonly progress: Progress,
  ) {
    this.offsets = new Float64Array(channels.length);
    this.#firsts = [...channels.keys()];
  }

  /** Those with the most channels come first, and then those with the most hits. */
  get sets(): number[][] {
    return [...groupBy(this.channels.keys(), (channel) => at(this.#firsts, channel)).values()].sort(
      (a, b) => b.length - a.length || this.#hitsOf(b) - this.#hitsOf(a),
    );
  }

  areJoined(a: number, b: number): boolean {
    return this.#firsts[a] === this.#firsts[b];
  }

  joinNear(links: readonly Link[]): void {
    const failures = this.channels.map(() => 0);
    const isClear = ({ peak }: Link): number => Number(peak.lead >= 1);
    for (const link of links.toSorted((a, b) => isClear(b) - isClear(a) || b.peak.strength - a.peak.strength)) {
      const { base, late, peak } = link;
      const failed = [at(failures, base), at(failures, late)];
      if (this.areJoined(base, late) || Math.min(...failed) >= MOST_FAILURES) continue;
      if (Math.max(...failed) >= 4 * MOST_FAILURES) continue;
      this.progress(`Checking the peaks: ${this.links.length + 1} of ${this.channels.length} channels`);
      const verdict = judge(at(this.channels, late), at(this.channels, base), peak, this.rangePs);
      if (verdict.kind !== 'true') for (const channel of [base, late]) failures[channel] = at(failures, channel) + 1;
      this.#take(verdict, [base], [late], 0);
    }
  }

  joinWide(): void {
    const [isWhole] = ROUNDS.map((round) => this.#searchWide(round));
    this.isSearchCut = !isWhole && this.sets.length > 1;
  }

  /** Tries the sets against each other, the largest first, and again once they have grown. False if it had to stop. */
  #searchWide({ least, most, inAll }: (typeof ROUNDS)[number]): boolean {
    const tried = new Set<string>();
    const keyOf = (...pair: number[][]): string => String(pair.map((set) => `${at(set, 0)}+${set.length}`).sort());
    for (let place = 0, binsLeft = inAll; ;) {
      const sets = this.sets.filter((set) => this.#hitsOf(set) >= LEAST_PAIRS);
      const base = sets[place];
      if (!base) return true;
      const others = sets.slice(place + 1).filter((set) => !tried.has(keyOf(base, set)));
      const bins = clamp(2 ** Math.floor(Math.log2(binsLeft / 2 / others.length)), least, most);
      const before = this.links.length;
      let search: WideSearch | undefined;
      for (const [index, late] of others.entries()) {
        if ((binsLeft -= bins) < 0) return false;
        this.progress(`Searching further out: ${index + 1} of ${others.length} sets of channels`);
        tried.add(keyOf(base, late));
        search ??= new WideSearch(this.#timesOf(base), this.rangePs, { bins, searches: MOST_SEARCHES });
        const known = at(this.offsets, at(late, 0)) - at(this.offsets, at(base, 0));
        this.#take(search.verdictOn(this.#timesOf(late)), base, late, known);
      }
      place = this.links.length > before ? 0 : place + 1;
    }
  }

  /** The peak leaves out `known`, by which the first of `late` is later than the first of `base` already. */
  #take(verdict: Verdict, bases: readonly number[], lates: readonly number[], known: number): void {
    if (verdict.kind === 'ambiguous') {
      for (const channel of [...bases, ...lates])
        this.spacings.set(channel, Math.min(verdict.spacingPs, this.spacings.get(channel) ?? Infinity));
    }
    if (verdict.kind !== 'true') return;
    const [base, late, position] = [at(bases, 0), at(lates, 0), verdict.peak.position + known];
    const [joined, shift] = [this.#firsts[late], at(this.offsets, base) + position - at(this.offsets, late)];
    for (const [channel, first] of this.#firsts.entries()) {
      if (first !== joined) continue;
      this.#firsts[channel] = at(this.#firsts, base);
      this.offsets[channel] = at(this.offsets, channel) + shift;
    }
    this.links.push({ base, late, peak: { ...verdict.peak, position } });
    for (const channel of [...bases, ...lates]) this.spacings.delete(channel);
    this.periodPs ??= verdict.periodPs;
  }

  #hitsOf(set: readonly number[]): number {
    return sumOf(set.map((channel) => at(this.channels, channel).times.length));
  }

  #timesOf(set: readonly number[]): Times {
    const stepPs = Math.max(...set.map((channel) => at(this.channels, channel).stepPs));
    return { times: merged(this.channels, this.offsets, set).times, stepPs };
  }
}
