// Looks ahead at the records that would follow if one started at a given place, and judges how believable they are.
import { BUFFER_BYTES, type Input } from './input.js';
import { FILE_HEADER_BYTES, type RecordLayout, type SeenRecords } from './record-layout.js';

export interface Link {
  bytes: number;
  source: number;
  marks: number;
  timePs: number;
  likelihood: 'certain' | 'usual' | 'odd';
}

export interface Chain {
  layout: RecordLayout;
  /** How far after the cursor it starts. */
  ahead: number;
  links: Link[];
  /** `end` is exactly at the end of the file or at the header of another, and `cut` is within a record at the end. */
  stop: 'enough' | 'end' | 'cut' | 'broken';
}

/** Chance gives many long records, so where no record is expected a longer one is believed only if its like was seen. */
export const LONGEST_GUESS_BYTES = BUFFER_BYTES / 8;
/** So many records are followed even if the buffer must grow for them. */
const LEAST_LINKS = 3;

/** The length of the record this far after the cursor, or why there is none. */
export function lengthAhead(input: Input, layout: RecordLayout, ahead: number): number | 'end' | 'cut' | 'broken' {
  if (!input.has(ahead + layout.headBytes) && input.left === ahead) return 'end';
  const left = input.left - ahead;
  if (left >= FILE_HEADER_BYTES && layout.headerAt?.(input.view, input.at + ahead)) return 'end';
  if (left < layout.leastBytes) return 'cut';
  return layout.lengthAt(input.view, input.at + ahead, input.end) || 'broken';
}

export function chainAt(input: Input, layout: RecordLayout, ahead: number, most: number, longest = Infinity): Chain {
  const links: Link[] = [];
  const stopped = (stop: Chain['stop']): Chain => ({ layout, ahead, links, stop });
  for (let next = ahead; links.length < most;) {
    const bytes = lengthAhead(input, layout, next);
    if (typeof bytes === 'string') return stopped(bytes);
    if (bytes > longest) return stopped('broken');
    if (links.length >= LEAST_LINKS && next + bytes + layout.headBytes > input.bytes.length) break;
    if (!input.has(next + bytes)) return stopped('cut');
    const { view } = input;
    const at = input.at + next;
    links.push({
      bytes,
      source: layout.sourceAt(view, at),
      marks: layout.marksAt(view, at),
      timePs: layout.timeAt(view, at),
      likelihood: layout.likelihoodAt(view, at),
    });
    next += bytes;
  }
  return stopped('enough');
}

const NEW_SOURCE_BITS = 8;
const NEW_MARKS_BITS = 16;
const ODD_BITS = 32;

/**
 * Roughly how many bits a record takes to describe, given those before it. Records read at the wrong place or in the
 * wrong layout may all be allowed, but their channels, flags and times jump about more.
 */
export function surpriseOf(links: readonly Link[], seen?: SeenRecords, lastTimePs?: number): number {
  const [sources, marks] = [new Set<number>(), new Set<number>()];
  let [bits, before] = [0, lastTimePs ?? 0];
  for (const link of links) {
    if (!sources.has(link.source) && !seen?.hasSource(link.source)) bits += NEW_SOURCE_BITS;
    if (!marks.has(link.marks) && !seen?.hasMarks(link.marks)) bits += NEW_MARKS_BITS;
    if (isOdd(link) || link.bytes > (seen?.longestBytes ?? Infinity)) bits += ODD_BITS;
    bits += Math.log2(1 + Math.abs(link.timePs - before));
    sources.add(link.source);
    marks.add(link.marks);
    before = link.timePs;
  }
  return bits / links.length;
}

export const isOdd = ({ likelihood }: Link): boolean => likelihood === 'odd';
export const isCertain = ({ likelihood }: Link): boolean => likelihood === 'certain';

const FEW_MARKS = 4;
export const areSteady = (links: readonly Link[]): boolean =>
  !links.some(isOdd) && new Set(links.map(({ marks }) => marks)).size <= FEW_MARKS;
