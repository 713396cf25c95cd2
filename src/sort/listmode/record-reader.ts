import { at as itemAt, groupBy } from '../../common/collections.js';
import type { HitBuffer } from '../hits/hit-buffer.js';
import type { OpenOptions } from '../hits/hit-reader.js';
import type { Input } from './input.js';
import { CUT_RECORD, isZeros, LEAST_ROOM, ListReader, ZEROS } from './list-reader.js';
import {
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
const FAMILIAR_RUN = 4;
const STRANGE_RUN = 12;
/** About 20 minutes. Few times that come by chance are this near to another. */
const NEAR_PS = 2 ** 50;
/** The first record after damage is doubted if its time is so many times further from the next than the others' are. */
const DOUBTFUL_STEP = 256;

/** Reads records that follow each other with no blocks, and finds them again after damage. */
export class RecordReader extends ListReader {
  #layout: RecordLayout;
  readonly #seen = new SeenRecords();
  #lastTimePs: number | undefined;
  #unproven: Link | undefined;

  /** `first` holds the records by which the file was recognised. */
  constructor(input: Input, options: OpenOptions, first: Chain) {
    super(input, options, first.layout);
    this.#layout = first.layout;
    const links = first.stop === 'broken' ? first.links.slice(0, -1) : first.links;
    // Damage may lie among them, so only those with the commonest marks are trusted from the start.
    const [alike = []] = [
      ...groupBy(
        links.filter((link) => !isOdd(link)),
        ({ marks }) => marks,
      ).values(),
    ].sort((a, b) => b.length - a.length);
    for (const { source, marks, bytes } of alike) this.#seen.add(source, marks, bytes);
    this.#lastTimePs = (alike[0] ?? first.links[0])?.timePs;
  }

  protected advance(into: HitBuffer): boolean {
    if (this.inDamage && !this.#findRecords()) return false;
    const { input } = this;
    const start = input.at;
    if (this.#layout.emitFamiliar) this.#layout.emitFamiliar(input, this.#seen, into);
    else this.#emitFamiliar(into);
    if (input.at > start && into.count > 0) this.#lastTimePs = Number(into.timeAt(into.count - 1)) * this.tickPs;
    return into.room < LEAST_ROOM || this.#examineRecord(into);
  }

  /** Reads familiar records for as long as each is followed by another. */
  #emitFamiliar(into: HitBuffer): void {
    const { input, ignored } = this;
    const { view, end } = input;
    const [layout, seen] = [this.#layout, this.#seen];
    const last = end - layout.headBytes;
    let { at } = input;
    for (let next = at; next <= last && into.room >= LEAST_ROOM;) {
      const bytes = layout.lengthAt(view, next, end);
      if (bytes === 0 || bytes > seen.longestBytes) break;
      if (!seen.hasSource(layout.sourceAt(view, next)) || !seen.hasMarks(layout.marksAt(view, next))) break;
      if (next > at) layout.emit(view, at, into, ignored);
      at = next;
      next += bytes;
    }
    input.at = at;
  }

  /** Reads one record after a look at those that follow it, or finds that damage starts here. */
  #examineRecord(into: HitBuffer): boolean {
    const { input } = this;
    input.metEnd = false;
    if (!input.has(FILE_HEADER_BYTES)) return false;
    if (this.#takeHeader()) return true;
    const chain = chainAt(input, this.#layout, 0, 2);
    const [link] = chain.links;
    const isPlain = chain.links.length === 2 && chain.links.every((each) => this.#isFamiliar(each));
    const cause = isPlain ? undefined : this.#faultHere();
    if (link && cause === undefined) {
      this.#layout.emit(input.view, input.at, into, this.ignored);
      this.#learn(link);
      this.#lastTimePs = link.timePs;
      input.at += link.bytes;
      return true;
    }
    if (input.undecided) return false;
    this.beginDamage(input.offset, cause ?? CUT_RECORD);
    this.#unproven = undefined;
    input.at++;
    return true;
  }

  /** Damage may have reached a record unnoticed, so nothing is learned from it until a later one is sound too. */
  #learn(link: Link): void {
    const proven = this.#unproven;
    if (proven) this.#seen.add(proven.source, isOdd(proven) ? this.#seen.marks : proven.marks, proven.bytes);
    this.#unproven = link;
  }

  #faultHere(): string | undefined {
    const { input } = this;
    const { links, stop } = chainAt(input, this.#layout, 0, FAMILIAR_RUN);
    const [link, next] = links;
    if (!link) {
      if (isZeros(input.peek(this.#layout.leastBytes))) return ZEROS;
      return stop === 'cut' ? 'a record goes past the end of the file' : `there is no sound ${this.format} record`;
    }
    const isFollowed = next !== undefined || stop !== 'broken';
    const suspect = !next || !this.#isFamiliar(link) || !this.#isFamiliar(next);
    const better = suspect ? this.#betterStartWithin(links, isFollowed) : 0;
    if (better > 0 && !this.#isIntact(link, better)) return 'bytes are missing from a record, or were added';
    const isWild = link.timePs === 0 || !(isNear(link.timePs, this.#lastTimePs) || isNear(link.timePs, next?.timePs));
    if (isCertain(link)) return isWild && !isFollowed ? 'a record is partly overwritten' : undefined;
    const hasStrangeMarks = !this.#seen.hasMarks(link.marks);
    const isStrange = !this.#seen.hasSource(link.source) || isOdd(link);
    const isSound = isFollowed ? !(isWild && isStrange) : !isWild && !hasStrangeMarks;
    return isSound ? undefined : 'a record is unlike all those before it';
  }

  /** The zeros that end a record can pass for those that the next one lost. Its marks show that they are its own. */
  #isIntact(link: Link, overlapFrom: number): boolean {
    return link.marks !== 0 && this.#isFamiliar(link) && isZeros(this.input.peek(link.bytes).subarray(overlapFrom));
  }

  /** How far into the first of these records a more believable run of records starts, or 0 if none does. */
  #betterStartWithin(links: readonly Link[], isFollowed: boolean): number {
    const surprise = (some: readonly Link[], count: number): number =>
      surpriseOf(some.slice(0, count), this.#seen, this.#lastTimePs);
    let [best, bestLinks] = [0, isFollowed ? links : undefined];
    for (let ahead = 1; ahead < itemAt(links, 0).bytes; ahead++) {
      const rival = this.#runAt(this.#layout, ahead);
      if (!rival || this.#startsInDamage(rival)) continue;
      const count = Math.min(rival.length, bestLinks?.length ?? 0);
      if (!bestLinks || surprise(rival, count) < surprise(bestLinks, count)) [best, bestLinks] = [ahead, rival];
    }
    return best;
  }

  /** The records from here on, if they are believable enough to go on with where no record was expected. */
  #runAt(layout: RecordLayout, ahead: number): Link[] | undefined {
    if (typeof lengthAhead(this.input, layout, ahead) === 'string') return undefined;
    const longest = Math.max(LONGEST_GUESS_BYTES, this.#seen.longestBytes);
    const { links, stop } = chainAt(this.input, layout, ahead, STRANGE_RUN, longest);
    const first = links.slice(0, FAMILIAR_RUN);
    if (links.length === 0 || first.some(isOdd)) return undefined;
    const certain = first.filter(isCertain).length;
    if (certain >= 2 || (certain === 1 && stop === 'end')) return links;
    const near = links.filter((link, index) => isNear(link.timePs, links[index - 1]?.timePs ?? this.#lastTimePs));
    const familiar = first.filter((link) => this.#isFamiliar(link)).length;
    if (first.length < FAMILIAR_RUN) {
      return stop !== 'broken' && familiar === links.length && near.length === links.length ? links : undefined;
    }
    const hasFewMarks = new Set(links.map(({ marks }) => marks)).size <= FAMILIAR_RUN;
    const isSteady = stop === 'enough' && hasFewMarks && !links.some(isOdd);
    const moves = links.some(({ timePs }) => timePs !== links[0]?.timePs);
    return (familiar >= FAMILIAR_RUN - 1 || isSteady) && moves && 2 * near.length > links.length ? links : undefined;
  }

  /** Moves on to where the damage ends. It gives false if the file ends first. */
  #findRecords(): boolean {
    const { input } = this;
    for (; input.has(FILE_HEADER_BYTES); input.at++) {
      input.metEnd = false;
      const joined = this.#layout.headerAt?.(input.view, input.at);
      const run = joined ? this.#runAt(joined, FILE_HEADER_BYTES) : this.#runAt(this.#layout, 0);
      const better = run && !joined ? this.#betterStartWithin(run, true) : 0;
      if (input.undecided && (!run || better > 0)) return false;
      if (!run || better > 0 || (!joined && this.#startsInDamage(run))) continue;
      this.endDamage(input.offset);
      return true;
    }
    return false;
  }

  /** Damage may end within a record and leave what looks like one, as zeros do that reach to the end of its time. */
  #startsInDamage(run: readonly Link[]): boolean {
    const [first, second] = run;
    if (!first || !second || isCertain(first)) return false;
    const steps = run.slice(1).map((link, index) => Math.abs(link.timePs - itemAt(run, index).timePs));
    const leaps = steps.length > 2 && itemAt(steps, 0) > DOUBTFUL_STEP * Math.max(...steps.slice(1));
    return first.timePs === 0 || leaps || (!this.#isFamiliar(first) && this.#isFamiliar(second));
  }

  /** A header that changes the layout is believed only if sound records of that layout follow it. */
  #takeHeader(): boolean {
    const { input } = this;
    const layout = this.#layout.headerAt?.(input.view, input.at);
    if (!layout) return false;
    if (layout !== this.#layout) {
      const { links, stop } = chainAt(input, layout, FILE_HEADER_BYTES, FAMILIAR_RUN);
      if (stop === 'broken' || links.some(isOdd) || (links.length === 0 && input.undecided)) return false;
      this.checkFields(layout);
      this.#layout = layout;
    }
    input.at += FILE_HEADER_BYTES;
    return true;
  }

  #isFamiliar({ source, marks, bytes }: Link): boolean {
    return this.#seen.hasSource(source) && this.#seen.hasMarks(marks) && bytes <= this.#seen.longestBytes;
  }
}

const isNear = (timePs: number, otherPs: number | undefined): boolean =>
  otherPs !== undefined && Math.abs(timePs - otherPs) < NEAR_PS;
