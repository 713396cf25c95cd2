import { UserError } from '../../common/errors.js';
import { Checksum } from './checksum.js';
import { escapeCharacter } from './escapes.js';
import {
  ABSENT,
  CHANNEL_TAGS,
  MAX_DETAILS,
  MAX_EXTERNAL_BYTES,
  RECORD_BYTES,
  SIGNATURE,
  TOO_DETAILED,
  VERSION,
} from './layout.js';

const PIECE_LENGTH = RECORD_BYTES - "00 ''".length;

/** Writes the four kinds of field: a word, a count, numbers and a text. */
export class FieldWriter {
  private readonly records: string[] = [];
  private readonly checksum = new Checksum();
  private bytes = 0;
  private details = 0;

  constructor(type: string) {
    this.add(`'${SIGNATURE}' ${VERSION} '${type}'`);
  }

  word(tag: string, word: string): void {
    this.add(`'${tag}' '${word}'`);
  }

  count(tag: string, count: number): void {
    if (count > 0 && !CHANNEL_TAGS.includes(tag)) this.details += count;
    if (this.details > MAX_DETAILS) throw new UserError(`Cannot export: ${TOO_DETAILED}`);
    this.add(`'${tag}' ${count}`);
  }

  numbers(tag: string, values: (Iterable<number> & { length: number }) | null): void {
    this.count(tag, values?.length ?? ABSENT);
    let words: string[] = [];
    let width = -1;
    for (const value of values ?? []) {
      const word = Object.is(value, -0) ? '-0.0' : String(value);
      width += word.length + 1;
      if (width > RECORD_BYTES) {
        this.add(words.join(' '));
        words = [];
        width = word.length;
      }
      words.push(word);
    }
    if (words.length > 0) this.add(words.join(' '));
  }

  number(tag: string, value: number | null): void {
    this.numbers(tag, value === null ? null : [value]);
  }

  /** Each piece states its length, since Fortran cannot tell a text's own blanks from padding. */
  text(tag: string, text: string | null): void {
    const pieces = piecesOf(text ?? '');
    this.count(tag, text === null ? ABSENT : pieces.length);
    for (const piece of pieces) this.add(`${piece.length} '${piece}'`);
  }

  finish(): string {
    this.word('END', this.checksum.value());
    return `${this.records.join('\n')}\n`;
  }

  private add(record: string): void {
    this.bytes += record.length + 1;
    if (this.bytes > MAX_EXTERNAL_BYTES)
      throw new UserError(
        `The item would take over ${MAX_EXTERNAL_BYTES / 2 ** 20} MiB as text: copy its file instead`,
      );
    this.checksum.add(record);
    this.records.push(record);
  }
}

/** A line of the text ends its piece, so that a note is still readable. */
function piecesOf(text: string): string[] {
  const pieces: string[] = [];
  let piece = '';
  for (const character of text) {
    const escaped = escapeCharacter(character);
    if (piece.length + escaped.length > PIECE_LENGTH || piece.endsWith('%0A')) {
      pieces.push(piece);
      piece = '';
    }
    piece += escaped;
  }
  return piece === '' ? pieces : [...pieces, piece];
}
