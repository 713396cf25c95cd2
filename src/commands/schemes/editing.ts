// The actions of SCHEME that change a scheme. Each saves it at once.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import {
  addLevel,
  addStep,
  addTransition,
  changeBand,
  changeLevel,
  changeTransition,
  deleteBand,
  deletePart,
  withBand,
} from '../../nuclides/scheme/edit.js';
import { isTransition, type Scheme } from '../../nuclides/scheme/model.js';
import { bandNamed, findBand } from '../../nuclides/scheme/naming.js';
import { placeGamma } from '../../nuclides/scheme/place.js';
import { readGamma, readLevel } from '../../nuclides/scheme/statements.js';
import { wordsOf } from '../../nuclides/scheme/values.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import type { Args } from '../../syntax/params.js';
import { saveScheme } from '../../workspace/schemes/saving.js';
import { levelOf } from '../../workspace/schemes/stepping.js';
import type { Context } from '../core/context.js';
import { checkApplies, levelChanges, spinOf, transitionChanges } from './changes.js';
import type { BAND, Changes, ENDS, STEP, Target } from './params.js';
import { partMeant, type Subject, subjectOf } from './subject.js';

type Typed = Pick<Target, 'file'> & { words: string[] };

const fileWords = (words: readonly string[]): string[] => wordsOf(words.join(' '));

/** The band that is named, or else that of the marker, or the only one. */
function bandMeant(name: string | undefined, { scheme, marked }: Subject): { scheme: Scheme; band: number } {
  if (name !== undefined) return { scheme, band: bandNamed(name, scheme) };
  if (marked || scheme.bands.length === 1) return { scheme, band: marked ? levelOf(marked).band : 0 };
  throw new UserError('Say which band, with band= or with the marker');
}

export function level({ words, band: name, file }: Typed & Args<typeof BAND>, context: Context): Promise<Outcome> {
  const subject = subjectOf(file, context);
  const { scheme, band: index } = bandMeant(name, subject);
  return saveScheme(context, subject, addLevel(scheme, readLevel(fileWords(words), { line: 0, band: index })));
}

export function band({ words: [name = '', ...words], file }: Typed, context: Context): Promise<Outcome> {
  const subject = subjectOf(file, context);
  if (subject.scheme.bands.some(({ label }) => label.toLowerCase() === name.toLowerCase()))
    throw new UserError(`There is a band ${name} already`);
  if (findBand(name, subject.scheme) !== undefined)
    throw new UserError(`${name} is the number of a band: give another name`);
  const { scheme, band: index } = withBand(subject.scheme, name);
  const edit = addLevel(scheme, readLevel(fileWords(words), { line: 0, band: index }));
  return saveScheme(context, subject, { ...edit, done: `${edit.done} as the new band ${name}` });
}

/** With no level named, it must fit just one pair of levels. */
export function gamma({ words, from, to, file }: Typed & Args<typeof ENDS>, context: Context): Promise<Outcome> {
  const subject = subjectOf(file, context);
  const { scheme, marked } = subject;
  const ends = [...(from ? ['from', from] : []), ...(to ? ['to', to] : [])];
  const typed = readGamma(fileWords([...words, ...ends]), { line: 0, band: marked ? levelOf(marked).band : -1 });
  return saveScheme(context, subject, addTransition(scheme, placeGamma(typed, scheme)));
}

export function step(way: 1 | -1, args: Typed & Args<typeof STEP>, context: Context): Promise<Outcome> {
  const subject = subjectOf(args.file, context);
  const part = partMeant(args, subject);
  const old = isTransition(part) ? part[way > 0 ? 'from' : 'to'] : part;
  const { from, to, ...facts } = readGamma(fileWords(args.words), { line: 0, band: 0 });
  if (from !== undefined || to !== undefined)
    throw new UserError('Name the old level with level=, or use SCHEME GAMMA to join two existing levels');
  const { scheme, band: index } = args.band
    ? withBand(subject.scheme, args.band)
    : { scheme: subject.scheme, band: old.band };
  const edit = addStep(scheme, old, way, facts, { band: index, spin: spinOf(args.spin) });
  const isNew = scheme !== subject.scheme;
  return saveScheme(context, subject, {
    ...edit,
    done: isNew ? `${edit.done}, and the new band ${at(scheme.bands, index).label},` : edit.done,
  });
}

export function change(
  { file, level: ofLevel, gamma: ofGamma, ...changes }: Changes & Target,
  context: Context,
): Promise<Outcome> {
  const subject = subjectOf(file, context);
  const { scheme } = subject;
  if (changes.name !== undefined || changes.place !== undefined) {
    checkApplies(changes, ['name', 'place', 'band'], 'band');
    const marked =
      (ofLevel ?? ofGamma) === undefined ? subject.marked : partMeant({ level: ofLevel, gamma: ofGamma }, subject);
    const index = bandMeant(changes.band, { ...subject, marked }).band;
    return saveScheme(context, subject, changeBand(scheme, index, changes.name, changes.place && changes.place - 1));
  }
  const part = partMeant({ level: ofLevel, gamma: ofGamma }, subject);
  if (isTransition(part))
    return saveScheme(context, subject, changeTransition(scheme, part, transitionChanges(changes, part, scheme)));
  const { band: name, ...others } = changes;
  const moved = name ? withBand(scheme, name) : { scheme, band: part.band };
  return saveScheme(context, subject, changeLevel(moved.scheme, part, { ...levelChanges(others), band: moved.band }));
}

/** It asks first where more would go than was named. */
export function remove(
  { band: name, ...target }: Target & Args<typeof BAND>,
  context: Context,
): Outcome | Promise<Outcome> {
  const subject = subjectOf(target.file, context);
  const { scheme } = subject;
  if (name !== undefined && (target.level ?? target.gamma) !== undefined)
    throw new UserError('band= deletes a whole band. For one level of it, give a name such as level=0@a');
  const edit =
    name === undefined ? deletePart(scheme, partMeant(target, subject)) : deleteBand(scheme, bandNamed(name, scheme));
  const count = ({ levels, transitions }: Scheme): number => levels.length + transitions.length;
  const run = (): Promise<Outcome> => saveScheme(context, subject, edit);
  if (count(scheme) - count(edit.scheme) <= 1 || !context.workspace.database.confirm) return run();
  return { ...message(''), followUp: { question: `${edit.done.replace(/^Deleted/, 'Delete')}?`, run } };
}
