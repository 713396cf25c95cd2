import { polynomial } from '../calibration.js';
import { checkSize } from '../spectrum.js';
import { damageAt, type Excerpt, foreignSpectrum, MAX_TEXT_NUMBERS, type TextFormat } from './format.js';
import { coefficientsIn, linesOf, numberIn, quoted, wordsOf } from './words.js';

const KEYS = ['COMMENT', 'TIME', 'CALIBRATION', 'DIMENSION'];

export const mama: TextFormat = {
  name: 'MAMA',
  recognises: (text) => /^[ \t]*!(FILE|KIND|DIMENSION)=/im.test(text),
  read(text, file) {
    const header = new Map<string, Excerpt>();
    let axes: { first: number; length: number }[] = [];
    let counts: Float64Array | undefined;
    let filled = 0;
    let latest: Excerpt = { file, line: 1, text: '' };
    let ended = false;
    for (latest of linesOf(text, file)) {
      const [, key, value = ''] = /^!(\w*)[^=]*=?(.*)$/s.exec(latest.text) ?? [];
      if (key !== undefined) {
        ended = key.toUpperCase() === 'IDEND';
        if (ended) break;
        if (KEYS.includes(key.toUpperCase())) header.set(key.toUpperCase(), { ...latest, text: value });
        continue;
      }
      if (!counts) {
        axes = readAxes(header.get('DIMENSION'), latest);
        counts = roomFor(axes, text, latest);
      }
      for (const word of wordsOf([latest])) {
        if (filled === counts.length) throw damageAt(word, `${quoted(word)} follows the ${filled} values announced`);
        counts[filled++] = numberIn(word, 'a count');
      }
    }
    if (!counts) throw damageAt(latest, 'the file ends before its values: it is cut short');
    if (filled < counts.length) throw damageAt(latest, `the values stop after ${filled} of ${counts.length}`);
    if (!ended) throw damageAt(latest, 'the file ends before !IDEND: it is cut short');
    const coefficients = readCoefficients(header.get('CALIBRATION'));
    const spectrum = foreignSpectrum(counts, {
      title: header.get('COMMENT')?.text,
      measured: header.get('TIME')?.text.replace(/^\s*DATE:/i, ''),
      dims: axes.map(({ length }) => length),
      firsts: axes.map(({ first }) => first),
      calibrations: axes.map((_, axis) => polynomial(coefficients.slice(3 * axis, 3 * axis + 3))),
    });
    return [spectrum];
  },
};

/** `2,0: 450,0: 200` is the number of axes and the limits of each. */
function readAxes(dimension: Excerpt | undefined, firstValues: Excerpt): { first: number; length: number }[] {
  if (!dimension) throw damageAt(firstValues, 'the values begin before any !DIMENSION line');
  const [, rank, ...limits] = /^([12]),(\d+):(\d+)(?:,(\d+):(\d+))?$/.exec(dimension.text.replace(/\s/g, '')) ?? [];
  const axes = [0, 2].slice(0, Number(rank ?? 0)).map((index) => ({
    first: Number(limits[index]),
    length: Number(limits[index + 1]) - Number(limits[index]) + 1,
  }));
  if (axes.length > 0 && axes.every(({ length }) => length >= 1)) return axes;
  throw damageAt(dimension, `${quoted(dimension)} does not give the limits of one or two axes`);
}

function roomFor(axes: readonly { length: number }[], text: string, place: Excerpt): Float64Array {
  const dims = axes.map(({ length }) => length);
  const channels = checkSize(dims, place.file);
  if (2 * channels <= text.length && channels <= MAX_TEXT_NUMBERS) return new Float64Array(channels);
  throw damageAt(place, `the file is too short for the ${channels} values that it announces: it is cut short`);
}

/** They follow their number, which is 6 even when only three are given. */
function readCoefficients(calibration: Excerpt | undefined): number[] {
  if (!calibration) return [];
  const texts = calibration.text.split(',', 8).slice(1);
  return coefficientsIn(texts.flatMap((text) => (text.trim() === '' ? [] : { ...calibration, text: text.trim() })));
}
