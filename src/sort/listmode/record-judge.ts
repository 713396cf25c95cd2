import { at, groupBy } from '../../common/collections.js';
import type { Input } from './input.js';
import { isZeros, ZEROS } from './list-reader.js';
import {
  areSteady,
  type Chain,
  chainAt,
  isCertain,
  isOdd,
  lengthAhead,
  type Link,
  LONGEST_GUESS_BYTES,
  surpriseOf,
} from './record-chain.js';
import { FILE_HEADER_BYTES, type RecordLayout, SeenRecords } from './record-layout.js';

/** So many records in a row show where reading can go on, if most are like the earlier ones. Otherwise it takes more. */
export const FAMILIAR_RUN = 4;
const STRANGE_RUN = 12;
const LONG_RUN = 64;
/** About 20 minutes. Few times that come by chance are this near to another. */
const NEAR_PS = 2 ** 50;
/** The first record after damage is doubted if its time is so many times further from the next than the others' are. */
const DOUBTFUL_STEP = 256;

/** Tells sound records at a file's cursor from damage, by those that follow and by those that have been read. */
export class RecordJudge {
  readonly seen = new SeenRecords();
  layout: RecordLayout;
  lastTimePs: number | undefined;
  #unproven: Link | undefined;

  /** `first` holds the records by which the file was recognised. */
  constructor(
    private readonly input: Input,
    first: Chain,
  ) {
    this.layout = first.layout;
    // The records next to damage may be part of it.
    const inner = first.links.slice(first.ahead > FILE_HEADER_BYTES ? 1 : 0, first.stop === 'broken' ? -1 : undefined);
    const links = inner.filter((link) => !isOdd(link));
    // Damage may lie among them, so only those with the commonest marks are trusted from the start.
    const [alike = []] = [...groupBy(links, ({ marks }) => marks).values()].sort((a, b) => b.length - a.length);
    for (const { source, marks, bytes } of alike) this.seen.add(source, marks, bytes);
    this.lastTimePs = (alike[0] ?? first.links[0])?.timePs;
  }

  /** Damage may have reached a record unnoticed, so nothing is learned from it until a later one is sound too. */
  noteSound(link: Link): void {
    const proven = this.#unproven;
    if (proven) this.seen.add(proven.source, isOdd(proven) ? this.seen.marks : proven.marks, proven.bytes);
    this.#unproven = link;
    this.lastTimePs = link.timePs;
  }

  noteDamage(): void {
    this.#unproven = undefined;
  }

  /** The record at the cursor, or why there is no sound one. */
  recordHere(): Link | string {
    const { input, layout, seen } = this;
    const pair = chainAt(input, layout, 0, 2).links;
    if (pair.length === 2 && pair.every((each) => this.#isFamiliar(each))) return at(pair, 0);
    const { links, stop } = chainAt(input, layout, 0, FAMILIAR_RUN);
    const [link, next] = links;
    if (!link) {
      if (isZeros(input.peek(layout.leastBytes))) return ZEROS;
      return stop === 'cut' ? 'a record goes past the end of the file' : `there is no sound ${layout.format} record`;
    }
    const isFollowed = next !== undefined || stop !== 'broken';
    const better = this.#betterStartWithin(links, isFollowed ? 'expected' : 'broken');
    if (better > 0 && !this.#isIntact(link, better) && !this.#staysInStep())
      return 'bytes are missing from a record, or were added';
    // Only a run's first hit may have the time 0.
    const isZeroed = link.timePs === 0 && input.offset > FILE_HEADER_BYTES;
    const isWild = isZeroed || !(isNear(link.timePs, this.lastTimePs) || isNear(link.timePs, next?.timePs));
    if (isCertain(link)) return isWild && !isFollowed ? 'a record is partly overwritten' : link;
    const hasSoundMarks = seen.hasMarks(link.marks) || (seen.keepsSetBits(link.marks) && !isOdd(link));
    const isStrange = !seen.hasSource(link.source) || isOdd(link);
    const isSound = isFollowed ? !(isWild && isStrange) : !isWild && hasSoundMarks;
    return isSound ? link : 'a record is unlike all those before it';
  }

  /** No bytes were lost or added if the records go on to the very end of the file, or for long and like the earlier ones. */
  #staysInStep(): boolean {
    const { links, stop } = chainAt(this.input, this.layout, 0, LONG_RUN);
    const longest = Math.max(this.seen.longestBytes, ...links.slice(1).map(({ bytes }) => bytes));
    // A length that is too great can lead to a later record by chance.
    if (links.some(isOdd) || at(links, 0).bytes > longest) return false;
    const familiar = links.filter((link) => this.#isFamiliar(link)).length;
    return stop === 'end' || (links.length === LONG_RUN && familiar > 0.9 * LONG_RUN);
  }

  /** Whether damage ends at the cursor. */
  resumesHere(): boolean {
    const run = this.runAt(this.layout, 0);
    return run !== undefined && !this.#startsInDamage(run) && this.#betterStartWithin(run, 'guessed') === 0;
  }

  /** The records from here on, if they are believable enough to go on with where no record was expected. */
  runAt(layout: RecordLayout, ahead: number): Link[] | undefined {
    if (typeof lengthAhead(this.input, layout, ahead) === 'string') return undefined;
    const longest = Math.max(LONGEST_GUESS_BYTES, this.seen.longestBytes);
    const { links, stop } = chainAt(this.input, layout, ahead, STRANGE_RUN, longest);
    const first = links.slice(0, FAMILIAR_RUN);
    const certain = first.filter(isCertain).length;
    if (links.length === 0 || first.some(isOdd)) return undefined;
    if (certain >= 2 || (certain === 1 && stop === 'end')) return links;
    const near = links.filter((link, index) => isNear(link.timePs, links[index - 1]?.timePs ?? this.lastTimePs));
    const familiar = first.filter((link) => this.#isFamiliar(link)).length;
    if (first.length < FAMILIAR_RUN) {
      return stop !== 'broken' && familiar === links.length && near.length === links.length ? links : undefined;
    }
    const isAlike = familiar >= FAMILIAR_RUN - 1 || (stop === 'enough' && areSteady(links));
    const moves = links.some(({ timePs }) => timePs !== links[0]?.timePs);
    return isAlike && moves && 2 * near.length > links.length ? links : undefined;
  }

  /**
   * How far into the first of these records a more believable run starts, or 0 if none does. Records that were
   * expected here give way only to ones that are more familiar, and not to ones that merely have closer times.
   */
  #betterStartWithin(links: readonly Link[], standing: 'expected' | 'guessed' | 'broken'): number {
    const strangers = (some: readonly Link[]): number => some.filter((link) => !this.#isFamiliar(link)).length;
    const surprise = (some: readonly Link[]): number => surpriseOf(some, this.seen, this.lastTimePs);
    let [best, bestLinks] = [0, links];
    for (let ahead = 1; ahead < at(links, 0).bytes; ahead++) {
      const run = this.runAt(this.layout, ahead);
      if (!run || this.#startsInDamage(run)) continue;
      const [rival, own] = [run.slice(0, bestLinks.length), bestLinks.slice(0, run.length)];
      const lead = strangers(own) - strangers(rival);
      const isEven = lead === 0 && (best > 0 || standing === 'guessed');
      const wins = (lead > 0 || isEven) && surprise(rival) < surprise(own);
      if (wins || (standing === 'broken' && best === 0)) [best, bestLinks] = [ahead, run];
    }
    return best;
  }

  /** The zeros that end a record can pass for those that the next one lost. Its marks show that they are its own. */
  #isIntact(link: Link, overlapFrom: number): boolean {
    const isUsual = this.seen.keepsSetBits(link.marks) && link.bytes <= this.seen.longestBytes;
    return isUsual && isZeros(this.input.peek(link.bytes).subarray(overlapFrom));
  }

  /** Damage may end within a record and leave what looks like one, as zeros do that reach to the end of its time. */
  #startsInDamage(run: readonly Link[]): boolean {
    const [first, second] = run;
    if (!first || !second || isCertain(first)) return false;
    const steps = run.slice(1).map((link, index) => Math.abs(link.timePs - at(run, index).timePs));
    const leaps = steps.length > 2 && at(steps, 0) > DOUBTFUL_STEP * Math.max(...steps.slice(1));
    const isOnlyNew = !this.seen.hasSource(first.source) && this.seen.hasSource(second.source);
    return first.timePs === 0 || leaps || isOnlyNew || (!this.#isFamiliar(first) && this.#isFamiliar(second));
  }

  #isFamiliar({ source, marks, bytes }: Link): boolean {
    return this.seen.hasSource(source) && this.seen.hasMarks(marks) && bytes <= this.seen.longestBytes;
  }
}

const isNear = (timePs: number, otherPs: number | undefined): boolean =>
  otherPs !== undefined && Math.abs(timePs - otherPs) < NEAR_PS;
