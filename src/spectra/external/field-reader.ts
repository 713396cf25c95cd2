import { listed } from '../../common/words.js';
import type { Counts } from '../items.js';
import { unescapeText } from './escapes.js';
import {
  ABSENT,
  ARRAY_TYPES,
  type ArrayType,
  CHANNEL_TAGS,
  MAX_DETAILS,
  SIGNATURE,
  TOO_DETAILED,
  UNCHECKED,
  VERSION,
} from './layout.js';
import { Records } from './records.js';

const HEADING = new RegExp(`^'${SIGNATURE}'\\s+(\\d+)(.*)$`);
const FIELD = /^'([A-Z-]+)'\s+(.+)$/;
const PIECE = /^(\d+)\s+'([^']*)'$/;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i;
const NOT_FINITE = /^(NaN|-?Infinity)$/;

/** Reads the fields that FieldWriter writes. Each method is told the tag that must come next. */
export class FieldReader extends Records {
  private details = 0;

  /** Reads the first record, and gives the item's type. */
  heading<Type extends string>(types: readonly Type[]): Type {
    const [, version, type = ''] = HEADING.exec(this.take('its first record')) ?? [];
    if (version === undefined) throw this.damage(`the file does not start with '${SIGNATURE}' and a version`);
    if (Number(version) !== VERSION) {
      const advice = Number(version) > VERSION ? ': it needs a later egam' : '';
      throw this.damage(`the file is in version ${version} of the external representation, not ${VERSION}${advice}`);
    }
    return this.choose(type.trim(), types);
  }

  word<const Word extends string>(tag: string, choices: readonly Word[]): Word {
    return this.choose(this.field(tag), choices);
  }

  /** A count, and then that many of something. */
  list<T>(tag: string, readOne: () => T): T[] {
    const count = this.known(tag, this.count(tag));
    const list: T[] = [];
    while (list.length < count) list.push(readOne());
    return list;
  }

  array(tag: string, type: ArrayType, length: number): Counts {
    return this.values(tag, type, this.known(tag, this.count(tag, length)));
  }

  optionalNumbers(tag: string, length?: number): number[] | null {
    const count = this.count(tag, length);
    return count === null ? null : Array.from(this.values(tag, 'float64', count));
  }

  numbers(tag: string, length?: number): number[] {
    return this.known(tag, this.optionalNumbers(tag, length));
  }

  optionalNumber(tag: string): number | null {
    return this.optionalNumbers(tag, 1)?.[0] ?? null;
  }

  number(tag: string): number {
    return this.known(tag, this.optionalNumber(tag));
  }

  optionalText(tag: string): string | null {
    const count = this.count(tag);
    if (count === null) return null;
    const pieces: string[] = [];
    while (pieces.length < count) {
      const [, length, piece] = PIECE.exec(this.take(`the end of '${tag}'`)) ?? [];
      if (piece === undefined) throw this.damage(`expected a length and a quoted piece of '${tag}'`);
      if (piece.length !== Number(length))
        throw this.damage(`the piece of '${tag}' has ${piece.length} characters, not ${Number(length)}`);
      pieces.push(piece);
    }
    const text = unescapeText(pieces.join(''));
    if (text === undefined) throw this.damage(`'${tag}' has a % that does not start an escape of UTF-8`);
    return text;
  }

  text(tag: string): string {
    return this.known(tag, this.optionalText(tag));
  }

  finish(): void {
    const actual = this.checksum.value();
    if (![`'${actual}'`, `'${UNCHECKED}'`].includes(this.field('END')))
      throw this.damage(
        `the checksum does not match, so the file is damaged. If it was edited on purpose, end it with 'END' '${UNCHECKED}'`,
      );
    this.checkEnded();
  }

  private field(tag: string): string {
    const record = this.take(`'${tag}'`);
    const [, found, value] = FIELD.exec(record) ?? [];
    if (found !== tag || value === undefined) throw this.damage(`expected '${tag}' and its value, not "${record}"`);
    return value;
  }

  private choose<Word extends string>(quoted: string, choices: readonly Word[]): Word {
    const word = choices.find((choice) => quoted === `'${choice}'`);
    if (word !== undefined) return word;
    const expected = choices.map((choice) => `'${choice}'`);
    throw this.damage(`expected ${listed(expected, 'or')}, not "${quoted}"`);
  }

  private count(tag: string, expected?: number): number | null {
    const written = this.field(tag);
    if (written === String(ABSENT)) return null;
    if (!/^\d+$/.test(written)) throw this.damage(`"${written}" is not a count for '${tag}'`);
    const count = Number(written);
    if (count !== (expected ?? count)) throw this.damage(`the count of '${tag}' should be ${expected}, not ${written}`);
    if (count > this.mostValues) throw this.damage(`the file is cut short: it cannot hold ${written} of '${tag}'`);
    if (!CHANNEL_TAGS.includes(tag)) this.details += count;
    if (this.details > MAX_DETAILS) throw this.damage(TOO_DETAILED);
    return count;
  }

  private known<T>(tag: string, value: T | null): T {
    if (value === null) throw this.damage(`'${tag}' cannot be absent`);
    return value;
  }

  private values(tag: string, type: ArrayType, count: number): Counts {
    const values = new ARRAY_TYPES[type](count);
    const isReal = type === 'float32' || type === 'float64';
    for (let index = 0; index < count;) {
      for (const word of this.take(`the end of '${tag}'`).split(/\s+/)) {
        if (index === count) throw this.damage(`'${tag}' has more than its ${count} values`);
        const isDecimal = DECIMAL.test(word);
        if (!isDecimal && !NOT_FINITE.test(word))
          throw this.damage(`"${word}" is not a number (value ${index + 1} of ${count} in '${tag}')`);
        const value = Number(word.replace(/d/i, 'e'));
        values[index] = value;
        const stored = values[index++];
        const fits = isReal ? Number.isFinite(stored) || !isDecimal : stored === value;
        if (!fits) throw this.damage(`${word} in '${tag}' does not fit the type ${type}`);
      }
    }
    return values;
  }
}
