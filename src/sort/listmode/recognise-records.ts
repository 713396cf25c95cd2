// Tells which layout, if any, a file with no header has. A wrong guess would give plausible numbers, so it asks for much.
import { at, sumOf } from '../../common/collections.js';
import { BUFFER_BYTES, type Input } from './input.js';
import { type Chain, chainAt, isCertain, isOdd, type Link, LONGEST_GUESS_BYTES, surpriseOf } from './record-chain.js';
import type { RecordLayout } from './record-layout.js';

export const RECORDS_PROBED = 128;
/** How far into a file with a damaged start its first sound records may lie. */
const DAMAGED_START_BYTES = BUFFER_BYTES / 2;
/** How many records in a row it takes at the start of a file and after damage, if they are certain and if they are not. */
const NEEDED = { atStart: { certain: 2, usual: 16 }, later: { certain: 4, usual: 32 } };
/** Long records fill the buffer sooner, and chance seldom gives even a few of the same length. */
const LONG_RECORD_BYTES = 1024;
const ORDERED_SHARE = 0.8;
const TRIES_IN_ONE_PLACE = 48;
const MOST_SHIFT_BYTES = 64;

/**
 * The first convincing run of records in any of these layouts. Where two fit equally, the earlier in the list is taken.
 * `expected` means that something else speaks for the layouts, so that the order of the hits need not.
 */
export function findRecords(input: Input, layouts: readonly RecordLayout[], expected = false): Chain | undefined {
  const convincing = (chain: Chain): boolean => convinces(chain, input.growing, expected);
  const atStart = layouts.map((layout) => chainAt(input, layout, 0, RECORDS_PROBED)).filter(convincing);
  const whole = atStart.filter(({ stop }) => stop === 'end');
  if (whole.length > 0) return likeliest(whole);
  const found = atStart.length > 0 ? atStart : layouts.flatMap((layout) => firstAfterDamage(input, layout, convincing));
  return found.length > 0 ? likeliest(found.map((chain) => bestAligned(input, chain))) : undefined;
}

/** Records that are read a few bytes out of step, as they are after bytes were lost or added, can look sound as well. */
export function bestAligned(input: Input, chain: Chain): Chain {
  const { layout, links } = chain;
  const middle = chain.ahead + sumOf(links.slice(0, links.length / 2).map(({ bytes }) => bytes));
  const shifted = Array.from({ length: Math.min(at(links, 0).bytes, MOST_SHIFT_BYTES) - 1 }, (_, shift) =>
    chainAt(input, layout, middle + shift + 1, RECORDS_PROBED, LONGEST_GUESS_BYTES),
  );
  return likeliest([chain, ...shifted.filter((each) => convinces(each, input.growing, false))]);
}

/** In a spectrum nearly every byte could start a record, so the search leaps ahead where many tries have failed. */
function firstAfterDamage(input: Input, layout: RecordLayout, convincing: (chain: Chain) => boolean): Chain[] {
  let failures = 0;
  for (let ahead = 1; ahead < DAMAGED_START_BYTES && input.has(ahead + layout.leastBytes); ahead++) {
    if (layout.lengthAt(input.view, input.at + ahead, input.end) === 0) continue;
    const chain = chainAt(input, layout, ahead, RECORDS_PROBED, LONGEST_GUESS_BYTES);
    if (convincing(chain)) return [chain];
    if (chain.links.length > 1 && ++failures % TRIES_IN_ONE_PLACE === 0) ahead *= 2;
  }
  return [];
}

function likeliest(chains: readonly Chain[]): Chain {
  const count = Math.min(...chains.map(({ links }) => links.length));
  const surprise = ({ links }: Chain): number => surpriseOf(links.slice(0, count));
  return at(
    chains.toSorted((a, b) => Number(b.stop === 'end') - Number(a.stop === 'end') || surprise(a) - surprise(b)),
    0,
  );
}

function convinces({ layout, ahead, links, stop }: Chain, growing: boolean, expected: boolean): boolean {
  const count = links.length;
  const needed = ahead === 0 ? NEEDED.atStart : NEEDED.later;
  const certain = links.filter(isCertain).length;
  const endsFile = !growing && stop === 'end';
  if (certain >= needed.certain || (certain > 0 && ahead === 0 && stop !== 'broken' && !growing)) return true;
  if (certain >= 2 && endsFile) return true;

  if (count === 0 || links.filter(isOdd).length > count / 10) return false;
  const length = at(links, 0).bytes;
  const areLong = count >= 3 && length >= LONG_RECORD_BYTES && links.every(({ bytes }) => bytes === length);
  // A short file must be records to its last byte, or from its first byte and several of them.
  const isWhole = ahead === 0 ? endsFile || (!growing && stop === 'cut' && count >= 4) : endsFile && count >= 8;
  if (count < needed.usual && !isWhole && !areLong) return false;
  if (new Set(links.map(({ marks }) => marks)).size > 4 + count / 4) return false;
  return (expected && ahead === 0) || (areInOrder(links) && countLikeAClock(links, layout));
}

/** A digitiser writes each channel's hits in the order of their times, which the counts of a spectrum are not in. */
function areInOrder(links: readonly Link[]): boolean {
  const latest = new Map<number, number>();
  let [pairs, rising, risingOverall] = [0, 0, 0];
  for (const [index, { source, timePs }] of links.entries()) {
    const before = latest.get(source);
    if (before !== undefined) pairs++;
    if (before !== undefined && timePs > before) rising++;
    if (timePs >= (links[index - 1]?.timePs ?? 0)) risingOverall++;
    latest.set(source, timePs);
  }
  if (links.length <= 3) return links.some(({ timePs }) => timePs > 0);
  if (rising < ORDERED_SHARE * pairs) return false;
  const marks = new Set(links.map((link) => link.marks));
  return pairs >= links.length / 2 || risingOverall >= ORDERED_SHARE * links.length || marks.size === 1;
}

/** A clock runs through the values of its lower bytes before a higher one changes, and a row of small counts does not. */
function countLikeAClock(links: readonly Link[], { tickPs }: RecordLayout): boolean {
  const changes = (of: (ticks: number) => number): number =>
    links.slice(1).filter(({ timePs }, index) => of(timePs / tickPs) !== of(at(links, index).timePs / tickPs)).length;
  const upper = changes((ticks) => Math.floor(ticks / 2 ** 32));
  return links.length <= 3 || 2 * changes((ticks) => Math.floor(ticks / 2 ** 24) % 256) >= upper;
}
