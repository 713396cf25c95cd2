// How a word names a level or a band, and the shortest word that names one alone.
import { at, groupBy } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Level, Scheme } from './model.js';
import { markedEnergyOf } from './values.js';

/** A level may be named by its energy rounded or cut to whole keV. */
const NAMING_KEV = 1;

type Named = Pick<Scheme, 'bands' | 'levels'>;

/** By its label, or else by its number from the left. Undefined if there is none. */
export function findBand(word: string, { bands }: Pick<Scheme, 'bands'>): number | undefined {
  const labelled = (same: (label: string) => boolean): number[] =>
    bands.flatMap(({ label }, index) => (same(label) ? [index] : []));
  const exact = labelled((label) => label === word);
  const found = exact.length > 0 ? exact : labelled((label) => label.toLowerCase() === word.toLowerCase());
  if (found.length > 1)
    throw new UserError(`${found.length} bands are called "${word}": give a number, such as #${at(found, 0) + 1}`);
  const number = /^#?\d+$/.test(word) ? Number(word.replace('#', '')) : 0;
  return found[0] ?? (number >= 1 && number <= bands.length ? number - 1 : undefined);
}

export function bandNamed(word: string, scheme: Pick<Scheme, 'bands'>): number {
  const band = findBand(word, scheme);
  if (band === undefined) throw new UserError(`No band has the name or number "${word}"`);
  return band;
}

/** A word that `bandNamed` takes for this band alone. */
export function bandWord(band: number, { bands }: Pick<Scheme, 'bands'>): string {
  const { label } = at(bands, band);
  const isOwn = /^[a-z\d][\w.]{0,11}$/i.test(label) && bands.filter((each) => each.label === label).length === 1;
  return isOwn && !/kev$/i.test(label) ? label : `#${band + 1}`;
}

/** An energy or a spin, which `@band` may follow, and then `:2` for the second of those that are still alike. */
export function levelsNamed(typed: string, scheme: Named): Level[] {
  const [, word = '', bandName, ordinal] = /^(.*?)(?:@(.+?)(?::(\d+))?)?$/.exec(typed) ?? [];
  const band = bandName === undefined ? undefined : bandNamed(bandName, scheme);
  const levels = band === undefined ? scheme.levels : scheme.levels.filter((level) => level.band === band);
  const energy = markedEnergyOf(word)?.energy;
  const distanceKev = (level: Level): number =>
    level.energy.base === energy?.base ? Math.abs(level.energy.kev - energy.kev) : Infinity;
  const bare = (spin: string): string => spin.replace(/[()]/g, '');
  const tests: ((level: Level) => boolean)[] = [
    (level) => distanceKev(level) === 0,
    (level) => distanceKev(level) < NAMING_KEV,
    ({ spin }) => spin !== '' && [bare(spin), bare(spin).replace(/_\d+$/, '')].includes(bare(word)),
  ];
  for (const test of tests) {
    const all = levels.filter(test);
    const found = ordinal === undefined ? all : all.slice(Number(ordinal) - 1, Number(ordinal));
    if (found.length > 0) return found;
  }
  throw new UserError(`No level ${bandName ? `of band ${bandName} ` : ''}has the energy or spin "${word}"`);
}

/** For each level, a word that `levelsNamed` takes for it alone. */
export function levelWords(scheme: Named): Map<Level, string> {
  const words = new Map<Level, string>();
  for (const alike of groupBy(scheme.levels, ({ energy }) => `${energy.base}${energy.kev}`).values())
    for (const level of alike) {
      const inBand = alike.filter(({ band }) => band === level.band);
      const band = alike.length > 1 ? `@${bandWord(level.band, scheme)}` : '';
      words.set(level, `${level.energy.text}${band}${inBand.length > 1 ? `:${inBand.indexOf(level) + 1}` : ''}`);
    }
  return words;
}
