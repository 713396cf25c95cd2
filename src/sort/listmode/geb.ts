// GRETINA's global event builder: each record is a type, a length and a time, then its payload.
import type { HitBuffer } from '../hits/hit-buffer.js';
import type { ListSettings } from '../hits/hit-reader.js';
import { type RecordLayout, roughTimeAt } from './record-layout.js';

const HEADER_BYTES = 16;
const DECOMPOSED = 1;
const TAGS = [0xabcd5678 | 0, 0xabcd6789 | 0] as const;
const [TAG_AT, CRYSTAL_AT, ENERGY_AT] = [16, 20, 28];
const TYPES = 256;
const CRYSTALS = 4096;
const MAX_PAYLOAD_BYTES = 2 ** 20;
/** The types that have been given out lie below this, and the clock has 48 bits. */
const USUAL_TYPES = 64;
const CLOCK_TICKS = 2 ** 48;
const IGNORED_NAMES = Array.from({ length: TYPES }, (_, type) =>
  type === DECOMPOSED
    ? 'GEB records of type 1 whose energy is not a number or is too large'
    : `GEB records of type ${type}`,
);

export class GebLayout implements RecordLayout {
  readonly format = 'GRETINA GEB';
  readonly family = 'GEB';
  readonly tickPs = 10_000;
  readonly fields = [];
  readonly headBytes = ENERGY_AT + 4;
  readonly leastBytes = HEADER_BYTES;
  readonly #kevPerChannel: number;

  constructor({ gebKevPerChannel = 1 }: ListSettings) {
    this.#kevPerChannel = gebKevPerChannel;
  }

  lengthAt(view: DataView, at: number, end: number): number {
    const type = view.getInt32(at, true);
    const payloadBytes = view.getInt32(at + 4, true);
    if (type <= 0 || type >= TYPES || payloadBytes < 0 || payloadBytes > MAX_PAYLOAD_BYTES) return 0;
    const bytes = HEADER_BYTES + payloadBytes;
    if (type !== DECOMPOSED) return bytes;
    if (bytes < this.headBytes) return 0;
    // It will be found to be cut.
    if (at + this.headBytes > end) return bytes;
    const tag = view.getInt32(at + TAG_AT, true);
    return (tag === TAGS[0] || tag === TAGS[1]) && view.getUint32(at + CRYSTAL_AT, true) < CRYSTALS ? bytes : 0;
  }

  sourceAt(view: DataView, at: number): number {
    const type = view.getInt32(at, true);
    return type === DECOMPOSED ? TYPES + view.getInt32(at + CRYSTAL_AT, true) : type;
  }

  marksAt(): number {
    return 0;
  }

  timeAt(view: DataView, at: number): number {
    return roughTimeAt(view, at + 8) * this.tickPs;
  }

  likelihoodAt(view: DataView, at: number): 'certain' | 'usual' | 'odd' {
    const type = view.getInt32(at, true);
    if (type === DECOMPOSED) return 'certain';
    const isUsual = type < USUAL_TYPES && view.getInt32(at + 4, true) > 0 && roughTimeAt(view, at + 8) < CLOCK_TICKS;
    return isUsual ? 'usual' : 'odd';
  }

  emit(view: DataView, at: number, into: HitBuffer, ignored: Map<string, number>): void {
    const type = view.getInt32(at, true);
    const value = type === DECOMPOSED ? Math.round(view.getFloat32(at + ENERGY_AT, true) / this.#kevPerChannel) : NaN;
    if (Math.abs(value) < 2 ** 31) {
      into.push(view.getInt32(at + CRYSTAL_AT, true), value, view.getInt32(at + 12, true), view.getInt32(at + 8, true));
    } else {
      const name = IGNORED_NAMES[type] ?? '';
      ignored.set(name, (ignored.get(name) ?? 0) + 1);
    }
  }
}
