/** The ways to read on from one word of a source, each priced by the mistakes that it supposes. */
import { at } from '../../common/collections.js';
import { counted } from '../../common/words.js';
import { FieldReader, type Range } from './fields.js';
import type { Section } from './records.js';
import { excerpt, type Finding, type Place } from './source-error.js';
import type { Word } from './source-words.js';

export interface Source {
  words: readonly Word[];
  endOfFile: Place;
  validMv: Range;
}

/** A reading of the words before `index`. */
export interface Step {
  previous: Step | null;
  cost: number;
  /** Made only for the steps that are chosen. */
  findings: () => Finding[];
  section: number;
  index: number;
  /** The section's count, NaN if it is unusable, and the word where it should be. Null until it has been read. */
  count: { value: number; place: Place } | null;
  recordsRead: number;
  /** Where the record that this step read starts. */
  start?: number | null;
}

type Move = Partial<Step> & { cost: number };

/** Each word too many or too few adds one. A lost count is dearer than a lost field, which looks much the same. */
const COST = {
  badValue: 2,
  wrongCount: 3,
  damagedRecord: 3,
  trailingText: 3,
  earlyEnd: 4,
  lostCount: 5,
  numberAsText: 4,
  startInMidLine: 3,
};
const MAX_CHARGED_FOR_MISSING_FIELDS = 3;
const MAX_EXTRA_WORDS = 16;

export function movesFrom(step: Step, source: Source, sections: readonly Section<unknown>[]): Move[] {
  const section = sections[step.section];
  const word = source.words[step.index];
  const finished = { section: sections.length + 1 };
  if (!section) {
    if (!word) return [{ ...finished, cost: 0 }];
    const cost = COST.trailingText + source.words.length - step.index;
    return [{ ...finished, ...mistake(cost, word, `${excerpt(word.text)} comes after the end of the configuration`) }];
  }

  const { count, recordsRead } = step;
  if (!word && (!count || recordsRead < count.value)) {
    const awaited = section.maxCount === null ? `the ${section.noun}` : `the number of ${section.noun}s`;
    const when = count ? `after ${recordsRead} of ${counted(count.value, section.noun)}` : `before ${awaited}`;
    return [{ ...finished, ...mistake(COST.earlyEnd, source.endOfFile, `the file ends ${when}`) }];
  }
  if (!count) return countMoves(step, source, section);

  const leave = { section: step.section + 1, count: null, recordsRead: 0 };
  if (section.maxCount === null) return recordsRead > 0 ? [{ ...leave, cost: 0 }] : recordMoves(step, source, section);
  const mismatch = `the number of ${section.noun}s is ${count.value}, but the list has ${recordsRead}`;
  const matches = Number.isNaN(count.value) || count.value === recordsRead;
  const leaving = { ...leave, ...(matches ? { cost: 0 } : mistake(COST.wrongCount, count.place, mismatch)) };
  return word ? [leaving, ...recordMoves(step, source, section)] : [leaving];
}

function mistake(cost: number, place: Place, message: string): Move {
  return { cost, findings: () => [{ place, message }] };
}

function countMoves({ index }: Step, { words, endOfFile }: Source, { noun, maxCount }: Section<unknown>): Move[] {
  const word = at(words, index);
  if (maxCount === null) return [{ cost: 0, count: { value: 1, place: word } }];
  const lost = {
    ...mistake(COST.lostCount, word, `the number of ${noun}s is missing before this`),
    count: { value: NaN, place: word },
  };
  if (word.quoted) return [lost];
  const fields = new FieldReader(words, index, endOfFile);
  const count = fields.integer(`the number of ${noun}s`, [0, maxCount]);
  return [
    lost,
    { cost: COST.badValue * fields.findings.length, findings: () => fields.findings, count, index: fields.index },
  ];
}

/** The record as it reads, and as a damaged one that ends at each likely place: before a new line or a quote. */
function recordMoves(step: Step, { words, endOfFile, validMv }: Source, section: Section<unknown>): Move[] {
  const fields = new FieldReader(words, step.index, endOfFile);
  section.read(fields, validMv);
  const first = at(words, step.index);
  const recordsRead = step.recordsRead + 1;
  const unlikely = oddityOfStart(first, section);
  const moves: Move[] = [];

  if (fields.missingCount === 0) {
    const findings = fields.slip ? [fields.strayWord ?? fields.slip] : fields.findings;
    const valuesCost = COST.badValue * fields.findings.length;
    const cost = fields.slip ? COST.damagedRecord + Math.min(valuesCost, MAX_CHARGED_FOR_MISSING_FIELDS) : valuesCost;
    const start = fields.slip ? null : step.index;
    moves.push({ cost: cost && cost + unlikely, findings: () => findings, index: fields.index, recordsRead, start });
  }

  let wraps = false;
  for (let end = step.index + 1; end <= fields.index + MAX_EXTRA_WORDS; end++) {
    const next = words[end];
    const surplus = end - fields.index - fields.missingCount;
    if ((!next || next.quoted || next.gap === '\n') && (surplus !== 0 || fields.missingCount > 0)) {
      const cost = unlikely + damageCost(surplus, wraps);
      const findings = (): Finding[] => [explainDamage(section, fields, words.slice(step.index, end), surplus)];
      moves.push({ cost, findings, index: end, recordsRead, start: null });
    }
    if (!next || (next.quoted && end >= fields.index)) break;
    wraps ||= next.gap === '\n';
  }
  if (!section.startsWithText || first.quoted || recordsRead <= (step.count?.value ?? 0)) return moves;
  // Any line passes for text, so a faulty record that no count vouches for pays by the word: it may be the next list.
  return moves.map((move) => ({ ...move, cost: move.cost && move.cost + (move.index ?? 0) - step.index }));
}

function damageCost(surplus: number, wraps: boolean): number {
  if (surplus <= 0) return COST.damagedRecord + Math.min(-surplus, MAX_CHARGED_FOR_MISSING_FIELDS);
  // Two short lines are more likely two short records than one long one.
  return COST.damagedRecord + surplus + (wraps ? COST.badValue * (surplus - 1) : 0);
}

/** People start a record on a new line, and seldom with a bare number for its text. Only a faulty record pays this. */
function oddityOfStart({ text, quoted, gap }: Word, { startsWithText }: Section<unknown>): number {
  const numberAsText = startsWithText && /^(-?\d+|0x\w+)$/i.test(text);
  return (numberAsText ? COST.numberAsText : 0) + (quoted || gap === '\n' ? 0 : COST.startInMidLine);
}

/** One finding for a record of the wrong length, since its values have slipped and prove nothing. */
function explainDamage(
  { noun, maxCount }: Section<unknown>,
  fields: FieldReader,
  own: Word[],
  surplus: number,
): Finding {
  const isOwn = (finding: Finding | undefined): boolean => own.some((word) => word === finding?.place);
  const clue = [fields.strayWord, fields.slip].find(isOwn);
  if (clue) return clue;
  if (surplus > 0) {
    const extra = at(own, own.length - surplus);
    const message = `the ${noun} has ${counted(surplus, 'field')} too many, leaving ${excerpt(extra.text)} over`;
    return { place: { file: extra.file, line: extra.line }, message };
  }
  const { file, line } = at(own, 0);
  const lack = fields.slip || maxCount === null ? 'too few fields' : `${counted(-surplus, 'field')} too few`;
  const hint = fields.textTookNumbers ? ' (text without quotes takes the rest of its line)' : '';
  return { place: { file, line }, message: `the ${noun} has ${lack}${hint}` };
}
