// A spectrum as an outside program reads it: headings behind `#`, and then rows of numbers. docs/scripts.md describes it.
import { at } from '../../common/collections.js';
import { printable } from '../../common/words.js';
import { energyAt } from '../../spectra/calibration.js';
import type { Calibration } from '../../spectra/items.js';
import type { PassedSpectrum } from '../spectrum-exchange.js';

export const UNKNOWN = 'none';
/** Stands for a calibration that is not a polynomial in keV. */
export const OTHER = 'other';
const VALUES_IN_A_PIECE = 2 ** 16;

/** A name or a title must stay on its line. */
export const headingText = (text: string): string => printable(text).replace(/\s+/g, ' ').trim();

export function* spectrumText({ facts, arrays, otherCalibration }: PassedSpectrum): Generator<string> {
  const { name = '', title, dims, first = 0, calibration, live_time, real_time, errors } = facts;
  const headings = {
    spectrum: headingText(name),
    title: headingText(title ?? ''),
    dims: dims.join(' '),
    first,
    calibration: otherCalibration ? OTHER : calibration?.join(' '),
    ...(otherCalibration && {
      unit: headingText(otherCalibration.unit),
      centres: centresOf(otherCalibration, first, at(dims, 0)),
    }),
    live_time,
    real_time,
    errors,
  };
  for (const [heading, value] of Object.entries(headings)) yield `${`# ${heading}: ${value ?? UNKNOWN}`.trim()}\n`;
  const [counts, width] = [at(arrays, 0), at(dims, 0)];
  if (dims.length > 1) {
    for (const values of arrays)
      yield* inPieces(at(dims, 1), width, (y) => values.subarray(y * width, (y + 1) * width).join(' '));
    return;
  }
  yield* inPieces(width, 1, (index) => {
    const count = at(counts, index);
    const error = errors === 'counting' ? Math.sqrt(count) : arrays[1]?.[index];
    return `${first + index} ${count}${error === undefined ? '' : ` ${error}`}`;
  });
}

function centresOf(calibration: Calibration, first: number, length: number): string {
  return Array.from({ length }, (_, index) => energyAt(calibration, first + index)).join(' ');
}

function* inPieces(rows: number, valuesInARow: number, rowAt: (index: number) => string): Generator<string> {
  const step = Math.ceil(VALUES_IN_A_PIECE / valuesInARow);
  for (let start = 0; start < rows; start += step)
    yield Array.from({ length: Math.min(step, rows - start) }, (_, index) => `${rowAt(start + index)}\n`).join('');
}
