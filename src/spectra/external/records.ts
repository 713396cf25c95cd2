import { UserError } from '../../common/errors.js';
import { damageAt, type Excerpt } from '../formats/format.js';
import { linesOf } from '../formats/words.js';
import { Checksum } from './checksum.js';
import { RECORD_BYTES } from './layout.js';

const UNPRINTABLE = /[^\t -~]/;

/** The records of an external file, one at a time. Blank ones are passed over, as Fortran passes over them. */
export class Records {
  /** Of the records taken so far. */
  readonly checksum = new Checksum();
  /** No field can hold more values than this, as each takes a character and a separator. */
  readonly mostValues: number;
  private readonly lines: Generator<Excerpt, void>;
  private latest: Excerpt;
  private ahead: IteratorResult<Excerpt, void> | undefined;

  constructor(text: string, file: string) {
    this.lines = linesOf(withLineFeeds(text), file);
    this.latest = { file, line: 1, text: '' };
    this.mostValues = text.length / 2;
  }

  /** `wanted` completes "it ends before ...". */
  take(wanted: string): string {
    const { done, value } = this.next();
    if (done) throw this.damage(`the file is cut short: it ends before ${wanted}`);
    this.latest = value;
    if (value.text.length > RECORD_BYTES) throw this.damage(`the record is longer than ${RECORD_BYTES} bytes`);
    if (UNPRINTABLE.test(value.text)) throw this.damage('the record holds a character that is not printable ASCII');
    this.checksum.add(value.text);
    return value.text;
  }

  /** Looks at the next record without taking it. */
  nextIs(start: string): boolean {
    return (this.ahead ??= this.lines.next()).value?.text.startsWith(start) ?? false;
  }

  private next(): IteratorResult<Excerpt, void> {
    const next = this.ahead ?? this.lines.next();
    this.ahead = undefined;
    return next;
  }

  checkEnded(): void {
    const { done, value } = this.next();
    if (!done) throw damageAt(value, "there is more after 'END', and a file holds one item");
  }

  /** A complaint about the record last taken. */
  damage(cause: string): UserError {
    return damageAt(this.latest, cause);
  }

  /** Runs a check that knows nothing of files, and adds the place to its complaint. */
  check<T>(test: () => T): T {
    try {
      return test();
    } catch (error) {
      throw error instanceof UserError ? this.damage(error.message) : error;
    }
  }
}

/** Fixed-length records from a tape have no line ends at all. */
function withLineFeeds(marked: string): string {
  const text = marked.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
  return text.trimEnd().includes('\n') ? text : text.replace(new RegExp(`.{${RECORD_BYTES}}`, 'g'), '$&\n');
}
