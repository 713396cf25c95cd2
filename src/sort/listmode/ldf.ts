import type { HitBuffer } from '../hits/hit-buffer.js';
import type { OpenOptions } from '../hits/hit-reader.js';
import { type Input, viewOf } from './input.js';
import { LDF_BUFFER_BYTES, LdfChunks, type Piece } from './ldf-chunks.js';
import { LEAST_ROOM, ListReader } from './list-reader.js';
import type { PixieLayout } from './pixie.js';

const MODULE_HEADER_BYTES = 8;
const MAX_RECORD_BYTES = 2 ** 16;
const MODULES = 256;
const MAX_MODULE_WORDS = 2 ** 24;
const [WALL_CLOCK, END_OF_SPILL] = [1000, 9999];
/** Some writers give a module with no hits this many words. */
const EMPTY_MODULE_WORDS = 6;

/** Reads the Pixie-16 records in the spills of an .ldf file. A record may be split between chunks. */
export class LdfReader extends ListReader {
  readonly #chunks: LdfChunks;
  /** What was left of the pieces before, and then the last piece. */
  readonly #joined = Buffer.allocUnsafeSlow(MAX_RECORD_BYTES + 3 * LDF_BUFFER_BYTES);
  readonly #view = viewOf(this.#joined);
  #at = 0;
  #end = 0;
  /** Where the last piece starts in `#joined`, and where it and the part before it lie in the file. */
  #pieceAt = 0;
  #pieceOffset = 0;
  #restOffset = 0;
  /** A piece that does not carry on from the bytes in hand, and waits for them to be used up. */
  #waiting: Piece | undefined;
  #isAtEnd = false;
  #endsInSpill = false;

  constructor(
    input: Input,
    options: OpenOptions,
    private readonly layout: PixieLayout,
  ) {
    const { family, tickPs, missingSetting, fields } = layout;
    super(input, options, { format: 'Pixie-16 LDF', family, tickPs, missingSetting, fields });
    this.#chunks = new LdfChunks(input);
  }

  protected advance(into: HitBuffer): boolean {
    const isLast = this.#waiting !== undefined || this.#isAtEnd;
    if (!this.#takeItems(into, isLast)) return true;
    if (this.#isAtEnd) return false;
    const piece = this.#waiting ?? this.#chunks.next();
    if (!piece) {
      this.#isAtEnd = !this.input.growing;
      if (this.#isAtEnd) this.#endsInSpill = this.#chunks.inSpill;
      return this.#isAtEnd;
    }
    const breaksOff = piece.isFirst || piece.fault !== undefined;
    this.#waiting = breaksOff && this.#at < this.#end ? piece : undefined;
    if (!this.#waiting) this.#join(piece);
    return true;
  }

  protected override finish(): void {
    if (this.#endsInSpill) this.beginDamage(this.input.offset, 'the file ends within a spill');
    this.#endsInSpill = false;
    super.finish();
  }

  #join({ offset, bytes, fault }: Piece): void {
    this.#restOffset = this.#offsetOf(this.#at);
    this.#joined.copyWithin(0, this.#at, this.#end);
    this.#pieceAt = this.#end - this.#at;
    this.#pieceOffset = offset;
    this.#at = 0;
    this.#end = this.#pieceAt + bytes.copy(this.#joined, this.#pieceAt);
    if (fault !== undefined) this.beginDamage(offset, fault);
  }

  #offsetOf(at: number): number {
    return at < this.#pieceAt ? this.#restOffset + at : this.#pieceOffset + at - this.#pieceAt;
  }

  /** It gives false if it stopped for lack of room. `isLast` means that no more bytes will be joined to these. */
  #takeItems(into: HitBuffer, isLast: boolean): boolean {
    const { layout } = this;
    const [view, end] = [this.#view, this.#end];
    while (into.room >= LEAST_ROOM) {
      if (!this.inDamage) this.#takeRecords(into);
      if (into.room < LEAST_ROOM) break;
      const at = this.#at;
      const recordBytes = this.#recordBytes(at);
      const bytes = recordBytes || this.#otherBytes(at);
      const lacksBytes = bytes > 0 ? at + bytes > end : at + layout.headBytes > end;
      if (lacksBytes && (!isLast || at === end)) return true;
      if (bytes > 0 && !lacksBytes && this.#isSound(at, bytes, recordBytes > 0)) {
        this.endDamage(this.#offsetOf(at));
        if (recordBytes > 0) layout.emit(view, at, into);
        this.#at += bytes;
      } else {
        this.beginDamage(
          this.#offsetOf(at),
          lacksBytes ? 'the rest of a record is missing' : 'there is no sound Pixie-16 record',
        );
        this.#at++;
      }
    }
    return false;
  }

  /** Reads records for as long as each is followed by another. */
  #takeRecords(into: HitBuffer): void {
    let at = this.#at;
    for (let bytes = this.#recordBytes(at); bytes > 0 && into.room >= LEAST_ROOM;) {
      const nextBytes = this.#recordBytes(at + bytes);
      if (nextBytes === 0) break;
      this.layout.emit(this.#view, at, into);
      at += bytes;
      bytes = nextBytes;
    }
    this.#at = at;
  }

  #isSound(at: number, bytes: number, isRecord: boolean): boolean {
    const next = at + bytes;
    const isFollowed = this.#recordBytes(next) > 0 || (isRecord && this.#otherBytes(next) > 0);
    const isLast = next + this.layout.headBytes > this.#end;
    if (!isRecord) return !this.inDamage || isFollowed || this.#view.getInt32(at + 4, true) === END_OF_SPILL;
    if (isFollowed) return true;
    if (this.inDamage) return isLast || this.#view.getInt32(next, true) === -1;
    for (let within = at + 1; within < next; within++) {
      const rival = this.#recordBytes(within);
      if (rival > 0 && this.#recordBytes(within + rival) > 0) return false;
    }
    return isLast || this.layout.timeAt(this.#view, at) > 0;
  }

  #recordBytes(at: number): number {
    return at + this.layout.headBytes <= this.#end ? this.layout.lengthAt(this.#view, at) : 0;
  }

  /** The length of a module's header, or of a whole entry that holds no hits, or 0 if there is neither. */
  #otherBytes(at: number): number {
    if (at + MODULE_HEADER_BYTES > this.#end) return 0;
    const [words, module] = [this.#view.getUint32(at, true), this.#view.getUint32(at + 4, true)];
    if (words < 2) return 0;
    if (module === END_OF_SPILL || module === WALL_CLOCK) return words <= 16 ? 4 * words : 0;
    // The first word of a record is larger than a module's length, unless a spill holds more than any module can.
    const mayBeRecord = words >= 2 ** 19 && at + this.layout.headBytes > this.#end;
    if (module >= MODULES || words > MAX_MODULE_WORDS || mayBeRecord) return 0;
    return words === EMPTY_MODULE_WORDS && this.#recordBytes(at + MODULE_HEADER_BYTES) === 0
      ? 4 * words
      : MODULE_HEADER_BYTES;
  }
}
