import { UserError } from '../../common/errors.js';
import { printable } from '../../common/words.js';
import { placeUnknowns, warningsOf } from './check.js';
import type { Scheme } from './model.js';
import { placeGamma } from './place.js';
import { type Gamma, readGamma, readLevel, readParent } from './statements.js';
import { energyOf, nuclideOf, wordsOf } from './values.js';

const VERSION = 1;
const LIMITS = { lines: 5000, characters: 200, bands: 30, levels: 300, transitions: 500 };

interface Draft extends Omit<Scheme, 'transitions'> {
  gammas: Gamma[];
}

/** Throws a UserError that names the line. What is merely suspect is drawn as it was typed, with a warning. */
export function readScheme(text: string, name: string): { scheme: Scheme; warnings: string[] } {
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
  const draft: Draft = { name: shownName, showsIntensities: false, bands: [], levels: [], gammas: [], unknownsKev: {} };
  lines.forEach((line, index) => onLine(index + 1, () => readLine(draft, printable(line), index + 1)));
  if (draft.levels.length === 0) throw new UserError(`${shownName} has no levels: add lines such as "level 121.8 2+"`);
  const { gammas, ...rest } = draft;
  if (rest.levels.at(-1)?.band !== rest.bands.length - 1)
    throw new UserError(`${shownName}: The last band, "${rest.bands.at(-1) ?? ''}", has no levels`);
  const transitions = gammas.map((gamma) =>
    onLine(gamma.line, () => placeGamma(gamma, rest.levels, rest.nuclide?.mass)),
  );
  const unknowns = placeUnknowns(transitions, rest.unknownsKev);
  const scheme = { ...rest, transitions, unknownsKev: unknowns.drawnKev };
  return { scheme, warnings: warningsOf(scheme, unknowns).map(({ line, message }) => located(line, message)) };
}

function readLine(draft: Draft, typed: string, line: number): void {
  const text = typed
    .replace(/^\s*#\s*(?=egam-scheme\s)/i, '')
    .replace(/(^|\s)#.*/, '')
    .replace(/\s+/g, ' ')
    .trim();
  if (text === '') return;
  if (text.length > LIMITS.characters) throw new UserError(`It is longer than ${LIMITS.characters} characters`);
  const [, keyword = '', rest = ''] = /^([^ :=]*) ?[:=]? ?(.*)$/.exec(text) ?? [];
  const label = rest.replace(/^["“](.*)["”]$/, '$1');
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
    case 'band':
      if (draft.bands.length > 0 && draft.levels.at(-1)?.band !== place.band)
        throw new UserError('The band before this one has no levels');
      add(draft.bands, label, 'bands');
      return;
    case 'level':
      if (draft.bands.length === 0) draft.bands.push('');
      add(draft.levels, readLevel(wordsOf(rest), place), 'levels');
      return;
    case 'gamma':
    case 'transition':
      add(draft.gammas, readGamma(wordsOf(rest), place), 'transitions');
      return;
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

function setUnknown({ unknownsKev }: Draft, unknown: string, value: string): void {
  const energy = energyOf(value);
  if (energy?.base !== '')
    throw new UserError(`Expected the height to draw ${unknown} at, such as "${unknown} = 1500"`);
  if (unknown in unknownsKev) throw new UserError(`The height of ${unknown} is given twice`);
  unknownsKev[unknown] = energy.kev;
}

function add<T>(items: T[], item: T, kind: 'bands' | 'levels' | 'transitions'): void {
  if (items.length === LIMITS[kind]) throw new UserError(`A scheme holds at most ${LIMITS[kind]} ${kind}`);
  items.push(item);
}
