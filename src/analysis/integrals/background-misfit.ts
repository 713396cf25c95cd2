// How well a kind of background describes the channels round a window, summed in up to 5 x 5 blocks.
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { at } from '../../common/collections.js';
import type { ChannelRange } from '../../spectra/items.js';
import { spanOf } from '../../spectra/spectrum.js';
import type { Work } from '../../spectra/turns.js';
import { type MatrixBackground, visiting, type Weight } from './background-weights.js';
import type { Surroundings } from './surroundings.js';

const BANDS = 5;

interface Block {
  column: number;
  row: number;
  channels: number;
  /** The sums of the channels' places, counts and variances. */
  x: number;
  y: number;
  counts: number;
  variance: number;
}

/** The window's own span is one band, and the side channels are shared between the other four, in order. */
function bandsOn(bounds: ChannelRange, sides: readonly ChannelRange[] | undefined): (channel: number) => number {
  if (!sides) return (channel) => Math.floor((BANDS * (channel - bounds.first)) / spanOf(bounds));
  const channels = sides.flatMap((range) => Array.from({ length: spanOf(range) }, (_, index) => range.first + index));
  const bands = new Map(
    channels.map((channel, index) => [channel, 1 + Math.floor(((BANDS - 1) * index) / channels.length)]),
  );
  return (channel) => bands.get(channel) ?? 0;
}

function termsOf(kind: MatrixBackground, { column, row, channels, x, y }: Block): number[] {
  if (kind !== 'ridges') return kind === 'plane' ? [channels, x, y] : [channels];
  return Array.from({ length: BANDS }, (_, band) => [
    ...(band === row ? [channels, x] : [0, 0]),
    ...(band === column ? [channels, y] : [0, 0]),
  ]).flat();
}

export function* backgroundMisfit(
  { window, background, sides }: Surroundings,
  kind: MatrixBackground,
  countAt: Weight,
  varianceAt: Weight,
): Work<{ chi2: number; dof: number }> {
  const [columnOf, rowOf] = [bandsOn(background.bounds[0], sides?.[0]), bandsOn(background.bounds[1], sides?.[1])];
  const [{ first: x0 }, { first: y0 }] = window.bounds;
  const all = Array.from({ length: BANDS ** 2 }, (_, index): Block => ({
    ...{ column: index % BANDS, row: Math.floor(index / BANDS) },
    ...{ channels: 0, x: 0, y: 0, counts: 0, variance: 0 },
  }));
  yield* visiting(background, (x, y) => {
    const block = at(all, rowOf(y) * BANDS + columnOf(x));
    block.channels++;
    block.x += x - x0;
    block.y += y - y0;
    block.counts += countAt(x, y);
    block.variance += varianceAt(x, y);
  });
  const blocks = all.filter(({ channels }) => channels > 0);
  const ratios = blocks.flatMap(({ counts, variance }) =>
    counts !== 0 && variance > 0 ? variance / Math.abs(counts) : [],
  );
  if (ratios.length === 0) return { chi2: 0, dof: 0 };
  // A block that is low by chance must not have a small error too, so each has the variance of two counts more.
  const errors = blocks.map(({ variance }) => Math.sqrt(variance + 2 * Math.min(...ratios) ** 2));
  const design = new Matrix(blocks.map((block, index) => termsOf(kind, block).map((term) => term / at(errors, index))));
  const observed = Matrix.columnVector(blocks.map(({ counts }, index) => counts / at(errors, index)));
  // The terms of ridges are not independent, so the data are projected onto the directions that they span.
  const { leftSingularVectors, diagonal } = new SingularValueDecomposition(design, { autoTranspose: true });
  const spanned = diagonal.flatMap((value, index) =>
    value > 1e-10 * at(diagonal, 0) ? leftSingularVectors.getColumnVector(index) : [],
  );
  const left = spanned.reduce(
    (rest, direction) => Matrix.sub(rest, Matrix.mul(direction, direction.dot(rest))),
    observed,
  );
  return { chi2: left.dot(left), dof: blocks.length - spanned.length };
}
