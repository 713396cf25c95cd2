// The errors of an interpolated response: the noise of its lines, and what interpolating between them gets wrong.
import { at } from '../../common/collections.js';
import { Random } from '../../common/random.js';
import type { Work } from '../../spectra/turns.js';
import { LineModel } from './line-model.js';
import { remeasured } from './line-parts.js';
import { addPiece } from './profile.js';

const TRIALS = 48;

/** A line to leave out, and the part of the change which that makes that is taken for an error. */
interface Omission {
  line: number;
  factor: number;
}

/**
 * Between two lines the error goes as the product of the distances to them, so it follows from the larger one that is
 * made when either is left out. Beyond the last line it goes as the distance from that. There are four, which are
 * independent: for the line below, the line above, and the two ends.
 */
function omissionsAt(places: readonly number[], place: number): (Omission | undefined)[] {
  const [above, last] = [places.findIndex((each) => each >= place), places.length - 1];
  if (above <= 0) {
    const [end, next] = above === 0 ? [0, 1] : [last, last - 1];
    const omission = { line: end, factor: (place - at(places, end)) / (at(places, end) - at(places, next)) };
    return above === 0 ? [undefined, undefined, omission] : [undefined, undefined, undefined, omission];
  }
  const productFor = (low: number, high: number): number => (place - at(places, low)) * (at(places, high) - place);
  const inner = [above - 1, above].filter((line) => line > 0 && line < last);
  return [above - 1, above].map((line) => {
    if (!inner.includes(line)) return undefined;
    const [own, wider] = [productFor(above - 1, above), productFor(line - 1, line + 1)];
    return { line, factor: wider > own ? Math.min(1, own / (wider - own)) / Math.sqrt(inner.length) : 0 };
  });
}

/** Each is one independent standard error of the counts that some amounts give, in the cells whose edges are `edges`. */
export function* shiftsOfModel(model: LineModel, amounts: Float64Array, edges: Float64Array): Work<Float64Array[]> {
  const { lines, sigmaAt } = model;
  const blank = (): Float64Array => new Float64Array(amounts.length);
  const kevAt = (cell: number): number => (at(edges, cell) + at(edges, cell + 1)) / 2;
  const fold = (by: LineModel, cell: number, amount: number, into: Float64Array): void => {
    into[cell] = at(into, cell) + amount * by.peakAreaAt(kevAt(cell));
    for (const piece of by.restPieces(kevAt(cell))) addPiece({ ...piece, factor: amount * piece.factor }, edges, into);
  };

  const shifts = Array.from({ length: 4 }, blank);
  const [places, without] = [
    lines.map(({ kev }) => Math.log(kev)),
    lines.map((_, line) => new LineModel(lines.toSpliced(line, 1), sigmaAt)),
  ];
  for (const [cell, amount] of amounts.entries()) {
    omissionsAt(places, Math.log(kevAt(cell))).forEach((omission, index) => {
      if (!omission) return;
      fold(at(without, omission.line), cell, amount * omission.factor, at(shifts, index));
      fold(model, cell, -amount * omission.factor, at(shifts, index));
    });
    yield;
  }
  if (lines.every(({ continuumVariances }) => !continuumVariances)) return shifts;

  const [usual, random] = [blank(), new Random(1)];
  amounts.forEach((amount, cell) => fold(model, cell, amount, usual));
  for (let trial = 0; trial < TRIALS; trial++) {
    const [moved, folded] = [
      new LineModel(
        lines.map((line) => remeasured(line, random)),
        sigmaAt,
      ),
      blank(),
    ];
    yield;
    amounts.forEach((amount, cell) => fold(moved, cell, amount, folded));
    shifts.push(folded.map((value, cell) => (value - at(usual, cell)) / Math.sqrt(TRIALS)));
    yield;
  }
  return shifts;
}
