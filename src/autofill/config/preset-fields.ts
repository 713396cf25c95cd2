import { MAX_PRESETS } from './array.js';
import type { FieldReader } from './fields.js';
import { excerpt } from './source-error.js';

const END = '99';
const KEEP = '88';
const WORDS_SEARCHED = 64;
const CARDS_OF_A_DETECTOR = 3;

/** Reads `HH MM ... 99 99` as ascending minutes of the day, or `88 88` as `keep`. */
export function readPresets(fields: FieldReader): number[] | 'keep' {
  const words = fields.ahead(WORDS_SEARCHED);
  const start = fields.index;
  const isPair = (mark: string, index: number): boolean => words[index] === mark && words[index + 1] === mark;
  if (isPair(KEEP, 0)) {
    fields.index += isPair(END, 2) ? 4 : 2;
    return 'keep';
  }

  let length = words.findIndex((_, index) => isPair(END, index));
  if (length % 2 === 1 && isPair(END, length + 1)) length++;
  // An end mark beyond this detector's own wiring belongs to the next detector.
  if (length < 0 || words.slice(0, length).filter(looksLikeCard).length >= CARDS_OF_A_DETECTOR) {
    const message = words.some((_, index) => isPair(KEEP, index))
      ? '88 88 must come straight after the closure delay, with no preset times'
      : `expected any preset times and then 99 99, starting at ${excerpt(words[0] ?? '')}`;
    fields.slip = { place: fields.place, message };
    fields.index += Math.max(0, words.findIndex(looksLikeCard));
    return [];
  }

  const presets = readTimes(fields, Math.ceil(length / 2));
  fields.index = start + length;
  if (length % 2 === 1) {
    fields.slip = { place: fields.place, message: 'a field is missing or extra before 99 99 (each time is HH MM)' };
  }
  fields.index += 2;
  return presets;
}

function looksLikeCard(word: string): boolean {
  return /^(0x|[\da-f]{3,4}$)/i.test(word);
}

function readTimes(fields: FieldReader, count: number): number[] {
  const presets: number[] = [];
  if (count > MAX_PRESETS)
    fields.complain(fields.place, `at most ${MAX_PRESETS} preset times are allowed, not ${count}`);
  for (let read = 0; read < count; read++) {
    const { place } = fields;
    const typed = fields.ahead(2).join(' ');
    if (typed === `${KEEP} ${KEEP}`) {
      fields.complain(place, '88 88 cannot be mixed with preset times');
      fields.index += 2;
      continue;
    }
    const hour = fields.integer('the hour of a preset (HH MM)', [0, 23]).value;
    const minuteOfDay = 60 * hour + fields.integer('the minute of a preset (HH MM)', [0, 59]).value;
    if (presets.includes(minuteOfDay)) fields.complain(place, `the preset ${typed} is given twice`);
    else if (!Number.isNaN(minuteOfDay)) presets.push(minuteOfDay);
  }
  return presets.sort((a, b) => a - b);
}
