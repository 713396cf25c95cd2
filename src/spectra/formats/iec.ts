import { at } from '../../common/collections.js';
import { polynomial } from '../calibration.js';
import { damageAt, type Excerpt, foreignSpectrum, MAX_ANALYSER_CHANNELS, type TextFormat } from './format.js';
import { coefficientsIn, linesOf, localNumberIn, numberIn, quoted, secondsIn, wholeNumberIn } from './words.js';

const PREFIX = 'A004';
const HEADER_RECORDS = 58;
const COUNTS_PER_RECORD = 5;
const MAX_RECORD_LENGTH = 256;

export const iec61455: TextFormat = {
  name: 'IEC 61455',
  recognises: (text) => /^\s*A004[^\n]{0,256}(\n\s*A004|\n?$)/.test(text),
  read(text, file) {
    const records = new Records(text, file);
    const header = Array.from({ length: HEADER_RECORDS }, () => records.take('in its header'));
    const [live, real, size] = fieldsOf(at(header, 1));
    if (!live || !real || !size) throw damageAt(at(header, 1), 'live time, real time and channels are needed here');
    const channels = wholeNumberIn(size, 'a number of channels');
    if (channels < 1 || channels > MAX_ANALYSER_CHANNELS) {
      throw damageAt(size, `the number of channels must be from 1 to ${MAX_ANALYSER_CHANNELS}`);
    }
    const { first, counts } = readCounts(records, channels);
    const calibration = polynomial(coefficientsIn(fieldsOf(at(header, 3))));
    const [title, ...description] = header.slice(5, 9).flatMap((record) => record.text.trim() || []);
    const userText = header.slice(46).map((record) => record.text);
    return [
      foreignSpectrum(counts, {
        title,
        comments: [...description, ...userText, ...(calibration ? [] : describePairs(header.slice(10, 22)))],
        liveTimeS: secondsIn(live),
        realTimeS: secondsIn(real),
        measured: at(header, 2).text.slice(0, 17),
        firsts: [first],
        calibrations: [calibration],
      }),
    ];
  },
};

class Records {
  readonly #lines: Iterator<Excerpt, void>;
  #latest: Excerpt;

  constructor(text: string, file: string) {
    this.#lines = linesOf(text, file);
    this.#latest = { file, line: 1, text: '' };
  }

  /** The next record without its prefix. `where` completes "the file ends". */
  take(where: string): Excerpt {
    const { done, value } = this.#lines.next();
    if (done) throw damageAt(this.#latest, `the file ends ${where}: it is cut short`);
    if (!value.text.startsWith(PREFIX) || value.text.length > MAX_RECORD_LENGTH) {
      throw damageAt(value, `${quoted(value)} is not a record that starts with ${PREFIX}`);
    }
    return (this.#latest = { ...value, text: value.text.slice(PREFIX.length) });
  }
}

/** Fields have fixed widths, so a minus sign can follow the number before it with no space. */
function fieldsOf(record: Excerpt): Excerpt[] {
  return record.text.split(/\s+|(?<=\d)(?=[+-])/).flatMap((text) => (text === '' ? [] : { ...record, text }));
}

/** A count of ten digits fills its field, and so touches the one before. */
function countFieldsOf(record: Excerpt): Excerpt[] {
  const fixed = /\d{11}/.test(record.text) && record.text.length % 10 === 6;
  return fieldsOf(fixed ? { ...record, text: record.text.replace(/(?=(.{10})+$)/g, ' ') } : record);
}

function readCounts(records: Records, channels: number): { first: number; counts: Float64Array } {
  const counts = new Float64Array(channels);
  let first: number | undefined;
  for (let index = 0; index < channels; index += COUNTS_PER_RECORD) {
    const record = records.take(`after ${index} of ${channels} channels`);
    const [label = record, ...fields] = countFieldsOf(record);
    const channel = wholeNumberIn(label, 'a channel number');
    first ??= channel;
    if (channel !== first + index) throw damageAt(record, `channel ${first + index} should come here, not ${channel}`);
    const wanted = Math.min(COUNTS_PER_RECORD, channels - index);
    if (fields.length < wanted || fields.length > COUNTS_PER_RECORD) {
      throw damageAt(record, `the record has ${fields.length} counts, not ${wanted}`);
    }
    fields.slice(0, wanted).forEach((field, place) => (counts[index + place] = numberIn(field, 'a count')));
  }
  return { first: first ?? 0, counts };
}

/** The standard does not say what curve joins the pairs, so they are passed on for the user to fit. */
function describePairs(records: readonly Excerpt[]): string[] {
  const numbers = records.flatMap(fieldsOf).map((field) => localNumberIn(field, 'an energy or a channel'));
  return numbers.flatMap((energy, index) =>
    index % 2 === 0 && energy !== 0 ? `Calibration point: ${energy} keV at channel ${numbers[index + 1] ?? 0}` : [],
  );
}
