// The records of CAEN's CoMPASS: board, channel, time, up to three energies, flags, and perhaps a waveform.
import { addressOf, type Field, FIELD_SHIFT, FIELDS, HIT_WORDS, type HitBuffer } from '../hits/hit-buffer.js';
import { emitFixedRecords, UNUSED_ADDRESS_BITS } from './compass-fixed.js';
import type { Input } from './input.js';
import { LEAST_ROOM } from './list-reader.js';
import { type RecordLayout, roughTimeAt, type SeenRecords } from './record-layout.js';

const HEADER = 0xcae0;
const [ENERGY, CALIBRATED, SHORT, WAVEFORM] = [1, 2, 4, 8];
const TIME_AT = 4;
const ENERGY_AT = 12;
/** CoMPASS defines no flag above these. */
const DEFINED_FLAGS = 2 ** 22 - 1;
const MAX_SAMPLES = 2 ** 22;
const SHORT_FIELD = FIELDS.indexOf('short') << FIELD_SHIFT;
const FLAGS_FIELD = FIELDS.indexOf('flags') << FIELD_SHIFT;

/** The layouts of version 2 are indexed by the low four bits of their header. */
export function compassLayouts(wanted: readonly Field[]): { version1: RecordLayout; version2: RecordLayout[] } {
  const version2: RecordLayout[] = [];
  for (let bits = 0; bits < 16; bits++) version2.push(new CompassLayout(2, bits, wanted, version2));
  return { version1: new CompassLayout(1, ENERGY | SHORT | WAVEFORM, wanted, version2), version2 };
}

export function headerBitsAt(view: DataView, at: number): number | undefined {
  const word = view.getUint16(at, true);
  return (word & ~15) === HEADER ? word & 15 : undefined;
}

class CompassLayout implements RecordLayout {
  readonly format: string;
  readonly family = 'CoMPASS';
  readonly tickPs = 1;
  readonly fields: readonly Field[];
  readonly headBytes: number;
  readonly leastBytes: number;
  readonly emitFamiliar?: RecordLayout['emitFamiliar'];
  // Each is 0 if the records do not have that part.
  readonly #energyAt: number;
  readonly #calibratedAt: number;
  readonly #shortAt: number;
  readonly #samplesAt: number;
  readonly #flagsAt: number;
  readonly #wantsShort: boolean;
  readonly #wantsFlags: boolean;

  constructor(
    version: 1 | 2,
    bits: number,
    wanted: readonly Field[],
    private readonly byHeader: readonly RecordLayout[],
  ) {
    let next = ENERGY_AT;
    const place = (bytes: number, present: number): number => (present ? (next += bytes) - bytes : 0);
    this.#energyAt = place(2, bits & ENERGY);
    this.#calibratedAt = place(8, bits & CALIBRATED);
    this.#shortAt = place(2, bits & SHORT);
    this.#flagsAt = place(4, 1);
    // The code that says what the waveform shows.
    place(1, version === 2 ? bits & WAVEFORM : 0);
    this.#samplesAt = place(4, bits & WAVEFORM);
    this.headBytes = this.leastBytes = next;
    this.format = `CoMPASS ${version}`;
    this.fields = bits & SHORT ? ['short', 'flags'] : ['flags'];
    this.#wantsShort = wanted.includes('short');
    this.#wantsFlags = wanted.includes('flags');
    if (bits & ENERGY && !this.#wantsShort && !this.#wantsFlags) this.emitFamiliar = this.#emitEnergies;
  }

  lengthAt(view: DataView, at: number): number {
    const address = view.getInt32(at, true);
    if ((address & UNUSED_ADDRESS_BITS) !== 0) return 0;
    const time = view.getInt32(at + TIME_AT, true) | view.getInt32(at + TIME_AT + 4, true);
    if ((address | time) === 0 && (view.getInt32(at + ENERGY_AT, true) | this.marksAt(view, at)) === 0) return 0;
    if (this.#energyAt === 0 && !(Math.abs(this.#calibrated(view, at)) < 2 ** 31 - 1)) return 0;
    if (this.#samplesAt === 0) return this.headBytes;
    const samples = view.getUint32(at + this.#samplesAt, true);
    return samples > MAX_SAMPLES ? 0 : this.headBytes + 2 * samples;
  }

  sourceAt(view: DataView, at: number): number {
    return view.getUint8(at) | (view.getUint8(at + 2) << 8);
  }

  marksAt(view: DataView, at: number): number {
    return view.getInt32(at + this.#flagsAt, true);
  }

  timeAt(view: DataView, at: number): number {
    return roughTimeAt(view, at + TIME_AT);
  }

  likelihoodAt(view: DataView, at: number): 'usual' | 'odd' {
    const energy = Math.abs(this.#calibrated(view, at));
    const isEnergy = energy === 0 || (energy > 1e-9 && energy < 1e10);
    return isEnergy && (this.marksAt(view, at) & ~DEFINED_FLAGS) === 0 ? 'usual' : 'odd';
  }

  emit(view: DataView, at: number, into: HitBuffer): void {
    const address = addressOf(view.getUint8(at), view.getUint8(at + 2));
    const low = view.getInt32(at + TIME_AT, true);
    const high = view.getInt32(at + TIME_AT + 4, true);
    const energy = this.#energyAt > 0 ? view.getUint16(at + ENERGY_AT, true) : Math.round(this.#calibrated(view, at));
    into.push(address, energy, high, low);
    if (this.#wantsShort) into.push(address | SHORT_FIELD, view.getUint16(at + this.#shortAt, true), high, low);
    if (this.#wantsFlags) into.push(address | FLAGS_FIELD, this.marksAt(view, at), high, low);
  }

  headerAt(view: DataView, at: number): RecordLayout | undefined {
    const bits = headerBitsAt(view, at);
    return bits === undefined ? undefined : this.byHeader[bits];
  }

  #calibrated(view: DataView, at: number): number {
    return this.#calibratedAt > 0 ? view.getFloat64(at + this.#calibratedAt, true) : 0;
  }

  /** Waveforms mostly have one length, so their records are taken to be of a fixed size until one is not. */
  #emitEnergies(input: Input, seen: SeenRecords, into: HitBuffer): void {
    const { view, at } = input;
    const bytes = input.left < this.headBytes ? 0 : this.lengthAt(view, at);
    if (bytes === 0 || bytes > seen.longestBytes) return;
    const most = Math.min(Math.floor(input.left / bytes), into.room - LEAST_ROOM + 2);
    const shape = { bytes, flagsAt: this.#flagsAt, samplesAt: this.#samplesAt };
    const read = emitFixedRecords(view, at, most, shape, seen, into.words, into.count * HIT_WORDS);
    const kept = Math.max(0, read - 1);
    into.count += kept;
    input.at += kept * bytes;
  }
}
