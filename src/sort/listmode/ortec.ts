import type { HitBuffer } from '../hits/hit-buffer.js';
import type { FileFacts, OpenOptions } from '../hits/hit-reader.js';
import type { Input } from './input.js';
import { LEAST_ROOM, ListReader, ZEROS } from './list-reader.js';
import { OrtecClocks } from './ortec-clocks.js';
import { HEADER_BYTES, type OrtecHeader } from './ortec-header.js';
import {
  countOf,
  EARLY_TICKS,
  hasEqualBytes,
  isFill,
  isShortGap,
  kindOf,
  runForwards,
  stepOf,
  type Style,
  ticksOf,
  WORD_BYTES,
  wordsAhead,
} from './ortec-words.js';

/** So many sound words after one that is out of the ordinary show that it is not the start of damage. */
const WORDS_CHECKED = 12;
/** After damage, reading goes on at the first of so many clock words in step. */
const CLOCKS_IN_STEP = 4;
const NO_SOUND_WORD = 'there is no sound ORTEC list-mode word';

export class OrtecReader extends ListReader {
  readonly #style: Style;
  readonly #stated: FileFacts;
  readonly #clocks: OrtecClocks;
  /** The longest step of the clock that is ordinary. */
  readonly #usualStep: number;
  #isCut = false;
  #finished = false;

  constructor(input: Input, options: OpenOptions, { style, stated, marred }: OrtecHeader) {
    super(input, options, { format: style.format, family: style.format, tickPs: style.tickPs, fields: [] });
    this.#style = style;
    this.#stated = stated ?? {};
    this.#clocks = new OrtecClocks(style);
    this.#usualStep = style.period + (style.number === 1 ? EARLY_TICKS : 0);
    Object.assign(this.facts, stated);
    if (!stated || marred) this.beginDamage(0, 'the ORTEC header is damaged');
    if (marred) this.endDamage(WORD_BYTES);
    if (stated) input.at += HEADER_BYTES;
  }

  override read(into: HitBuffer): boolean {
    const more = super.read(into);
    delete this.facts.liveTimeS;
    Object.assign(this.facts, this.#clocks.times(this.#stated, this.#isCut));
    return more;
  }

  protected override finish(): void {
    if (this.#finished) return;
    this.#finished = true;
    this.#isCut = this.input.left > 0 || this.inDamage;
    super.finish();
    const { reachedS, missingS } = this.#clocks.shortfall(this.#stated);
    if (this.#isCut || missingS <= 0) return;
    const [reached, stated] = [reachedS, this.#stated.realTimeS ?? 0].map((seconds) => seconds.toFixed(2));
    const cause = `the file ends after ${reached} s of the ${stated} s that its header states`;
    this.options.onSkipped({ offset: this.input.offset, bytes: 0, cause });
  }

  protected advance(into: HitBuffer): boolean {
    if (this.inDamage && !this.#findClock()) return false;
    this.#takeOrdinary(into);
    return into.room < LEAST_ROOM || (this.input.has(WORD_BYTES) && this.#examineWord(into));
  }

  /** Reads on while the hits are in order and the clocks step as they should. */
  #takeOrdinary(into: HitBuffer): void {
    const { input } = this;
    const { view } = input;
    const [style, clocks] = [this.#style, this.#clocks];
    const last = Math.min(input.end - WORD_BYTES, input.at + WORD_BYTES * (into.room - LEAST_ROOM));
    let { at } = input;
    for (; at <= last && clocks.real !== undefined; at += WORD_BYTES) {
      const word = view.getInt32(at, true);
      const kind = kindOf(word, style);
      if (kind === 'bad' || hasEqualBytes(word)) break;
      if (kind === 'hit') {
        const ticks = ticksOf(word, clocks.real, style);
        if (ticks < clocks.hitTicks) break;
        this.#emit(word, ticks, into);
      } else if (kind !== 'other') {
        const count = countOf(word, style);
        const before = kind === 'clock' ? clocks.real : clocks.live;
        if (before === undefined || !this.#isUsual(stepOf(before, count, style))) break;
        if (kind === 'clock') clocks.setReal(count);
        else clocks.setLive(count);
      }
    }
    input.at = at;
  }

  #emit(word: number, ticks: number, into: HitBuffer): void {
    const time = Math.max(0, this.#clocks.baseTicks + ticks);
    this.#clocks.hitTicks = ticks;
    into.push(0, (word >> this.#style.channelShift) & this.#style.channelMask, Math.floor(time / 2 ** 32), time | 0);
  }

  #examineWord(into: HitBuffer): boolean {
    const { input } = this;
    const [style, clocks] = [this.#style, this.#clocks];
    input.metEnd = false;
    const word = input.wordAt(0);
    const kind = isFill(input, 0) ? 'bad' : kindOf(word, style);
    if (kind === 'hit' && clocks.real === undefined) {
      // These hits come in the period before the first clock word.
      const [first = 0] = wordsAhead(input, style, 0, 1).clocks;
      if (input.undecided) return false;
      clocks.setReal(Math.max(0, first - style.period));
    }
    if (
      kind === 'bad' ||
      !(kind === 'clock' ? this.#isSoundClock(word) : kind === 'other' || this.#isSound(word, kind))
    ) {
      return this.#meetDamage(word);
    }
    if (kind === 'hit') this.#emit(word, ticksOf(word, clocks.real ?? 0, style), into);
    if (kind === 'clock') clocks.setReal(countOf(word, style));
    if (kind === 'live') clocks.setLive(countOf(word, style));
    input.at += WORD_BYTES;
    return true;
  }

  #isSound(word: number, kind: 'hit' | 'live'): boolean {
    const [style, { real, live, hitTicks }] = [this.#style, this.#clocks];
    const count = countOf(word, style);
    const step = stepOf(live ?? count, count, style);
    if (kind === 'hit' ? ticksOf(word, real ?? 0, style) >= hitTicks : this.#isUsual(live === undefined ? count : step))
      return true;
    if (kind === 'live' && count > 1 && !isShortGap(Math.abs(step), style)) return false;
    const { clocks, stop } = wordsAhead(this.input, style, 0, Infinity, WORDS_CHECKED);
    return stop !== 'bad' && runForwards(clocks, style);
  }

  /** A clock word that leaps is believed if the next one goes on from it, and not from the one before it. */
  #isSoundClock(word: number): boolean {
    const [style, { real }] = [this.#style, this.#clocks];
    const count = countOf(word, style);
    const step = stepOf(real ?? 0, count, style);
    if (this.#isUsual(step)) return true;
    const { clocks, words, stop } = wordsAhead(this.input, style, WORD_BYTES, 1);
    const [next] = clocks;
    if (next === undefined) {
      return (
        stop === 'enough' ||
        ((real === undefined || isShortGap(step, style)) && (stop === 'end' || words >= WORDS_CHECKED))
      );
    }
    const [onward, past] = [stepOf(count, next, style), stepOf(real ?? count, next, style)];
    return onward >= 0 && (past < 0 || onward <= past) && (isShortGap(onward, style) || isShortGap(step, style));
  }

  /** One wrong word costs only itself if the next clock word shows that it was not a clock word that mattered. */
  #meetDamage(word: number): boolean {
    const { input } = this;
    const [style, { real }] = [this.#style, this.#clocks];
    const [next] = wordsAhead(input, style, WORD_BYTES, 1).clocks;
    if (input.undecided) return false;
    this.beginDamage(input.offset, word === 0 ? ZEROS : NO_SOUND_WORD);
    const step = next === undefined || real === undefined ? -1 : stepOf(real, next, style);
    // In style 1 a hit's own ticks span two periods.
    const isAlone = this.#isUsual(style.number === 1 ? step / 2 : step);
    input.at += isAlone ? WORD_BYTES : 1;
    if (isAlone) this.endDamage(input.offset);
    return true;
  }

  /** Hits have no known time until the next clock word, so damage reaches that far. */
  #findClock(): boolean {
    const { input } = this;
    const [style, clocks] = [this.#style, this.#clocks];
    for (; input.has(WORD_BYTES); input.at++) {
      if (kindOf(input.wordAt(0), style) !== 'clock') continue;
      input.metEnd = false;
      const count = countOf(input.wordAt(0), style);
      const found = wordsAhead(input, style, 0, CLOCKS_IN_STEP);
      if (!runForwards(found.clocks, style) || found.clocks.length === 0) continue;
      const goesOn = clocks.real !== undefined && runForwards([clocks.real, count], style);
      if (found.stop !== 'enough' && !(goesOn && (found.stop === 'end' || found.clocks.length > 1))) {
        if (input.undecided) return false;
        continue;
      }
      clocks.setReal(count, true);
      this.endDamage(input.offset);
      return true;
    }
    return false;
  }

  #isUsual(step: number): boolean {
    return step >= 0 && step <= this.#usualStep;
  }
}
