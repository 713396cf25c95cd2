import { UserError } from '../../common/errors.js';
import { inKev, polynomial } from '../calibration.js';
import type { Calibration, Spectrum } from '../items.js';
import {
  damageAt,
  type Excerpt,
  foreignSpectrum,
  MAX_ANALYSER_CHANNELS,
  MAX_COEFFICIENTS,
  type TextFormat,
} from './format.js';
import { linesOf, localNumberIn, numberIn, quoted, secondsIn, wholeNumberIn, wordsOf } from './words.js';

const HEADING = /^\$([A-Z]\w*) ?:$/i;
const SECTIONS_READ = [
  'SPEC_ID',
  'SPEC_REM',
  'DATE_MEA',
  'MEAS_TIM',
  'DATA',
  'ENER_FIT',
  'MCA_CAL',
  'EGAM_ERRORS',
] as const;
const ANY_SECTION_READ = new RegExp(`^[ \\t]*\\$(${SECTIONS_READ.join('|')}) ?:[ \\t]*$`, 'im');
/** What ORTEC's programs store when the user gave no title. */
export const NO_DESCRIPTION = /^No (sample|detector) description was entered\.?$/;

type SectionName = (typeof SECTIONS_READ)[number];

export const ortecSpe = {
  name: 'ORTEC .Spe',
  recognises: (text): boolean => ANY_SECTION_READ.test(text),
  read(text, file): Spectrum[] {
    const sections = findSections(text, file);
    const data = sections.get('DATA');
    if (!data) throw new UserError(`${file} has no $DATA section: it may have been cut short`);
    checkLastCoefficient(sections.get('MCA_CAL'), text);
    const title = sections.get('SPEC_ID')?.lines[0]?.text ?? '';
    const { first, counts } = readCounts(data);
    return [
      foreignSpectrum(counts, {
        title: NO_DESCRIPTION.test(title) ? null : title,
        comments: sections.get('SPEC_REM')?.lines.map((line) => line.text),
        ...readTimes(sections.get('MEAS_TIM')),
        measured: sections.get('DATE_MEA')?.lines[0]?.text,
        firsts: [first],
        errors: readErrors(sections.get('EGAM_ERRORS'), counts.length),
        calibrations: [readPolynomial(sections.get('MCA_CAL')) ?? readStraightLine(sections.get('ENER_FIT'))],
      }),
    ];
  },
} satisfies TextFormat;

/** What stands under a heading, taken a word at a time. */
class Section {
  readonly #words: Iterator<Excerpt, void>;
  #latest: Excerpt;

  constructor(
    heading: Excerpt,
    readonly lines: readonly Excerpt[],
  ) {
    this.#words = wordsOf(lines);
    this.#latest = heading;
  }

  next(): Excerpt | undefined {
    const { done, value } = this.#words.next();
    return done ? undefined : (this.#latest = value);
  }

  /** The next word, which must be there. */
  take(complaint: string): Excerpt {
    const word = this.next();
    if (!word) throw this.damage(complaint);
    return word;
  }

  damage(cause: string): UserError {
    return damageAt(this.#latest, cause);
  }
}

function findSections(text: string, file: string): Map<SectionName, Section> {
  const sections = new Map<SectionName, Section>();
  let body: Excerpt[] | undefined;
  let linesKept = 0;
  for (const line of linesOf(text, file)) {
    const heading = HEADING.exec(line.text)?.[1]?.toUpperCase();
    if (heading === undefined) {
      if (body && ++linesKept > 3 * MAX_ANALYSER_CHANNELS)
        throw damageAt(line, 'there are too many lines for one spectrum');
      body?.push(line);
      continue;
    }
    const name = SECTIONS_READ.find((candidate) => candidate === heading);
    body = undefined;
    if (!name) continue;
    if (sections.has(name)) throw damageAt(line, `a second $${name} section, where a file can have only one`);
    sections.set(name, new Section(line, (body = [])));
  }
  return sections;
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
  const seconds = (): number => secondsIn(section.take('$MEAS_TIM needs a live time and a real time'));
  return { liveTimeS: seconds(), realTimeS: seconds() };
}

function readPolynomial(section: Section | undefined): Calibration | null {
  const lead = section?.next();
  if (!section || !lead) return null;
  // One writer puts a percent sign before the number of coefficients.
  const word =
    lead.text === '%' ? section.take('$MCA_CAL stops short') : { ...lead, text: lead.text.replace(/^%/, '') };
  const count = wholeNumberIn(word, 'a number of coefficients');
  if (count > MAX_COEFFICIENTS) throw section.damage(`${count} coefficients are over the limit of ${MAX_COEFFICIENTS}`);
  return readCoefficients(section, count);
}

/** A file cut inside `5.568300E-009` still ends in a number, and one that is wrong by powers of ten. */
function checkLastCoefficient(section: Section | undefined, text: string): void {
  const line = section?.lines.at(-1);
  if (!line || !text.endsWith(line.text)) return;
  const cut = /E([+-]\d\d+)\s+[+-]?\d[\d.,]*(?:E([+-]\d*))?$/.exec(line.text.slice(-64));
  if (cut?.[1] && (cut[2] ?? '').length < cut[1].length) throw damageAt(line, 'the file stops inside a coefficient');
}

function readStraightLine(section: Section | undefined): Calibration | null {
  return section?.lines.length ? readCoefficients(section, 2) : null;
}

function readCoefficients(section: Section, count: number): Calibration | null {
  const coefficients = Array.from({ length: count }, (_, index) =>
    localNumberIn(section.take(`the calibration stops after ${index} of ${count} coefficients`), 'a coefficient'),
  );
  if (!polynomial(coefficients)) return null;
  const unit = section.next();
  if (!unit) return polynomial(coefficients);
  const calibration = inKev(polynomial(coefficients, unit.text));
  if (calibration) return calibration;
  throw section.damage(`${quoted(unit)} follows the ${count} coefficients, where only eV, keV or MeV can`);
}
