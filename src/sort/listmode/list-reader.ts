import { UserError } from '../../common/errors.js';
import { type Field, FIELDS, type HitBuffer } from '../hits/hit-buffer.js';
import type { FileFacts, HitReader, OpenOptions, Skipped } from '../hits/hit-reader.js';
import type { Input } from './input.js';

/** A reader stops when the buffer has less room than this, so one record's items always fit. */
export const LEAST_ROOM = FIELDS.length + 1;
export const CUT_RECORD = 'the file ends within a record';
export const ZEROS = 'the file is filled with zeros here';

export interface FormatTraits {
  format: string;
  family: string;
  tickPs: number;
  missingSetting?: string | undefined;
  /** Those that the file has besides the energy. */
  fields: readonly Field[];
}

/** What the readers of all formats share, which is chiefly to report each damaged stretch once. */
export abstract class ListReader implements HitReader {
  readonly format: string;
  readonly family: string;
  readonly tickPs: number;
  readonly missingSetting: string | undefined;
  readonly facts: FileFacts = {};
  readonly ignored = new Map<string, number>();
  #damage: Pick<Skipped, 'offset' | 'cause'> | undefined;

  constructor(
    protected readonly input: Input,
    protected readonly options: OpenOptions,
    traits: FormatTraits,
  ) {
    this.format = traits.format;
    this.family = traits.family;
    this.tickPs = traits.tickPs;
    this.missingSetting = traits.missingSetting;
    this.checkFields(traits);
  }

  get bytesRead(): number {
    const { source, offset } = this.input;
    return source.compressed ? source.bytesRead : offset;
  }

  read(into: HitBuffer): boolean {
    const before = into.count;
    let more = true;
    while (more && into.room >= LEAST_ROOM) more = this.advance(into);
    if (!more && !this.input.growing) this.finish();
    for (const fault of this.input.source.takeFaults(more ? this.input.offset : Infinity)) {
      this.options.onSkipped({ ...fault, bytes: 0 });
    }
    return more || into.count > before;
  }

  close(): void {
    this.input.source.close();
  }

  /** Reads on by any amount, given room for one record's items. It gives false if it can get no further for now. */
  protected abstract advance(into: HitBuffer): boolean;

  /** Reports what is left over at the end of a file that will not grow. */
  protected finish(): void {
    const { input } = this;
    if (input.left > 0) this.beginDamage(input.offset, CUT_RECORD);
    input.at = input.end;
    this.endDamage(input.offset);
  }

  protected get inDamage(): boolean {
    return this.#damage !== undefined;
  }

  /** It does nothing within a stretch that has begun already. */
  protected beginDamage(offset: number, cause: string): void {
    this.#damage ??= { offset, cause };
  }

  protected endDamage(end: number): void {
    const damage = this.#damage;
    this.#damage = undefined;
    if (damage) this.options.onSkipped({ ...damage, bytes: end - damage.offset });
  }

  protected checkFields({ format, fields }: FormatTraits): void {
    const missing = this.options.settings.fields.find((field) => field !== 'energy' && !fields.includes(field));
    if (missing === undefined) return;
    const file = `${this.input.source.name}, a file of ${format} records,`;
    throw new UserError(`The sort program asks for the field "${missing}", but ${file} does not have it`);
  }
}

export const isZeros = (bytes: Buffer): boolean => bytes.every((byte) => byte === 0);
