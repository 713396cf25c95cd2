// From the options of SCHEME CHANGE to the fields of a level or a transition. An empty option, or NONE, clears its field.
import { UserError } from '../../common/errors.js';
import type { Energy, Figure, Level, Scheme, Transition } from '../../nuclides/scheme/model.js';
import { energyOf, figureOf, halfLifeOf, isMultipolarity, isSpin, wordsOf } from '../../nuclides/scheme/values.js';
import type { Changes } from './params.js';
import { levelNamed } from './subject.js';

/** `read` gives undefined for a word that will not do. */
export function valueOf<T>(
  name: string,
  typed: string,
  example: string,
  read: (word: string) => T | undefined,
): T | undefined {
  if (/^(none)?$/i.test(typed)) return undefined;
  const value = read(wordsOf(typed).join(' '));
  if (value === undefined) throw new UserError(`Give ${name}= as in ${name}=${example}, not "${typed}"`);
  return value;
}

export const spinOf = (typed = ''): string =>
  valueOf('spin', typed, '15/2-', (word) => (isSpin(word) ? word : undefined)) ?? '';

const notNegative = (word: string): Figure | undefined => (word.startsWith('-') ? undefined : figureOf(word));

function energyIn(typed: string): Energy {
  const energy = valueOf('energy', typed, '121.78(3)', energyOf);
  if (!energy) throw new UserError('The energy cannot be cleared');
  return energy;
}

type Readers<T> = { [Name in keyof Changes]?: (typed: string) => Partial<T> };

export function checkApplies(changes: Partial<Changes>, allowed: readonly string[], what: string): void {
  const [needless] =
    Object.entries<unknown>(changes).find(([name, value]) => value !== undefined && !allowed.includes(name)) ?? [];
  if (needless) throw new UserError(`${needless}= does not apply to a ${what}`);
}

function fieldsFrom<T>(changes: Partial<Changes>, readers: Readers<T>, what: string): Partial<T> {
  checkApplies(changes, Object.keys(readers), what);
  const given = Object.entries(readers).flatMap(([name, read]) => {
    const typed = changes[name as keyof Changes];
    return typeof typed === 'string' ? [read(typed)] : [];
  });
  return given.reduce((all, each) => ({ ...all, ...each }), {});
}

const tentative = (typed: string): { tentative: boolean } => ({ tentative: typed === 'ON' });

export function levelChanges(changes: Partial<Changes>): Partial<Level> {
  const readers: Readers<Level> = {
    energy: (typed) => ({ energy: energyIn(typed) }),
    spin: (typed) => ({ spin: spinOf(typed) }),
    k: (typed) => ({ k: valueOf('k', typed, '11/2', (word) => /^\d{1,3}(\/2)?$/.exec(word)?.[0]) }),
    life: (typed) => ({ halfLife: valueOf('life', typed, '45ns', halfLifeOf) }),
    fed(typed) {
      const fed = valueOf('fed', typed, '99.9', notNegative);
      return { fed: fed?.text, fedError: fed?.error };
    },
    tentative,
  };
  return fieldsFrom(changes, readers, 'level');
}

export function transitionChanges(changes: Partial<Changes>, old: Transition, scheme: Scheme): Partial<Transition> {
  const readers: Readers<Transition> = {
    energy(typed) {
      const energy = typed === '' && !old.energy ? undefined : energyIn(typed);
      if (energy && (energy.base || energy.kev === 0))
        throw new UserError(`A transition cannot have the energy ${typed}`);
      return { energy };
    },
    intensity: (typed) => ({ intensity: valueOf('intensity', typed, '88(3)', figureOf) }),
    multipolarity: (typed) => ({
      multipolarity: valueOf('multipolarity', typed, 'M1+E2', (word) =>
        isMultipolarity(word) ? word.toUpperCase() : undefined,
      ),
    }),
    alpha: (typed) => ({ alpha: valueOf('alpha', typed, '0.646(9)', notNegative) }),
    delta: (typed) => ({ delta: valueOf('delta', typed, '-0.3(1)', figureOf) }),
    from: (typed) => ({ from: levelNamed(typed, scheme) }),
    to: (typed) => ({ to: levelNamed(typed, scheme) }),
    tentative,
  };
  return fieldsFrom(changes, readers, 'transition');
}
