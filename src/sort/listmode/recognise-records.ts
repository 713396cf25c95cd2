// Tells which layout, if any, a file with no header has. A wrong guess would give plausible numbers, so it asks for much.
import { at } from '../../common/collections.js';
import { BUFFER_BYTES, type Input } from './input.js';
import {
  type Chain,
  chainAt,
  isCertain,
  isOdd,
  lengthAhead,
  type Link,
  LONGEST_GUESS_BYTES,
  surpriseOf,
} from './record-chain.js';
import type { RecordLayout } from './record-layout.js';

export const RECORDS_PROBED = 128;
/** How far into a file with a damaged start its first sound records may lie. */
const DAMAGED_START_BYTES = BUFFER_BYTES / 2;
/** How many records in a row it takes at the start of a file and after damage, if they are certain and if they are not. */
const NEEDED = { atStart: { certain: 2, usual: 16 }, later: { certain: 4, usual: 32 } };
/** Long records fill the buffer sooner, and chance seldom gives even a few of the same length. */
const LONG_RECORD_BYTES = 1024;
const ORDERED_SHARE = 0.8;

/**
 * The first convincing run of records in any of these layouts. Where two fit equally, the earlier in the list is taken.
 * `expected` means that something else speaks for the layouts, so that the order of the hits need not.
 */
export function findRecords(input: Input, layouts: readonly RecordLayout[], expected = false): Chain | undefined {
  const convincingAt = (ahead: number, among = layouts): Chain[] => {
    const chains: Chain[] = [];
    for (const layout of among) {
      if (typeof lengthAhead(input, layout, ahead) === 'string') continue;
      const chain = chainAt(input, layout, ahead, RECORDS_PROBED, ahead === 0 ? Infinity : LONGEST_GUESS_BYTES);
      if (convinces(chain, input.growing, expected)) chains.push(chain);
    }
    return chains;
  };
  for (let ahead = 0; ahead < DAMAGED_START_BYTES && input.has(ahead + 1); ahead++) {
    const chains = convincingAt(ahead);
    if (chains.length === 0) continue;
    // Records that are read a byte or two out of step can pass as well.
    const reach = ahead === 0 && chains.some(({ stop }) => stop === 'end') ? 0 : at(at(chains, 0).links, 0).bytes;
    for (let shift = 1; shift < Math.min(reach, LONGEST_GUESS_BYTES); shift++)
      chains.push(...convincingAt(ahead + shift));
    return likeliest(chains);
  }
  return undefined;
}

function likeliest(chains: readonly Chain[]): Chain {
  const count = Math.min(...chains.map(({ links }) => links.length));
  const surprise = ({ links }: Chain): number => surpriseOf(links.slice(0, count));
  return at(
    chains.toSorted((a, b) => Number(b.stop === 'end') - Number(a.stop === 'end') || surprise(a) - surprise(b)),
    0,
  );
}

function convinces({ ahead, links, stop }: Chain, growing: boolean, expected: boolean): boolean {
  const count = links.length;
  if (count === 0 || links.filter(isOdd).length > count / 10) return false;
  const needed = ahead === 0 ? NEEDED.atStart : NEEDED.later;
  const certain = links.filter(isCertain).length;
  const endsFile = !growing && stop === 'end';
  if (certain >= needed.certain || (certain > 0 && ahead === 0 && stop !== 'broken' && !growing)) return true;
  if (certain >= 2 && endsFile) return true;

  const length = at(links, 0).bytes;
  const areLong = count >= 3 && length >= LONG_RECORD_BYTES && links.every(({ bytes }) => bytes === length);
  // A short file must be records to its last byte, or from its first byte and several of them.
  const isWhole = ahead === 0 ? endsFile || (!growing && stop === 'cut' && count >= 4) : endsFile && count >= 8;
  if (count < needed.usual && !isWhole && !areLong) return false;
  if (new Set(links.map(({ marks }) => marks)).size > 4 + count / 4) return false;
  return (expected && ahead === 0) || areInOrder(links);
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
