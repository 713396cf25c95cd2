import type { HitBuffer } from '../hits/hit-buffer.js';
import type { OpenOptions } from '../hits/hit-reader.js';
import type { Input } from './input.js';
import { LEAST_ROOM, ListReader } from './list-reader.js';
import { type Chain, chainAt, isOdd } from './record-chain.js';
import { FAMILIAR_RUN, RecordJudge } from './record-judge.js';
import { FILE_HEADER_BYTES } from './record-layout.js';

/** Reads records that follow each other with no blocks, and finds them again after damage. */
export class RecordReader extends ListReader {
  readonly #judge: RecordJudge;

  /** `first` holds the records by which the file was recognised. */
  constructor(input: Input, options: OpenOptions, first: Chain) {
    super(input, options, first.layout);
    this.#judge = new RecordJudge(input, first);
  }

  protected advance(into: HitBuffer): boolean {
    if (this.inDamage && !this.#findRecords()) return false;
    const { layout, seen } = this.#judge;
    const before = into.count;
    if (layout.emitFamiliar) layout.emitFamiliar(this.input, seen, into);
    else this.#emitFamiliar(into);
    if (into.count > before) this.#judge.lastTimePs = Number(into.timeAt(into.count - 1)) * this.tickPs;
    return into.room < LEAST_ROOM || this.#examineRecord(into);
  }

  /** Reads familiar records for as long as each is followed by another. */
  #emitFamiliar(into: HitBuffer): void {
    const { input, ignored } = this;
    const { view, end } = input;
    const { layout, seen } = this.#judge;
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
    const [input, judge] = [this.input, this.#judge];
    input.metEnd = false;
    if (!input.has(FILE_HEADER_BYTES)) return false;
    if (this.#takeHeader()) return true;
    const record = judge.recordHere();
    if (typeof record !== 'string') {
      judge.layout.emit(input.view, input.at, into, this.ignored);
      judge.noteSound(record);
      input.at += record.bytes;
      return true;
    }
    if (input.undecided) return false;
    this.beginDamage(input.offset, record);
    judge.noteDamage();
    input.at++;
    return true;
  }

  /** Moves on to where the damage ends. It gives false if the file ends first. */
  #findRecords(): boolean {
    const [input, judge] = [this.input, this.#judge];
    for (; input.has(FILE_HEADER_BYTES); input.at++) {
      input.metEnd = false;
      const joined = judge.layout.headerAt?.(input.view, input.at);
      if (joined ? judge.runAt(joined, FILE_HEADER_BYTES) : judge.resumesHere()) {
        this.endDamage(input.offset);
        return true;
      }
      if (input.undecided) break;
    }
    return false;
  }

  /** A header that changes the layout is believed only if sound records of that layout follow it. */
  #takeHeader(): boolean {
    const [input, judge] = [this.input, this.#judge];
    const layout = judge.layout.headerAt?.(input.view, input.at);
    if (!layout) return false;
    if (layout !== judge.layout) {
      const { links, stop } = chainAt(input, layout, FILE_HEADER_BYTES, FAMILIAR_RUN);
      if (stop === 'broken' || links.some(isOdd) || (links.length === 0 && input.undecided)) return false;
      this.checkFields(layout);
      judge.layout = layout;
    }
    input.at += FILE_HEADER_BYTES;
    return true;
  }
}
