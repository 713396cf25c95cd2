// The 32-bit words of an ORTEC list-mode file. A hit has only the last part of its time, and clock words give the rest.
import { BUFFER_BYTES, type Input } from './input.js';

export const WORD_BYTES = 4;

export interface Style {
  number: 1 | 2 | 4;
  format: string;
  tickPs: number;
  channelShift: number;
  channelMask: number;
  ticksMask: number;
  /** A hit's ticks are fewer than this. */
  ticksLimit: number;
  ticksPerCount: number;
  clockBits: number;
  /** In counts of the clock: the step from one clock word to the next, and the longest that needs no more proof. */
  period: number;
  longestGap: number;
}

const TEN_MS_CLOCK = { clockBits: 30, period: 1, longestGap: 360_000 };
export const STYLES: readonly Style[] = [
  {
    ...{ number: 1, format: 'ORTEC digiBASE list', tickPs: 1_000_000, channelShift: 21, channelMask: 0x3ff },
    ...{ ticksMask: 0x1fffff, ticksLimit: 2 ** 21, ticksPerCount: 1 },
    ...{ clockBits: 31, period: 2 ** 20, longestGap: 2 ** 23 },
  },
  {
    ...{ number: 2, format: 'ORTEC PRO list', tickPs: 200_000, channelShift: 16, channelMask: 0x3fff },
    ...{ ticksMask: 0xffff, ticksLimit: 50_000, ticksPerCount: 50_000, ...TEN_MS_CLOCK },
  },
  // Bit 29 routes a hit to a second memory, and is no part of its channel.
  {
    ...{ number: 4, format: 'ORTEC digiBASE-E list', tickPs: 80_000, channelShift: 17, channelMask: 0xfff },
    ...{ ticksMask: 0x1ffff, ticksLimit: 125_000, ticksPerCount: 125_000, ...TEN_MS_CLOCK },
  },
];

export type WordKind = 'hit' | 'clock' | 'live' | 'other' | 'bad';

/** The top byte of style 2's housekeeping words says which they are, and is below this. */
const HOUSEKEEPING_KINDS = 16;

export function kindOf(word: number, style: Style): WordKind {
  if (style.number === 1) return word < 0 ? 'clock' : 'hit';
  const top = word >>> 30;
  if (top === 3) return (word & style.ticksMask) < style.ticksLimit ? 'hit' : 'bad';
  if (top === 0) return style.number === 2 && word >> 24 >= HOUSEKEEPING_KINDS ? 'bad' : 'other';
  return top === 2 ? 'clock' : 'live';
}

export const countOf = (word: number, { clockBits }: Style): number => word & (-1 >>> (32 - clockBits));

/** From one count of a clock to another by the shorter way, which is forwards where it has rolled over. */
export const stepOf = (from: number, to: number, { clockBits }: Style): number =>
  ((to - from) << (32 - clockBits)) >> (32 - clockBits);

export const isShortGap = (step: number, style: Style): boolean => step >= 0 && step <= style.longestGap;

/** A hit may be written just after the clock word that it came just before. */
export const EARLY_TICKS = 1024;

/** A hit's ticks since the last clock word. In style 1 it holds the low bits of the clock itself. */
export const ticksOf = (word: number, clock: number, style: Style): number =>
  style.number === 1 ? ((word - clock + EARLY_TICKS) & style.ticksMask) - EARLY_TICKS : word & style.ticksMask;

export const hasEqualBytes = (word: number): boolean => word === Math.imul(word & 0xff, 0x01010101);

/** Whether a stretch of one repeated byte starts here. One or two words of zeros can be sound. */
export function isFill(input: Input, ahead: number): boolean {
  const word = input.wordAt(ahead);
  if (!hasEqualBytes(word) || !input.has(ahead + 3 * WORD_BYTES)) return false;
  return input.wordAt(ahead + WORD_BYTES) === word && input.wordAt(ahead + 2 * WORD_BYTES) === word;
}

export interface WordsAhead {
  clocks: number[];
  words: number;
  stop: 'enough' | 'end' | 'bad';
}

const MOST_WORDS = BUFFER_BYTES / 2 / WORD_BYTES;

/** Looks at the words from `ahead` on until it has met so many clock words, or so many words, or one that cannot be. */
export function wordsAhead(
  input: Input,
  style: Style,
  ahead: number,
  mostClocks: number,
  most = MOST_WORDS,
): WordsAhead {
  const clocks: number[] = [];
  let [words, stepsBack] = [0, 0];
  let live: number | undefined;
  let lastHit: number | undefined;
  for (let next = ahead; words < most && clocks.length < mostClocks; words++, next += WORD_BYTES) {
    if (!input.has(next + WORD_BYTES)) return { clocks, words, stop: 'end' };
    const word = input.wordAt(next);
    const kind = isFill(input, next) ? 'bad' : kindOf(word, style);
    const count = countOf(word, style);
    if (kind === 'hit' && lastHit !== undefined && goesBack(lastHit, word, style)) stepsBack++;
    const liveLeaps = kind === 'live' && live !== undefined && !isShortGap(stepOf(live, count, style), style);
    if (kind === 'bad' || liveLeaps || stepsBack > 2 + words / 8) return { clocks, words, stop: 'bad' };
    if (kind === 'hit') lastHit = word;
    if (kind === 'live') live = count;
    if (kind === 'clock') {
      clocks.push(count);
      lastHit = undefined;
    }
  }
  return { clocks, words, stop: 'enough' };
}

function goesBack(before: number, word: number, { number, ticksMask }: Style): boolean {
  return number === 1 ? ((word - before) & ticksMask) > ticksMask / 2 : (word & ticksMask) < (before & ticksMask);
}

/** Whether each of these counts of the clock comes soon after the one before. */
export const runForwards = (clocks: readonly number[], style: Style): boolean =>
  clocks.slice(1).every((clock, index) => {
    const step = stepOf(clocks[index] ?? 0, clock, style);
    return step !== 0 && isShortGap(step, style);
  });
