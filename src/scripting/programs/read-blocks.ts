// An outside program's output as headings and rows of numbers, a block for each spectrum.
import { UserError } from '../../common/errors.js';
import { counted, printable, shortened } from '../../common/words.js';

export interface Block {
  /** The text of each heading, and the line that it is on. */
  headings: Map<string, { text: string; line: number }>;
  /** Row after row. */
  values: number[];
  width: number;
}

const HEADINGS = [
  'spectrum',
  'title',
  'dims',
  'first',
  'calibration',
  'unit',
  'centres',
  'live_time',
  'real_time',
  'errors',
];
const HEADING = /^#\s*([a-z_]+)\s*:(.*)$/i;
/** Fortran writes D for the exponent of a double. */
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?$/i;
/** As many as a script can hold. */
const MAX_VALUES = 2 ** 25;
const MAX_SPECTRA = 1000;
const LINE_FEED = 0x0a;

export function unreadable(why: string, line?: number): UserError {
  return new UserError(`wrote no proper spectrum: ${line === undefined ? '' : `on line ${line}, `}${why}`);
}

export function numberIn(word: string, line: number): number {
  const value = NUMBER.test(word) ? Number(word.replace(/d/i, 'e')) : NaN;
  if (Number.isFinite(value)) return value;
  const hint = word.includes(',') ? ' (use decimal points, and spaces between numbers)' : '';
  throw unreadable(`"${shortened(printable(word), 40)}" is not a number${hint}`, line);
}

function* linesOf(output: Buffer): Generator<string> {
  for (let start = 0; start < output.length;) {
    const found = output.indexOf(LINE_FEED, start);
    const end = found < 0 ? output.length : found;
    yield output.toString('utf8', start, end).trim();
    start = end + 1;
  }
}

export function readBlocks(output: Buffer): Block[] {
  const blocks: Block[] = [];
  let [line, total] = [0, 0];
  const blockFor = (isNew: boolean): Block => {
    const last = blocks.at(-1);
    if (last && !isNew) return last;
    if (blocks.length >= MAX_SPECTRA) throw unreadable(`there are more than ${MAX_SPECTRA} spectra`, line);
    const block: Block = { headings: new Map(), values: [], width: 0 };
    blocks.push(block);
    return block;
  };
  for (const text of linesOf(output)) {
    line++;
    if (text.startsWith('#')) {
      const [, word, rest = ''] = HEADING.exec(text) ?? [];
      if (word === undefined) continue;
      const name = word.toLowerCase();
      // A misspelt heading would leave the old value in place without a word.
      if (!HEADINGS.includes(name)) throw unreadable(`"${word}" is none of the headings ${HEADINGS.join(', ')}`, line);
      blockFor(name === 'spectrum').headings.set(name, { text: rest.trim(), line });
    } else if (text !== '') {
      const [block, words] = [blockFor(false), text.split(/\s+/)];
      if ((total += words.length) > MAX_VALUES) throw unreadable('there are more numbers than a script can hold', line);
      for (const word of words) block.values.push(numberIn(word, line));
      block.width ||= words.length;
      if (words.length !== block.width)
        throw unreadable(`the row has ${counted(words.length, 'number')}, and the first had ${block.width}`, line);
    }
  }
  return blocks;
}
