// The records of XIA's Pixie-16: four words that describe a hit, then perhaps sums and a trace.
import { UserError } from '../../common/errors.js';
import { ITEM_BITS } from '../address.js';
import { FIELD_SHIFT, FIELDS, type HitBuffer } from '../hits/hit-buffer.js';
import type { ListSettings } from '../hits/hit-reader.js';
import type { RecordLayout } from './record-layout.js';

const [PILE_UP, OUT_OF_RANGE, CFD_FORCED] = [1, 2, 4];
const FLAGS_FIELD = FIELDS.indexOf('flags') << FIELD_SHIFT;
/** The revisions of the firmware at which the layout changed. */
const REVISION = { cfdSource: 27361, longRecords: 29432, cfdForced: 30474, fullEnergy: 34688, moreChannels: 46540 };
/** A header has 4 words, and may have 2, 4 and 8 more. Each bit here is a length that it can have. */
const HEADER_LENGTHS = 0b101_0101_0101_0101_0000;
const FORCED_SOURCE_AT_500_MHZ = 7;

export class PixieLayout implements RecordLayout {
  readonly format: string = 'Pixie-16';
  readonly family = 'Pixie-16';
  readonly tickPs = 1;
  readonly missingSetting: string | undefined;
  readonly fields = ['flags'] as const;
  readonly headBytes = 16;
  readonly leastBytes = 16;
  readonly #clockPs: number;
  readonly #lengthMask: number;
  readonly #samplesMask: number;
  readonly #energyMask: number;
  readonly #channelBits: number;
  /** Which word says that the trace was out of range, by its offset, and which bit of it. */
  readonly #outOfRangeAt: number;
  readonly #outOfRangeBit: number;
  readonly #cfd: CfdLayout;
  readonly #wantsFlags: boolean;

  constructor({ pixieMhz, pixieFirmware = REVISION.fullEnergy, fields }: ListSettings) {
    if (pixieMhz === 500 && pixieFirmware < REVISION.longRecords) {
      throw new UserError(
        `A Pixie-16 of 500 MHz has no firmware ${pixieFirmware}: the first is ${REVISION.longRecords}`,
      );
    }
    const isOldest = pixieFirmware < REVISION.longRecords;
    const isRecent = pixieFirmware >= REVISION.fullEnergy;
    this.missingSetting = pixieMhz === undefined ? 'pixie_mhz' : undefined;
    this.#clockPs = pixieMhz === 250 ? 8000 : 10_000;
    this.#lengthMask = isOldest ? 0x1fff : 0x3fff;
    this.#samplesMask = isRecent ? 0x7fff : 0xffff;
    this.#energyMask = isOldest || isRecent ? 0xffff : 0x7fff;
    this.#channelBits = pixieMhz === 250 && pixieFirmware >= REVISION.moreChannels ? 6 : 4;
    this.#outOfRangeAt = isOldest ? 0 : 12;
    this.#outOfRangeBit = isOldest ? 30 : isRecent ? 31 : 15;
    this.#cfd = cfdLayout(pixieMhz, pixieFirmware);
    this.#wantsFlags = fields.includes('flags');
  }

  lengthAt(view: DataView, at: number): number {
    const first = view.getInt32(at, true);
    const headerWords = (first >> 12) & 31;
    const words = (first >> 17) & this.#lengthMask;
    const samples = view.getUint16(at + 14, true) & this.#samplesMask;
    return (HEADER_LENGTHS >> headerWords) & 1 && words === headerWords + (samples >> 1) ? 4 * words : 0;
  }

  sourceAt(view: DataView, at: number): number {
    return view.getUint16(at, true) & 0xfff;
  }

  marksAt(view: DataView, at: number): number {
    return (view.getInt32(at, true) >> 12) & 31;
  }

  timeAt(view: DataView, at: number): number {
    return (view.getUint16(at + 8, true) * 2 ** 32 + view.getUint32(at + 4, true)) * this.#clockPs;
  }

  likelihoodAt(): 'certain' {
    return 'certain';
  }

  emit(view: DataView, at: number, into: HitBuffer): void {
    const first = view.getInt32(at, true);
    // The slot lies just below the crate, so together they are 16 * crate + slot.
    const address = (((first & 0xfff) >> this.#channelBits) << ITEM_BITS) | (first & ((1 << this.#channelBits) - 1));
    const cfd = this.#cfd;
    const cfdBits = view.getUint16(at + 10, true);
    const isForced = cfdBits >= cfd.forcedFrom;
    const source = (cfdBits >> cfd.fractionBits) & cfd.sourceMask;
    const fractionPs = ((cfdBits & ((1 << cfd.fractionBits) - 1)) * cfd.samplePs + cfd.half) >> cfd.fractionBits;
    const cfdPs = isForced ? 0 : fractionPs + source * cfd.sourcePs + cfd.offsetPs;
    // Each half of the clock times its tick is exact in a number, which the whole is not.
    const lowPs = view.getUint32(at + 4, true) * this.#clockPs + cfdPs;
    let high = view.getUint16(at + 8, true) * this.#clockPs + Math.floor(lowPs / 2 ** 32);
    let low = lowPs | 0;
    if (high < 0) high = low = 0;
    into.push(address, view.getUint16(at + 12, true) & this.#energyMask, high, low);
    if (!this.#wantsFlags) return;
    const isOutOfRange = (view.getInt32(at + this.#outOfRangeAt, true) >> this.#outOfRangeBit) & 1;
    const flags = (first < 0 ? PILE_UP : 0) | (isOutOfRange ? OUT_OF_RANGE : 0) | (isForced ? CFD_FORCED : 0);
    into.push(address | FLAGS_FIELD, flags, high, low);
  }
}

/** The 16 bits of the CFD give the time (fraction x samplePs) + (source x sourcePs) + offsetPs, unless it was forced. */
interface CfdLayout {
  fractionBits: number;
  /** Added for rounding. */
  half: number;
  samplePs: number;
  sourceMask: number;
  sourcePs: number;
  offsetPs: number;
  forcedFrom: number;
}

function cfdLayout(mhz: ListSettings['pixieMhz'], firmware: number): CfdLayout {
  const hasForced = mhz !== undefined && firmware >= REVISION.cfdForced;
  const sourceBits = mhz === 500 ? 3 : Number(mhz === 250 && firmware >= REVISION.cfdSource);
  const fractionBits = 16 - sourceBits - Number(hasForced && mhz !== 500);
  const samplePs = mhz === undefined ? 0 : 1e6 / mhz;
  return {
    fractionBits,
    half: 2 ** (fractionBits - 1),
    samplePs,
    sourceMask: 2 ** sourceBits - 1,
    sourcePs: mhz === 500 ? samplePs : -samplePs | 0,
    offsetPs: mhz === 500 ? -samplePs : 0,
    forcedFrom: mhz === 500 ? FORCED_SOURCE_AT_500_MHZ << fractionBits : hasForced ? 0x8000 : 0x10000,
  };
}
