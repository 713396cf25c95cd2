import type { HitBuffer } from '../hits/hit-buffer.js';
import type { Input } from './input.js';
import type { FormatTraits } from './list-reader.js';

export const SOURCES = 2 ** 16;
export const FILE_HEADER_BYTES = 2;

/** One way to read a file of records that follow each other with no blocks. Each `at` has `headBytes` after it. */
export interface RecordLayout extends FormatTraits {
  /** All that is read of a record lies in this many bytes, though a record may be shorter. */
  readonly headBytes: number;
  /** The shortest record. */
  readonly leastBytes: number;
  /** The length of the record, or 0 if none can start here. `end` is where the bytes stop. */
  lengthAt(view: DataView, at: number, end: number): number;
  /** Which channel or kind of record it is, below `SOURCES`. */
  sourceAt(view: DataView, at: number): number;
  /** Bits that seldom change from one record to the next. */
  marksAt(view: DataView, at: number): number;
  /** Roughly, in ps. */
  timeAt(view: DataView, at: number): number;
  /** `certain` if chance would hardly give these bytes, and `odd` if they are allowed but no digitiser is known to. */
  likelihoodAt(view: DataView, at: number): 'certain' | 'usual' | 'odd';
  emit(view: DataView, at: number, into: HitBuffer, ignored: Map<string, number>): void;
  /** The layout that a file header here announces, for files that were joined. */
  headerAt?(view: DataView, at: number): RecordLayout | undefined;
  /** A faster way to read familiar records. It leaves the last of them, which damage may have reached. */
  emitFamiliar?(input: Input, seen: SeenRecords, into: HitBuffer): void;
}

/** What the sound records of a file have been like. A record that is no different needs no closer look. */
export class SeenRecords {
  readonly sources = new Uint8Array(SOURCES);
  /** The bits of the marks that have been the same in all, and what they were. */
  steadyBits = -1;
  marks = 0;
  longestBytes = 0;

  add(source: number, marks: number, bytes: number): void {
    if (this.longestBytes === 0) this.marks = marks;
    this.sources[source] = 1;
    this.steadyBits &= ~(marks ^ this.marks);
    this.longestBytes = Math.max(this.longestBytes, bytes);
  }

  hasSource(source: number): boolean {
    return this.sources[source] === 1;
  }

  hasMarks(marks: number): boolean {
    return ((marks ^ this.marks) & this.steadyBits) === 0;
  }

  /** Whether some bits have been set in every record, and are in these marks. Damage would have moved or cleared them. */
  keepsSetBits(marks: number): boolean {
    const set = this.marks & this.steadyBits;
    return set !== 0 && (marks & set) === set;
  }
}

export const roughTimeAt = (view: DataView, at: number): number =>
  view.getUint32(at + 4, true) * 2 ** 32 + view.getUint32(at, true);
