import { UserError } from '../../common/errors.js';
import { printable } from '../../common/words.js';
import { isPlaceholder } from '../calibration.js';
import type { Spectrum } from '../items.js';
import { damageAt, type Excerpt, type TextFormat } from './format.js';
import { linesOf, localNumberIn, numberIn, quoted, wholeNumberIn, wordsOf } from './words.js';

const HEADING = /^\$([A-Z]\w*) ?:$/i;
const SECTIONS_READ = ['SPEC_ID', 'DATE_MEA', 'MEAS_TIM', 'DATA', 'ENER_FIT', 'MCA_CAL'] as const;
const ANY_SECTION_READ = new RegExp(`^[ \\t]*\\$(${SECTIONS_READ.join('|')}) ?:[ \\t]*$`, 'im');
const KEV_PER_UNIT = new Map(Object.entries({ ev: 1e-3, kev: 1, mev: 1e3 }));
const MAX_COEFFICIENTS = 16;
const MAX_CHANNELS = 2 ** 20;
/** What ORTEC's programs store when the user gave no title. */
const NO_TITLE = 'No sample description was entered.';

type SectionName = (typeof SECTIONS_READ)[number];

export const ortecSpe: TextFormat = {
  name: 'ORTEC .Spe',
  recognises: (text) => ANY_SECTION_READ.test(text),
  read(text, file) {
    const sections = findSections(text, file);
    const data = sections.get('DATA');
    if (!data) throw new UserError(`${file} has no $DATA section: it may have been cut short`);
    checkLastCoefficient(sections.get('MCA_CAL'), text);
    const title = firstLineOf(sections.get('SPEC_ID'));
    const { first, counts } = readCounts(data);
    const coefficients = readPolynomial(sections.get('MCA_CAL')) ?? readStraightLine(sections.get('ENER_FIT'));
    const calibration = coefficients && { form: 'polynomial' as const, coefficients, covariance: null, unit: 'keV' };
    return [
      {
        type: 'spectrum',
        comments: [],
        errors: 'counting',
        partitions: [],
        counts,
        axes: [{ first, length: counts.length, calibration, efficiency: null }],
        title: title === NO_TITLE ? null : title,
        ...readTimes(sections.get('MEAS_TIM')),
        measured: firstLineOf(sections.get('DATE_MEA')),
      },
    ];
  },
};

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
      if (body && ++linesKept > 2 * MAX_CHANNELS) throw damageAt(line, 'there are too many lines for one spectrum');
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

function firstLineOf(section: Section | undefined): string | null {
  const line = section?.lines[0];
  return line ? printable(line.text) : null;
}

function readCounts(data: Section): { first: number; counts: Float64Array } {
  const limit = (): number =>
    wholeNumberIn(data.take('$DATA does not give its first and last channel'), 'a channel number');
  const [first, last] = [limit(), limit()];
  if (last < first) throw data.damage(`the last channel, ${last}, comes before the first, ${first}`);
  if (last >= MAX_CHANNELS) throw data.damage(`channel ${last} is beyond the limit of ${MAX_CHANNELS - 1}`);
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

function readTimes(section: Section | undefined): Pick<Spectrum, 'liveTimeS' | 'realTimeS'> {
  if (!section?.lines.length) return { liveTimeS: null, realTimeS: null };
  const seconds = (): number => {
    const time = localNumberIn(section.take('$MEAS_TIM needs a live time and a real time'), 'a time in seconds');
    if (time < 0) throw section.damage(`a time of ${time} s is not possible`);
    return time;
  };
  return { liveTimeS: seconds(), realTimeS: seconds() };
}

function readPolynomial(section: Section | undefined): number[] | null {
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

function readStraightLine(section: Section | undefined): number[] | null {
  return section?.lines.length ? readCoefficients(section, 2) : null;
}

function readCoefficients(section: Section, count: number): number[] | null {
  const coefficients = Array.from({ length: count }, (_, index) =>
    localNumberIn(section.take(`the calibration stops after ${index} of ${count} coefficients`), 'a coefficient'),
  );
  if (isPlaceholder(coefficients)) return null;
  const unit = section.next();
  if (!unit) return coefficients;
  const kevPerUnit = KEV_PER_UNIT.get(unit.text.toLowerCase());
  if (kevPerUnit) return coefficients.map((coefficient) => coefficient * kevPerUnit);
  throw section.damage(`${quoted(unit)} follows the ${count} coefficients, where only eV, keV or MeV can`);
}
