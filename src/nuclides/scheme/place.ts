// Finds the two levels of a transition, from what was typed and from its energy.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { listed } from '../../common/words.js';
import { type Balance, balanceOf, kevText, pairText } from './balance.js';
import type { Energy, Level, Transition } from './model.js';
import type { Gamma } from './statements.js';
import { markedEnergyOf } from './values.js';

/** A transition that fits nowhere is still placed, and warned of, if only one pair of levels is this near. */
const NEAR_KEV = 2;
/** A level may be named by its energy rounded or cut to whole keV. */
const NAMING_KEV = 1;
const CHOICES_SHOWN = 3;

type Pair = Pick<Transition, 'from' | 'to'>;

export function placeGamma(gamma: Gamma, levels: readonly Level[], mass: number | undefined): Transition {
  const { band, from, to, ...facts } = gamma;
  const starts = from === undefined ? levels : levelsNamed(from, levels);
  const ends = to === undefined ? levels : levelsNamed(to, levels);
  const fitting = gamma.energy ? pairsNear(gamma.energy, starts, ends, mass) : [];
  if (fitting.length === 1) return { ...facts, ...at(fitting, 0) };
  if (from !== undefined && to !== undefined) {
    const named =
      fitting.length > 0 ? fitting : starts.flatMap((start) => ends.map((end) => ({ from: start, to: end })));
    return { ...facts, ...likeliest(named, band) };
  }
  if (fitting.length > 0) throw ambiguity(fitting);
  throw new UserError(
    `No two levels are ${gamma.energy?.text ?? ''} keV apart${from === undefined ? '' : ` from ${from}`}` +
      `${to === undefined ? '' : ` to ${to}`}: check the energy, or give both "from" and "to"`,
  );
}

function levelsNamed(word: string, levels: readonly Level[]): Level[] {
  const energy = markedEnergyOf(word)?.energy;
  const distanceKev = (level: Level): number =>
    level.energy.base === energy?.base ? Math.abs(level.energy.kev - energy.kev) : Infinity;
  const bare = (spin: string): string => spin.replace(/[()]/g, '');
  const tests: ((level: Level) => boolean)[] = [
    (level) => distanceKev(level) === 0,
    (level) => distanceKev(level) < NAMING_KEV,
    ({ spin }) => spin !== '' && [bare(spin), bare(spin).replace(/_\d+$/, '')].includes(bare(word)),
  ];
  const found = tests.map((test) => levels.filter(test)).find((each) => each.length > 0);
  if (found) return found;
  throw new UserError(`No level has the energy or spin "${word}"`);
}

function pairsNear(energy: Energy, starts: readonly Level[], ends: readonly Level[], mass: number | undefined): Pair[] {
  const near: (Pair & Pick<Balance, 'fits'>)[] = [];
  // Sums of the largest doubts rule out most pairs at little cost.
  const widest = (key: 'errorKev' | 'roundingKev'): number =>
    Math.max(...[...starts, ...ends].map((each) => each.energy[key]));
  const worst = { ...energy, errorKev: widest('errorKev'), roundingKev: widest('roundingKev') };
  const reachKev = NEAR_KEV + balanceOf(energy.kev, Infinity, [energy, worst, worst], mass).allowedKev;
  for (const from of starts)
    for (const to of ends) {
      const gapKev = from.energy.kev - to.energy.kev;
      if (gapKev <= 0 || Math.abs(gapKev - energy.kev) > reachKev || from.energy.base !== to.energy.base) continue;
      const { fits, missKev } = balanceOf(energy.kev, gapKev, [energy, from.energy, to.energy], mass);
      if (fits || missKev <= NEAR_KEV) near.push({ from, to, fits });
    }
  const fitting = near.filter(({ fits }) => fits);
  return (fitting.length > 0 ? fitting : near).map(({ from, to }) => ({ from, to }));
}

/** A spin that several bands have means the level of the band that the transition is written under. */
function likeliest(named: readonly Pair[], band: number): Pair {
  const pairs = named.filter(({ from, to }) => from !== to);
  if (pairs.length === 0) throw new UserError('It starts and ends on the same level');
  const leaving = pairs.filter(({ from }) => from.band === band);
  const choices = [pairs, leaving, leaving.filter(({ to }) => to.band === band)].find((each) => each.length === 1);
  if (!choices) throw ambiguity(pairs);
  return at(choices, 0);
}

function ambiguity(pairs: readonly Pair[]): UserError {
  const shown = pairs
    .slice(0, CHOICES_SHOWN)
    .map((pair) => `"${pairText(pair)}" (${kevText(pair.from.energy.kev - pair.to.energy.kev)} keV)`);
  const more = pairs.length > CHOICES_SHOWN ? [`${pairs.length - CHOICES_SHOWN} more`] : [];
  return new UserError(`It could be ${listed([...shown, ...more], 'or')}: say which`);
}
