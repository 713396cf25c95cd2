import { UserError } from '../../common/errors.js';
import { printable } from '../../common/words.js';
import { atomicNumberOf } from '../elements.js';
import { placeUnknowns, warningsOf } from './check.js';
import { type Annotated, emptyScheme, LIMITS, type Scheme } from './model.js';
import { placeGamma } from './place.js';
import {
  type Gamma,
  readCaption,
  readGamma,
  readGls,
  readLevel,
  readParent,
  readPosition,
  unquoted,
} from './statements.js';
import { energyOf, nuclideOf, wordsOf } from './values.js';

const VERSION = 1;
const MAX_ATOMIC_NUMBER = 130;

export interface ReadScheme {
  scheme: Scheme;
  warnings: string[];
}

interface Draft extends Scheme {
  gammas: Gamma[];
  /** Remarks that wait for the statement below them. */
  waiting: string[];
}

/** Throws a UserError that names the line. What is merely suspect is drawn as it was typed, with a warning. */
export function readScheme(text: string, name: string): ReadScheme {
  const shownName = printable(name);
  const located = (line: number, message: string): string => `${shownName} line ${line}: ${message}`;
  const onLine = <T>(line: number, work: () => T): T => {
    try {
      return work();
    } catch (error) {
      throw error instanceof UserError ? new UserError(located(line, error.message)) : error;
    }
  };
  const lines = text.split(/\r\n?|\n/, LIMITS.lines + 2);
  if (lines.length > LIMITS.lines + 1) throw new UserError(`${shownName} has more than ${LIMITS.lines} lines`);
  const draft: Draft = { ...emptyScheme(shownName), gammas: [], waiting: [] };
  lines.forEach((line, index) => onLine(index + 1, () => readLine(draft, printable(line), index + 1)));
  if (draft.levels.length === 0) throw new UserError(`${shownName} has no levels: add lines such as "level 121.8 2+"`);
  const { gammas, waiting, ...rest } = draft;
  if (endsInEmptyBand(rest))
    throw new UserError(`${shownName}: The last band, "${rest.bands.at(-1)?.label ?? ''}", has no levels`);
  const unplaced = rest.bands.find(({ position }) => !position);
  if (unplaced && (rest.bands.some(({ position }) => position) || rest.captions.length > 0))
    throw new UserError(
      `${shownName}: The band "${unplaced.label}" has no position. Every band needs one if any has, or if there is a label`,
    );
  const transitions = gammas.map((gamma) => onLine(gamma.line, () => placeGamma(gamma, rest)));
  return completed({ ...rest, transitions, remarks: { ...rest.remarks, foot: waiting } });
}

/** Places the unknowns of a scheme that has been read, and finds what is suspect in it. */
export function completed(read: Scheme): ReadScheme {
  const unknowns = placeUnknowns(read.transitions, read.statedKev);
  const scheme = { ...read, unknownsKev: unknowns.drawnKev };
  const warnings = warningsOf(scheme, unknowns).map(({ line, message }) => `${read.name} line ${line}: ${message}`);
  return { scheme, warnings };
}

function endsInEmptyBand({ bands, levels }: Scheme): boolean {
  return bands.length > 0 && !bands.at(-1)?.position && levels.at(-1)?.band !== bands.length - 1;
}

function readLine(draft: Draft, typed: string, line: number): void {
  const whole = typed.replace(/^\s*#\s*(?=egam-scheme\s)/i, '');
  const start = whole.search(/(^|\s)#/);
  const beside = start < 0 ? '' : whole.slice(start).trim();
  const text = (start < 0 ? whole : whole.slice(0, start)).replace(/\s+/g, ' ').trim();
  const own = beside ? [beside] : [];
  if (text === '') {
    draft.waiting.push(...own);
    return;
  }
  const [above, made] = [draft.waiting.splice(0), readStatement(draft, text, line)];
  if (!made) draft.remarks.head.push(...above, ...own);
  else if (made.remarks) made.remarks = { ...made.remarks, above: [...made.remarks.above, ...above, ...own] };
  else if (above.length > 0 || beside) made.remarks = { above, beside };
}

/** Gives what the remarks of its line belong to, unless that is the whole scheme. */
function readStatement(draft: Draft, text: string, line: number): Annotated | undefined {
  if (text.length > LIMITS.characters) throw new UserError(`It is longer than ${LIMITS.characters} characters`);
  const [, keyword = '', rest = ''] = /^([^ :=]*) ?[:=]? ?(.*)$/.exec(text) ?? [];
  const label = unquoted(rest);
  const place = { line, band: Math.max(0, draft.bands.length - 1) };
  const word = keyword.toLowerCase();
  switch (word) {
    case 'egam-scheme':
      if (rest === String(VERSION)) return;
      throw new UserError(`This is version "${rest}" of the scheme format, and this egam reads version ${VERSION}`);
    case 'title':
      setOnce(draft, word, label);
      return;
    case 'nuclide':
    case 'nucleus':
      setOnce(draft, 'nuclide', nuclideOf(label));
      return;
    case 'parent':
      setOnce(draft, word, readParent(wordsOf(rest)));
      return;
    case 'show':
      if (!/^intensit(y|ies)$/i.test(rest)) throw new UserError(`Expected "show intensities", not "${text}"`);
      draft.showsIntensities = true;
      return;
    case 'element':
      draft.atomicNumber = /^\d+$/.test(rest) ? Number(rest) : atomicNumberOf(rest);
      if (draft.atomicNumber >= 1 && draft.atomicNumber <= MAX_ATOMIC_NUMBER) return;
      throw new UserError(`Expected an element such as Hf or 72, not "${rest}"`);
    case 'gls':
      draft.gls = { ...draft.gls, ...readGls(rest) };
      return;
    case 'band':
      if (endsInEmptyBand(draft)) throw new UserError('The band before this one has no levels');
      return add(draft.bands, { label }, 'bands');
    case 'position': {
      const band = draft.bands.at(-1);
      if (!band || band.position)
        throw new UserError('A position must follow the line of its band, and a band can have only one');
      return Object.assign(band, readPosition(rest.split(' ')));
    }
    case 'label':
      return add(draft.captions, readCaption(rest), 'labels');
    case 'level':
      if (draft.bands.length === 0) draft.bands.push({ label: '' });
      return add(draft.levels, readLevel(wordsOf(rest), place), 'levels');
    case 'gamma':
    case 'transition':
      return add(draft.gammas, readGamma(wordsOf(rest), place), 'transitions');
    default:
      if (/^[u-z]$/.test(word)) {
        setUnknown(draft, word, wordsOf(rest).join(' '));
        return;
      }
      throw new UserError(
        `Expected level, gamma, band, nuclide, parent, title or show at the start, not "${keyword || text}"`,
      );
  }
}

function setOnce<Key extends 'title' | 'nuclide' | 'parent'>(draft: Draft, key: Key, value: Draft[Key]): void {
  if (draft[key] !== undefined) throw new UserError(`The ${key} is given twice`);
  draft[key] = value;
}

function setUnknown({ statedKev }: Draft, unknown: string, value: string): void {
  const energy = energyOf(value);
  if (energy?.base !== '')
    throw new UserError(`Expected the height to draw ${unknown} at, such as "${unknown} = 1500"`);
  if (unknown in statedKev) throw new UserError(`The height of ${unknown} is given twice`);
  statedKev[unknown] = energy.kev;
}

function add<T>(items: T[], item: T, kind: 'bands' | 'levels' | 'transitions' | 'labels'): T {
  if (items.length === LIMITS[kind]) throw new UserError(`A scheme holds at most ${LIMITS[kind]} ${kind}`);
  items.push(item);
  return item;
}
