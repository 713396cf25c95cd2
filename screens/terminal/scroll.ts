import { at } from '../../src/common/collections.js';
import { blankRow, isBlank, type Row, sameCell } from './frame.js';
import { scrollSequence } from './sequences.js';

/** About what it takes to reach a row, or to erase one. */
const SEQUENCE_BYTES = 3;

/** Some output that scrolls part of the screen, and the rows that it leaves. */
export interface Scroll {
  output: string;
  rows: Row[];
}

/** Wanted rows `first` to `last` are on the screen already, `by` rows further down. */
interface Shift {
  by: number;
  first: number;
  last: number;
  characters: number;
}

/** The scroll that brings the most text to where it is wanted, if that is cheaper than writing the text again. */
export function findScroll(shown: readonly Row[], wanted: readonly Row[]): Scroll | undefined {
  const shift = bestShift(shown, wanted);
  if (!shift) return undefined;
  const { by, first, last } = shift;
  const [top, bottom] = by > 0 ? [first, last + by] : [first + by, last];
  const blank = blankRow(at(shown, 0).text.length);
  const rows = [...shown];
  let savedBytes = 0;
  for (let y = top; y <= bottom; y++) {
    rows[y] = y >= first && y <= last ? at(shown, y + by) : blank;
    savedBytes += roughBytes(at(shown, y), at(wanted, y)) - roughBytes(at(rows, y), at(wanted, y));
  }
  const output = scrollSequence(top, bottom, by);
  return savedBytes > output.length + SEQUENCE_BYTES ? { output, rows } : undefined;
}

function bestShift(shown: readonly Row[], wanted: readonly Row[]): Shift | undefined {
  const shifts = new Map<number, Shift>();
  wanted.forEach(({ text }, y) => {
    const characters = text === at(shown, y).text ? 0 : text.trim().length;
    if (characters === 0) return;
    shown.forEach((row, from) => {
      if (row.text !== text) return;
      const by = from - y;
      const before = shifts.get(by);
      shifts.set(by, { by, first: before?.first ?? y, last: y, characters: characters + (before?.characters ?? 0) });
    });
  });
  return [...shifts.values()].sort((a, b) => b.characters - a.characters)[0];
}

/** The lesser of mending the cells that differ, and erasing the row to write it afresh. */
function roughBytes(shown: Row, wanted: Row): number {
  let [differing, inked] = [0, 0];
  for (let x = 0; x < wanted.text.length; x++) {
    if (!sameCell(shown, wanted, x)) differing++;
    if (!isBlank(wanted, x)) inked++;
  }
  return differing === 0 ? 0 : SEQUENCE_BYTES + Math.min(differing, SEQUENCE_BYTES + inked);
}
