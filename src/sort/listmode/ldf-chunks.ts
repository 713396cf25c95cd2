// The wrapping of an .ldf file: buffers that each open with a tag, and in the DATA buffers the numbered chunks of spills.
import { BUFFER_BYTES, type Input } from './input.js';

export const LDF_BUFFER_BYTES = 4 * 8194;
const TAG_BYTES = 8;
const CHUNK_HEADER_BYTES = 12;
const PADDING = -1;
const MAX_CHUNKS = 2 ** 14;
const tagOf = (text: string): number => Buffer.from(text, 'latin1').readInt32LE();
const DATA = tagOf('DATA');
const DATA_WORDS = 8192;
/** Buffers that hold no hits: the directory, the title, the end, scalers, dead time and the front end's program. */
const OTHER_TAGS = ['DIR ', 'HEAD', 'EOF ', 'SCAL', 'DEAD', 'PAC '].map(tagOf);
const DATA_OPENING = Buffer.from([...Buffer.from('DATA', 'latin1'), 0x00, 0x20, 0, 0]);

/** Part of a spill, or bytes in no sound chunk that may still hold records. */
export interface Piece {
  offset: number;
  /** Good until the next piece is asked for. */
  bytes: Buffer;
  /** Whether a spill starts here. */
  isFirst: boolean;
  /** Why it does not carry on from the piece before, if it does not. */
  fault: string | undefined;
}

/** Whether the file opens as an .ldf file does, or has a buffer of chunks soon. */
export function isLdf(input: Input): boolean {
  const head = input.peek(BUFFER_BYTES);
  if (head.length >= TAG_BYTES && OTHER_TAGS.includes(input.wordAt(0)) && [DATA_WORDS, 64].includes(input.wordAt(4))) {
    return true;
  }
  for (let found = head.indexOf(DATA_OPENING); found >= 0; found = head.indexOf(DATA_OPENING, found + 1)) {
    if (found + TAG_BYTES + CHUNK_HEADER_BYTES <= head.length && chunkBytesAt(input, found + TAG_BYTES) > 0)
      return true;
  }
  return false;
}

function chunkBytesAt(input: Input, ahead: number): number {
  const [bytes, chunks, number] = [input.wordAt(ahead), input.wordAt(ahead + 4), input.wordAt(ahead + 8)];
  const fits = bytes >= CHUNK_HEADER_BYTES && bytes <= LDF_BUFFER_BYTES - TAG_BYTES && bytes % 4 === 0;
  // Some writers miscount a spill's chunks by one.
  return fits && chunks >= 2 && chunks <= MAX_CHUNKS && number >= 0 && number <= chunks ? bytes : 0;
}

export class LdfChunks {
  /** The number of the chunk that should come next, or undefined after bytes that were in no chunk. */
  #expected: number | undefined = 0;

  constructor(private readonly input: Input) {}

  /** Whether the last chunk given left its spill unfinished. */
  get inSpill(): boolean {
    return this.#expected !== 0;
  }

  /** Undefined if the file has no more for now. */
  next(): Piece | undefined {
    const { input } = this;
    while (input.has(4)) {
      input.metEnd = false;
      const kind = this.#kindAt(0);
      if (kind === 'chunk') return this.#chunk();
      if (kind === undefined) return this.#loose();
      if (kind === 'padding') input.at += 4;
      else if (kind === 'data') input.at += TAG_BYTES;
      else if (!this.#passBuffer()) break;
    }
    return undefined;
  }

  #kindAt(ahead: number): 'padding' | 'data' | 'other' | 'chunk' | undefined {
    const { input } = this;
    if (!input.has(ahead + 4)) return undefined;
    const word = input.wordAt(ahead);
    if (word === PADDING) return 'padding';
    if (!input.has(ahead + TAG_BYTES)) return undefined;
    const words = input.wordAt(ahead + 4);
    if (word === DATA && words === DATA_WORDS) return 'data';
    if (words >= 0 && words <= DATA_WORDS && OTHER_TAGS.includes(word)) return 'other';
    return input.has(ahead + CHUNK_HEADER_BYTES) && chunkBytesAt(input, ahead) > 0 ? 'chunk' : undefined;
  }

  /** If bytes were lost from a buffer, the next one starts within it. */
  #passBuffer(): boolean {
    const { input } = this;
    const bytes = input.peek(LDF_BUFFER_BYTES + TAG_BYTES - 1);
    const data = bytes.indexOf(DATA_OPENING);
    if (data < 0 && input.undecided) return false;
    input.at += data < 0 ? Math.min(bytes.length, LDF_BUFFER_BYTES) : data;
    return true;
  }

  #chunk(): Piece | undefined {
    const { input } = this;
    const claimed = chunkBytesAt(input, 0);
    if (!input.has(claimed) && input.growing) return undefined;
    const [chunks, number] = [input.wordAt(4), input.wordAt(8)];
    // A chunk that lost bytes, or whose size is wrong, has the next one's header within it.
    const bytes = this.#endsWell(claimed)
      ? claimed
      : this.#nextWrapping(CHUNK_HEADER_BYTES, Math.min(claimed, input.left));
    const isInTurn = number === this.#expected || (number === 0 && this.#expected === undefined);
    const isFooter = bytes === CHUNK_HEADER_BYTES + 8 && input.wordAt(12) === 2 && input.wordAt(16) === 9999;
    const isLast = isFooter || (number === chunks - 1 && bytes === CHUNK_HEADER_BYTES + 8);
    this.#expected = bytes < claimed ? undefined : isLast ? 0 : number + 1;
    input.at += CHUNK_HEADER_BYTES;
    return this.#take(bytes - CHUNK_HEADER_BYTES, number === 0, isInTurn ? undefined : 'part of a spill is missing');
  }

  /** Whether padding and then another chunk, a buffer or the end of the file follow this many bytes. */
  #endsWell(bytes: number): boolean {
    if (!this.input.has(bytes + CHUNK_HEADER_BYTES)) return this.input.left >= bytes;
    const kind = this.#kindAt(bytes);
    return kind === 'padding'
      ? this.#kindAt(bytes + 4) !== undefined && this.input.peek(bytes).indexOf(DATA_OPENING) < 0
      : kind !== undefined;
  }

  #loose(): Piece | undefined {
    const bytes = this.#nextWrapping(1, this.input.peek(2 * LDF_BUFFER_BYTES).length);
    if (this.input.growing && bytes === this.input.left) return undefined;
    this.#expected = undefined;
    return this.#take(bytes, false, 'there is no sound chunk of a spill');
  }

  /** Where the first buffer, or chunk that ends well, starts between these places, or else `to`. */
  #nextWrapping(from: number, to: number): number {
    for (let ahead = from; ahead < to; ahead++) {
      const kind = this.#kindAt(ahead);
      if (kind === 'data' || kind === 'other') return ahead;
      if (kind !== 'chunk') continue;
      const end = ahead + chunkBytesAt(this.input, ahead);
      const isMarked = ahead >= 4 && [PADDING, DATA_WORDS].includes(this.input.wordAt(ahead - 4));
      if (this.input.has(end + 4) && this.input.wordAt(end) === PADDING && (isMarked || this.#opensSpill(ahead)))
        return ahead;
    }
    return to;
  }

  /** A spill starts with the length and the number of a module. */
  #opensSpill(ahead: number): boolean {
    const { input } = this;
    return (
      input.has(ahead + 20) &&
      input.wordAt(ahead + 8) === 0 &&
      input.wordAt(ahead + 12) >= 2 &&
      input.wordAt(ahead + 16) === 0
    );
  }

  #take(length: number, isFirst: boolean, fault: string | undefined): Piece {
    const { input } = this;
    const piece = { offset: input.offset, bytes: input.peek(length), isFirst, fault };
    input.at += length;
    return piece;
  }
}
