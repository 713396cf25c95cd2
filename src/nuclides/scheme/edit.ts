// Changes to a scheme. Each gives a new one, and leaves the old as it was.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { balanceOf, kevText, pairText, recoilKevOf } from './balance.js';
import {
  type Annotated,
  type Energy,
  hasPositions,
  heightKev,
  isTransition,
  type Level,
  type Scheme,
  type Transition,
} from './model.js';
import { bandWord, findBand, levelWords } from './naming.js';
import { nextPosition } from './positions.js';
import { revised } from './resolved.js';
import { energyFrom, energyOf, lastDigitOf } from './values.js';

export type Part = Level | Transition;
export type Facts = Omit<Transition, 'from' | 'to'>;

export interface Edit {
  scheme: Scheme;
  done: string;
  /** What the marker goes to. */
  selected?: Part | undefined;
}

export const describePart = (part: Part): string =>
  isTransition(part)
    ? `the ${part.energy ? `${part.energy.text} keV` : 'unseen'} transition`
    : `the level at ${part.energy.text}`;

/** The band of that name, which is added at the right if there is none. */
export function withBand(scheme: Scheme, name: string): { scheme: Scheme; band: number } {
  const band = findBand(name, scheme);
  if (band !== undefined) return { scheme, band };
  const added = { label: name, position: hasPositions(scheme) ? nextPosition(scheme) : undefined };
  return { scheme: { ...scheme, bands: [...scheme.bands, added] }, band: scheme.bands.length };
}

function checkNoTwin(scheme: Scheme, level: Level, old?: Level): void {
  const { kev, base } = level.energy;
  if (
    scheme.levels.some(
      (each) => each !== old && each.band === level.band && each.energy.kev === kev && each.energy.base === base,
    )
  )
    throw new UserError(`This band has a level at ${level.energy.text} already`);
}

/** A band's levels stay in order of energy, if they were. */
export function addLevel(scheme: Scheme, level: Level): Edit {
  checkNoTwin(scheme, level);
  const isAbove = (each: Level): boolean =>
    each.band === level.band && heightKev(each, scheme) > heightKev(level, scheme);
  const index = scheme.levels.findIndex(isAbove);
  const levels = scheme.levels.toSpliced(index < 0 ? scheme.levels.length : index, 0, level);
  return { scheme: { ...scheme, levels }, done: `Added a level at ${level.energy.text}`, selected: level };
}

function checkEnds(scheme: Scheme, transition: Transition, old?: Transition): void {
  const { from, to } = transition;
  if (from === to) throw new UserError('The transition starts and ends on the same level');
  if (from.energy.base === to.energy.base && from.energy.kev < to.energy.kev)
    throw new UserError(`A transition ${pairText(transition)} would go upward`);
  if (scheme.transitions.some((each) => each !== old && each.from === from && each.to === to))
    throw new UserError(`There is a transition ${pairText(transition)} already: use SCHEME CHANGE to change it`);
}

export function addTransition(scheme: Scheme, transition: Transition): Edit {
  checkEnds(scheme, transition);
  const done = `Added ${describePart(transition)} ${pairText(transition)}`;
  return { scheme: { ...scheme, transitions: [...scheme.transitions, transition] }, done, selected: transition };
}

/** It has as many decimals as the more exact of the two, or those that its error calls for. */
function energyBeyond(
  { energy: start }: Level,
  gamma: Energy,
  way: 1 | -1,
  mass: number | undefined,
): Energy | undefined {
  const kev = start.kev + way * (gamma.kev + (mass === undefined ? 0 : recoilKevOf(gamma.kev, mass)));
  if (kev < 0) return undefined;
  if (gamma.errorKev > 0) return energyFrom(kev, Math.hypot(start.errorKev, gamma.errorKev), start.base);
  const decimals = Math.round(-Math.log10(Math.min(1, lastDigitOf(start.text), lastDigitOf(gamma.text))));
  return energyOf(`${start.base && `${start.base}+`}${kev.toFixed(Math.min(decimals, 6))}`);
}

/** A transition to a new level, above the old one if `way` is 1. The marker goes on to the new level. */
export function addStep(
  scheme: Scheme,
  old: Level,
  way: 1 | -1,
  facts: Facts,
  fresh: Pick<Level, 'band' | 'spin'>,
): Edit {
  const [{ energy: gamma }, mass] = [facts, scheme.nuclide?.mass];
  if (!gamma) throw new UserError('A new level needs the energy of the transition');
  const isThere = ({ band, energy }: Level): boolean =>
    band === fresh.band &&
    energy.base === old.energy.base &&
    balanceOf(gamma.kev, way * (energy.kev - old.energy.kev), [gamma, energy, old.energy], mass).fits;
  const there = scheme.levels.find(isThere);
  if (there) {
    const words = levelWords(scheme);
    const [from = '', to = ''] = (way > 0 ? [there, old] : [old, there]).map((level) => words.get(level));
    throw new UserError(
      `The level at ${there.energy.text} is there already: SCHEME GAMMA ${gamma.text} from=${from} to=${to} joins them`,
    );
  }
  const energy = energyBeyond(old, gamma, way, mass);
  if (!energy)
    throw new UserError(
      `The new level would be ${kevText(gamma.kev - old.energy.kev)} keV below ${old.energy.base || '0'}`,
    );
  const level = { ...fresh, line: 0, energy, tentative: facts.tentative };
  const ends = way > 0 ? { from: level, to: old } : { from: old, to: level };
  const { scheme: joined, done } = addTransition(addLevel(scheme, level).scheme, { ...facts, ...ends });
  return { scheme: joined, done, selected: level };
}

/** The remarks that stood above what is deleted may be about more than it, so they go to the end of the file. */
function without(scheme: Scheme, levels: readonly Level[], transitions: readonly Transition[]): Scheme {
  const kept = scheme.levels.filter((level) => !levels.includes(level));
  if (kept.length === 0) throw new UserError('A scheme needs at least one level');
  const goes = (each: Transition): boolean =>
    transitions.includes(each) || levels.includes(each.from) || levels.includes(each.to);
  const rest = { ...scheme, levels: kept, transitions: scheme.transitions.filter((each) => !goes(each)) };
  return withRemarksOf(rest, [...levels, ...scheme.transitions.filter(goes)]);
}

function withRemarksOf(scheme: Scheme, gone: readonly Annotated[]): Scheme {
  const foot = [...scheme.remarks.foot, ...gone.flatMap(({ remarks }) => remarks?.above ?? [])];
  return { ...scheme, remarks: { ...scheme.remarks, foot } };
}

/** Takes the band away if it has no levels. */
function tidied(scheme: Scheme, band: number): Scheme {
  if (scheme.levels.some((level) => level.band === band)) return scheme;
  const rest = { ...scheme, bands: scheme.bands.toSpliced(band, 1) };
  return withRemarksOf(revised(rest, { level: (level) => (level.band > band ? { band: level.band - 1 } : {}) }), [
    at(scheme.bands, band),
  ]);
}

function deleted(old: Scheme, scheme: Scheme, what: string): Edit {
  const count = old.transitions.length - scheme.transitions.length;
  return { scheme, done: `Deleted ${what}${count > 0 ? ` and ${counted(count, 'transition')}` : ''}` };
}

export function deletePart(scheme: Scheme, part: Part): Edit {
  if (isTransition(part))
    return { scheme: without(scheme, [], [part]), done: `Deleted ${describePart(part)}`, selected: part.to };
  return deleted(scheme, tidied(without(scheme, [part], []), part.band), describePart(part));
}

export function deleteBand(scheme: Scheme, band: number): Edit {
  const levels = scheme.levels.filter((level) => level.band === band);
  return deleted(
    scheme,
    tidied(without(scheme, levels, []), band),
    `band ${bandWord(band, scheme)} with ${counted(levels.length, 'level')}`,
  );
}

export function changeLevel(scheme: Scheme, old: Level, changes: Partial<Level>): Edit {
  const level = { ...old, ...changes };
  if (level.band !== old.band || level.energy.kev !== old.energy.kev) checkNoTwin(scheme, level, old);
  // Arrows that were placed by hand would be left behind in the old band.
  const isLeft = ({ from, to }: Transition): boolean => level.band !== old.band && (from === old || to === old);
  const changed = tidied(
    revised(scheme, {
      level: (each) => (each === old ? changes : {}),
      transition: (each) => (isLeft(each) ? unplaced(each) : {}),
    }),
    old.band,
  );
  return {
    scheme: changed,
    done: `Changed ${describePart(old)}`,
    selected: changed.levels[scheme.levels.indexOf(old)],
  };
}

const unplaced = ({ gls = {} }: Transition): Annotated => ({
  gls: Object.fromEntries(Object.entries(gls).filter(([name]) => name !== 'tailX' && name !== 'tipX')),
});

export function changeTransition(scheme: Scheme, old: Transition, changes: Partial<Transition>): Edit {
  const moves = (changes.from ?? old.from) !== old.from || (changes.to ?? old.to) !== old.to;
  const transition = { ...old, ...changes, ...(moves && unplaced(old)) };
  if (moves) checkEnds(scheme, transition, old);
  const transitions = scheme.transitions.map((each) => (each === old ? transition : each));
  return { scheme: { ...scheme, transitions }, done: `Changed ${describePart(old)}`, selected: transition };
}

/** `place` counts from 0 at the left. Bands that have positions take those of the bands that were there. */
export function changeBand(scheme: Scheme, band: number, label: string | undefined, place = band): Edit {
  if (place >= scheme.bands.length) throw new UserError(`The scheme has only ${counted(scheme.bands.length, 'band')}`);
  const order = [...scheme.bands.keys()].toSpliced(band, 1).toSpliced(place, 0, band);
  const bands = order.map((index, slot) => ({
    ...at(scheme.bands, index),
    ...(index === band && label !== undefined && { label }),
    position: at(scheme.bands, slot).position,
  }));
  const hasMoved = (level: Level): boolean => order[level.band] !== level.band;
  const changed = revised(
    { ...scheme, bands },
    {
      level: (level) => ({ band: order.indexOf(level.band) }),
      transition: (each) => (hasMoved(each.from) || hasMoved(each.to) ? unplaced(each) : {}),
    },
  );
  return {
    scheme: changed,
    done: `Changed band ${bandWord(band, scheme)}`,
    selected: changed.levels.find((level) => level.band === place),
  };
}
