import type { ByteOrder } from '../../spy/block.js';
import type { HitBuffer } from '../hits/hit-buffer.js';
import { TdrBlock } from './block.js';
import { Clock } from './clock.js';
import {
  ADC,
  addressOfAdc,
  addressOfAsic,
  ASIC_BIT,
  EXTENDED_CODE,
  INFORMATION,
  LOW_BITS,
  MIDDLE_CODES,
  MIDDLE_SPAN,
  SYNC_CODE,
  TOP_CODE,
  WRAP_TICKS,
} from './items.js';

const WRAPS_IN_A_WORD = 2 ** (32 - LOW_BITS);

/** Makes hits of TDR items. A hit's group is its channel ident, and its item is its flags: 0 for none, 1 for veto, 2 for fail. */
export class TdrDecoder {
  readonly block = new TdrBlock();
  /** Of the last block: those that were left out, since the program does not ask for them. */
  asicItems = 0;
  readonly #clock = new Clock();
  readonly #asicClock = new Clock();
  #hasAsics = false;
  #hasBegun = false;

  constructor(private readonly wantsAsics: boolean) {}

  /** Whether the data has stated its time, which otherwise counts from the first wrap that was seen. */
  get isSynchronised(): boolean {
    return this.#clock.isSynchronised || this.#asicClock.isSynchronised;
  }

  /** Puts the hits of a block in place of those in the buffer, or gives what is wrong with all of it. */
  decode(payload: Uint8Array, order: ByteOrder, into: HitBuffer): string | undefined {
    into.count = this.asicItems = 0;
    const cause = this.block.load(payload, order);
    if (cause !== undefined) return cause;
    const { words, wordCount } = this.block;
    this.#hasAsics ||= this.#holdsAsics();
    if (!this.#hasBegun) this.#learnClocks();
    for (let next = 0; next < wordCount; next += 2) {
      const data = words[next] ?? 0;
      const time = words[next + 1] ?? 0;
      const isAsic = (time & ASIC_BIT) !== 0;
      if (data >>> 30 === INFORMATION) this.#inform(data, time);
      else if (isAsic && !this.wantsAsics) this.asicItems++;
      else {
        const low = time & (WRAP_TICKS - 1);
        const wraps = (isAsic ? this.#asicClock : this.#clock).wrapsAt(low, (data >> 16) & 0xfff);
        const address = isAsic ? addressOfAsic(data) : addressOfAdc(data);
        into.push(
          address,
          data & (isAsic ? 0xfff : 0xffff),
          Math.floor(wraps / WRAPS_IN_A_WORD),
          (wraps << LOW_BITS) | low,
        );
      }
    }
    return undefined;
  }

  /** It shows in their items, though one such bit may be a corrupt time, or in a code 7 that keeps running ahead of code 4. */
  #holdsAsics(): boolean {
    const { words, wordCount } = this.block;
    let [found, conflicts] = [0, 0];
    let extended: number | undefined;
    for (let next = 0; next < wordCount; next += 2) {
      const data = words[next] ?? 0;
      const code = (data >> 20) & 0xf;
      if (data >>> 30 === ADC) found += Number(((words[next + 1] ?? 0) & ASIC_BIT) !== 0);
      else if (code === EXTENDED_CODE) extended = data & (MIDDLE_SPAN - 1);
      else if (code === SYNC_CODE && extended !== undefined)
        conflicts += Number(extended > 1 + (data & (MIDDLE_SPAN - 1)));
    }
    return found > 2 || conflicts > 2 || (found > 0 && extended !== undefined);
  }

  /** The hits before the first items that state the high bits were at that time too, so those items are read first. */
  #learnClocks(): void {
    const { words, wordCount } = this.block;
    for (let next = wordCount - 2; next >= 0; next -= 2) {
      const data = words[next] ?? 0;
      if (data >>> 30 === INFORMATION) this.#inform(data, words[next + 1] ?? 0);
    }
    this.#hasBegun = wordCount > 0;
  }

  #inform(data: number, time: number): void {
    const code = (data >> 20) & 0xf;
    const ofAsics = (time & ASIC_BIT) !== 0 || (code === EXTENDED_CODE && this.#hasAsics);
    const clock = ofAsics ? this.#asicClock : this.#clock;
    if (code === TOP_CODE) clock.setTop(data & 0xffff);
    else if ((MIDDLE_CODES >> code) & 1) clock.setMiddle(data & (MIDDLE_SPAN - 1), time & (WRAP_TICKS - 1));
  }
}
