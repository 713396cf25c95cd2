// The words of a scheme, in the ways that papers write them. Each reader gives undefined for a word of another kind.
import { UserError } from '../../common/errors.js';
import type { Energy, HalfLife, Nuclide, Transition } from './model.js';

const MAX_KEV = 100_000;
const NUMBER = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,2})?`;
const ERROR = String.raw`(?:\((${NUMBER})\)|±(${NUMBER}))?`;
const ENERGY = new RegExp(String.raw`^(?:([u-z])\+)?(${NUMBER})${ERROR}(?:\+([u-z]))?$`, 'i');
const INTENSITY = new RegExp(`^([<>~]?(${NUMBER}))${ERROR}%?$`, 'i');
const DURATION = new RegExp(`^([<>~]?(${NUMBER})${ERROR})([a-zµμ]+)$`, 'i');
const SECONDS = new Map(
  Object.entries({ fs: 1e-15, ps: 1e-12, ns: 1e-9, μs: 1e-6, ms: 1e-3, s: 1, min: 60, h: 3600, d: 86400, y: 3.156e7 }),
);
const UNIT_SPELLINGS = new Map(Object.entries({ us: 'μs', µs: 'μs', m: 'min', a: 'y', yr: 'y' }));

/** Splits a line into words, keeping a figure together with its error and its unit. */
export function wordsOf(text: string): string[] {
  return text
    .replace(/[−–‐‑⁻]/g, '-')
    .replace(/⁺/g, '+')
    .replace(/\s*(->|→)\s*/g, ' -> ')
    .replace(/(?<=\d)\s*(±|\+-|\+\/-)\s*(?=[\d.])/g, '±')
    .replace(/(?<=\d)\s*\+\s*(?=[u-z]\b)|(?<=\b[u-z])\s*\+\s*(?=\d)/gi, '+')
    .replace(/(?<=[\d)])\s*keV\b|\bT1\/2\s*=?/gi, '')
    .replace(/(?<=[\d)])\s+(?=([fpnuµμm]?s|min|yr|[mhdya])(\s|[,;]|$)|%)/gi, '')
    .replace(/\([^()]*\)/g, (bracketed) => bracketed.replace(/\s/g, ''))
    .split(/[,;]*(?:\s+|$)/)
    .filter(Boolean);
}

/** `121.78`, `121.78(3)`, `121.78±0.03`, `x`, `x+204` or `204+x`. */
export function energyOf(word: string): Energy | undefined {
  if (/^[u-z]$/i.test(word)) return { kev: 0, base: word.toLowerCase(), errorKev: 0, roundingKev: 0, text: word };
  const [, before, figure, inDigits, inKev, after] = ENERGY.exec(word) ?? [];
  if (figure === undefined || (before && after)) return undefined;
  const kev = Number(figure);
  if (kev > MAX_KEV) throw new UserError(`${figure} is above ${MAX_KEV}: energies are in keV`);
  const [, decimals = '', exponent = '0'] = /^\d*\.?(\d*)(?:e(.*))?$/i.exec(figure) ?? [];
  const lastDigitKev = 10 ** (Number(exponent) - decimals.length);
  const errorKev = Number(inKev ?? inDigits ?? 0) * (inDigits && !inDigits.includes('.') ? lastDigitKev : 1);
  return {
    kev,
    base: (before ?? after ?? '').toLowerCase(),
    errorKev,
    roundingKev: errorKev > 0 || kev === 0 ? 0 : lastDigitKev / 2,
    text: `${before ? `${before}+` : ''}${figure}${after ? `+${after}` : ''}`,
  };
}

/** As `energyOf`, where `(1234)` and `1234?` are tentative. */
export function markedEnergyOf(word: string): { energy: Energy; tentative: boolean } | undefined {
  const bare = word.replace(/\?$/, '').replace(/^\((.*)\)$/, '$1');
  const energy = energyOf(bare);
  return energy && { energy, tentative: bare !== word };
}

export function intensityOf(word: string): Transition['intensity'] {
  const [, text, figure] = INTENSITY.exec(word) ?? [];
  return text === undefined ? undefined : { value: Number(figure), text };
}

export function halfLifeOf(word: string): HalfLife | undefined {
  if (word.toLowerCase() === 'stable') return { text: 'stable', seconds: Infinity };
  const [, text = '', figure, , , typedUnit = ''] = DURATION.exec(word) ?? [];
  const unit = UNIT_SPELLINGS.get(typedUnit.toLowerCase()) ?? typedUnit.toLowerCase();
  const seconds = SECONDS.get(unit);
  return seconds === undefined ? undefined : { text: `${text} ${unit}`, seconds: Number(figure) * seconds };
}

/** `2+`, `(15/2-)`, `3(-)`, `(2+,3+)`, `2+_2` for the second of its kind, or `J+2`. */
export function isSpin(word: string): boolean {
  const paired = !/[()]/.test(word.replace(/\([^()]+\)/g, ''));
  const choices = word.replace(/[()]/g, '').split(',');
  return paired && choices.every((each) => /^(\d{1,3}(\/2)?|[JI](\+\d{1,2})?)[-+]?(_\d{1,2})?$/.test(each));
}

/** `E2`, `M1+E2`, `(E1)`. */
export function isMultipolarity(word: string): boolean {
  return /^[EM]\d([+/][EM]\d)*$/i.test(word.replace(/[()[\]]/g, ''));
}

/** `152Sm`, `Sm-152` and `Sm152` are set with a raised mass number. Anything else stands as it is. */
export function nuclideOf(text: string): Nuclide {
  const massFirst = /^(?:\^\{)?(?<mass>[1-9]\d{0,2})(?<state>m(?=[A-Z][a-z]|[A-Z]$))?\}?[- ]?(?<symbol>[A-Za-z]{1,2})$/;
  const symbolFirst = /^(?<symbol>[A-Za-z]{1,2})[- ]?(?<mass>[1-9]\d{0,2})(?<state>m)?$/;
  const { mass, state = '', symbol = '' } = (massFirst.exec(text) ?? symbolFirst.exec(text))?.groups ?? {};
  if (mass === undefined) return { name: text };
  return {
    name: `^{${mass}${state}}${symbol.charAt(0).toUpperCase()}${symbol.slice(1).toLowerCase()}`,
    mass: Number(mass),
  };
}
