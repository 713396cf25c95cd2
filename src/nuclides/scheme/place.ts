// Finds the two levels of a transition, from what was typed and from its energy.
import { at, firstAtLeast } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { listed } from '../../common/words.js';
import { type Balance, balanceOf, kevText, pairText } from './balance.js';
import type { Energy, Level, Scheme, Transition } from './model.js';
import { levelsNamed } from './naming.js';
import type { Gamma } from './statements.js';

/** A transition that fits nowhere is still placed, and warned of, if only one pair of levels is this near. */
const NEAR_KEV = 2;
const CHOICES_SHOWN = 3;

type Pair = Pick<Transition, 'from' | 'to'>;

export function placeGamma(gamma: Gamma, scheme: Pick<Scheme, 'bands' | 'levels' | 'nuclide'>): Transition {
  const [{ levels }, mass] = [scheme, scheme.nuclide?.mass];
  const { band, from, to, ...facts } = gamma;
  const starts = from === undefined ? levels : levelsNamed(from, scheme);
  const ends = to === undefined ? levels : levelsNamed(to, scheme);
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

function pairsNear(energy: Energy, starts: readonly Level[], ends: readonly Level[], mass: number | undefined): Pair[] {
  const near: (Pair & Pick<Balance, 'fits'>)[] = [];
  // Sums of the largest doubts rule out most pairs at little cost.
  const widest = (key: 'errorKev' | 'roundingKev'): number =>
    Math.max(...[...starts, ...ends].map((each) => each.energy[key]));
  const worst = { ...energy, errorKev: widest('errorKev'), roundingKev: widest('roundingKev') };
  const reachKev = NEAR_KEV + balanceOf(energy.kev, Infinity, [energy, worst, worst], mass).allowedKev;
  const rising = ends.toSorted((a, b) => a.energy.kev - b.energy.kev);
  const risingKev = rising.map((level) => level.energy.kev);
  const firstAbove = (from: Level, kev: number): number => firstAtLeast(risingKev, from.energy.kev - energy.kev + kev);
  for (const from of starts)
    for (const to of rising.slice(firstAbove(from, -reachKev), firstAbove(from, reachKev))) {
      const gapKev = from.energy.kev - to.energy.kev;
      if (gapKev <= 0 || from.energy.base !== to.energy.base) continue;
      const { fits, missKev } = balanceOf(energy.kev, gapKev, [energy, from.energy, to.energy], mass);
      if (fits || missKev <= NEAR_KEV) near.push({ from, to, fits });
    }
  const fitting = near.filter(({ fits }) => fits);
  return (fitting.length > 0 ? fitting : near).map(({ from, to }) => ({ from, to }));
}

/** A spin that several bands have means the level of the band that the transition is written under. */
function likeliest(named: readonly Pair[], band: number): Pair {
  const pairs = named.filter(({ from, to }) => from !== to);
  if (pairs.length === 0) throw new UserError('The transition starts and ends on the same level');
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
  return new UserError(`It could be ${listed([...shown, ...more], 'or')}: say which by adding "from" and "to"`);
}
