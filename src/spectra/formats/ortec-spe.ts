import { UserError } from '../../common/errors.js';
import type { Spectrum } from '../items.js';
import { channelsOf } from '../spectrum.js';
import { foreignSpectrum, MAX_ANALYSER_CHANNELS, type TextFormat } from './format.js';
import { CALIBRATION_SECTIONS, readCalibration } from './ortec-spe-calibration.js';
import { findSections, type Section } from './sections.js';
import { linesOf, numberIn, quoted, secondsIn, wholeNumberIn } from './words.js';

const HEADING = /^\$([A-Z]\w*) ?:$/i;
const SECTIONS_READ = [
  'SPEC_ID',
  'SPEC_REM',
  'DATE_MEA',
  'MEAS_TIM',
  'DATA',
  'EGAM_ERRORS',
  ...CALIBRATION_SECTIONS,
] as const;
const ANY_SECTION_READ = new RegExp(`^[ \\t]*\\$(${SECTIONS_READ.join('|')}) ?:[ \\t]*$`, 'im');
/** What ORTEC's programs store when the user gave no title. */
export const NO_DESCRIPTION = /^No (sample|detector) description was entered\.?$/;

export const ortecSpe = {
  name: 'ORTEC .Spe',
  recognises: (text): boolean => ANY_SECTION_READ.test(text),
  read(text, file): Spectrum[] {
    const plain = plainCountsIn(text);
    const sections = findSections(linesOf(plain?.rest ?? text, file), HEADING, SECTIONS_READ);
    const data = sections.get('DATA');
    if (!data) throw new UserError(`${file} has no $DATA section: it may have been cut short`);
    const title = sections.get('SPEC_ID')?.lines[0]?.text ?? '';
    const { first, counts } = plain ?? readCounts(data);
    const { calibration, comments } = readCalibration(sections, channelsOf({ first, length: counts.length }), text);
    return [
      foreignSpectrum(counts, {
        title: NO_DESCRIPTION.test(title) ? null : title,
        comments: [...comments, ...(sections.get('SPEC_REM')?.lines.map((line) => line.text) ?? [])],
        ...readTimes(sections.get('MEAS_TIM')),
        measured: sections.get('DATE_MEA')?.lines[0]?.text,
        firsts: [first],
        errors: readErrors(sections.get('EGAM_ERRORS'), counts.length),
        calibrations: [calibration],
      }),
    ];
  },
} satisfies TextFormat;

/**
 * The usual $DATA, which is sound and has only whole numbers, read at once and not word by word.
 * `rest` is the text with empty lines in its place. Undefined for any other, whose faults `readCounts` names.
 */
function plainCountsIn(text: string): { first: number; counts: Float64Array; rest: string } | undefined {
  const found = /(?<=(?:^|\n)\$DATA:\r?)\n[\d \r\n]*(?<=\n)(?=\$|$)/.exec(text);
  const block = found?.[0] ?? '';
  if (!found || block.length > 32 * MAX_ANALYSER_CHANNELS || /\d{16}/.test(block)) return undefined;
  const numbers = new Float64Array(block.trim().split(/\s+/).map(Number));
  const [first = 0, last = Infinity] = numbers;
  if (last < first || last >= MAX_ANALYSER_CHANNELS || numbers.length !== last - first + 3) return undefined;
  const rest = text.slice(0, found.index) + block.replace(/[^\n]+/g, '') + text.slice(found.index + block.length);
  return { first, counts: numbers.slice(2), rest };
}

function readCounts(data: Section): { first: number; counts: Float64Array } {
  const limit = (): number =>
    wholeNumberIn(data.take('$DATA does not give its first and last channel'), 'a channel number');
  const [first, last] = [limit(), limit()];
  if (last < first) throw data.damage(`the last channel, ${last}, comes before the first, ${first}`);
  if (last >= MAX_ANALYSER_CHANNELS)
    throw data.damage(`channel ${last} is beyond the limit of ${MAX_ANALYSER_CHANNELS - 1}`);
  const counts = new Float64Array(last - first + 1);
  for (let index = 0; index < counts.length; index++) {
    const word = data.next();
    if (!word) throw data.damage(`the counts stop after ${index} of ${counts.length} channels: the file is incomplete`);
    counts[index] = numberIn(word, 'a count');
  }
  const extra = data.next();
  if (extra) throw data.damage(`${quoted(extra)} follows the ${counts.length} counts that $DATA announces`);
  return { first, counts };
}

function readErrors(section: Section | undefined, channels: number): Float64Array | undefined {
  if (!section) return undefined;
  const errors = Float64Array.from({ length: channels }, (_, index) =>
    numberIn(
      section.take(`the errors stop after ${index} of ${channels} channels: the file is incomplete`),
      'an error',
    ),
  );
  if (section.next()) throw section.damage(`there are more errors than the ${channels} channels`);
  if (errors.some((error) => error < 0)) throw section.damage('an error is below zero');
  return errors;
}

function readTimes(section: Section | undefined): Pick<Spectrum, 'liveTimeS' | 'realTimeS'> {
  if (!section?.lines.length) return { liveTimeS: null, realTimeS: null };
  const seconds = (): number | null => secondsIn(section.take('$MEAS_TIM needs a live time and a real time')) || null;
  return { liveTimeS: seconds(), realTimeS: seconds() };
}
