// The scheme that an action works on, and the level or transition that it means.
import { UserError } from '../../common/errors.js';
import { listed } from '../../common/words.js';
import type { Part } from '../../nuclides/scheme/edit.js';
import type { Level, Scheme, Transition } from '../../nuclides/scheme/model.js';
import { levelsNamed, levelWords } from '../../nuclides/scheme/naming.js';
import { markedEnergyOf } from '../../nuclides/scheme/values.js';
import { loadScheme, type SchemeFile } from '../../workspace/schemes/file.js';
import { SchemeBox } from '../../workspace/schemes/scheme-box.js';
import { boxesShowing, counterpartOf, fileNameOf, showVersion } from '../../workspace/schemes/showing.js';
import type { Context } from '../core/context.js';

const NAMING_KEV = 1;
const CHOICES_SHOWN = 4;

export interface Subject extends SchemeFile {
  /** What the marker is on, in a box that shows the scheme. */
  marked: Part | undefined;
}

/** The current box, or else the only one that shows a scheme. */
export function schemeBoxOf({ workspace: { boxes } }: Context): SchemeBox {
  const all = boxes.all.filter((box) => box instanceof SchemeBox);
  const box = boxes.current instanceof SchemeBox ? boxes.current : all.length === 1 ? all[0] : undefined;
  if (box) return box;
  throw new UserError(
    all.length > 1
      ? 'Several schemes are open: choose one with BOX'
      : 'No level scheme is open: OPEN one, or name it with file=',
  );
}

/** The file is read afresh. A box that shows an older version is brought up to date. */
export function subjectOf(name: string | undefined, context: Context): Subject {
  const box = name === undefined ? schemeBoxOf(context) : boxesShowing(context, name)[0];
  const file = loadScheme(context, name ?? fileNameOf(context, schemeBoxOf(context)));
  const marked = box?.selected && counterpartOf(box.selected, box.scheme, file.scheme);
  const isSame = box?.current.item.text === file.text;
  if (box && !isSame) showVersion(context, box, file);
  // Two transitions may join the same levels, so only the index tells them apart.
  const index = isSame && box.selected ? partsOf(box.scheme).indexOf(box.selected) : -1;
  return { ...file, marked: partsOf(file.scheme)[index] ?? marked };
}

const partsOf = ({ levels, transitions }: Scheme): Part[] => [...levels, ...transitions];

function onlyOne<T>(found: readonly T[], what: string, wordOf: (each: T) => string): T {
  const [first] = found;
  if (first === undefined) throw new UserError(`The scheme has no ${what}`);
  if (found.length === 1) return first;
  const more = found.length > CHOICES_SHOWN ? [`${found.length - CHOICES_SHOWN} more`] : [];
  throw new UserError(
    `The ${what} could be ${listed([...found.slice(0, CHOICES_SHOWN).map(wordOf), ...more], 'or')}: say which`,
  );
}

export function levelNamed(word: string, scheme: Scheme): Level {
  const words = levelWords(scheme);
  return onlyOne(levelsNamed(word.replace(/kev/i, ''), scheme), `level ${word}`, (level) => words.get(level) ?? '');
}

/** Those that have just that energy, or else those within 1 keV. */
export function gammasNear(word: string, { transitions }: Pick<Scheme, 'transitions'>): Transition[] {
  const wanted = markedEnergyOf(word.replace(/\s*kev$/i, ''))?.energy;
  const distanceKev = ({ energy }: Transition): number =>
    energy && wanted?.base === '' ? Math.abs(energy.kev - wanted.kev) : Infinity;
  const near = transitions
    .filter((each) => distanceKev(each) < NAMING_KEV)
    .sort((a, b) => distanceKev(a) - distanceKev(b));
  const exact = near.filter((each) => distanceKev(each) === 0 && /\./.test(word));
  return exact.length > 0 ? exact : near;
}

/** By its energy, which `@level` may follow for the level that it leaves. */
export function gammaNamed(typed: string, scheme: Scheme): Transition {
  const [, word = '', upper] = /^(.*?)(?:@(.+))?$/.exec(typed) ?? [];
  const [starts, words] = [upper === undefined ? scheme.levels : levelsNamed(upper, scheme), levelWords(scheme)];
  const transitions = scheme.transitions.filter(({ from }) => starts.includes(from));
  const found = word === '?' ? transitions.filter(({ energy }) => !energy) : gammasNear(word, { transitions });
  return onlyOne(found, `gamma ray ${typed}`, ({ energy, from }) => `${energy?.text ?? '?'}@${words.get(from) ?? ''}`);
}

export function partMeant(
  { level, gamma }: { level?: string | undefined; gamma?: string | undefined },
  { scheme, marked }: Subject,
): Part {
  if (level !== undefined && gamma !== undefined) throw new UserError('Give level= or gamma=, and not both');
  if (level !== undefined) return levelNamed(level, scheme);
  if (gamma !== undefined) return gammaNamed(gamma, scheme);
  const part = marked ?? (partsOf(scheme).length === 1 ? scheme.levels[0] : undefined);
  if (part) return part;
  throw new UserError('Nothing is selected: move the marker with the arrows, or give level= or gamma=');
}
