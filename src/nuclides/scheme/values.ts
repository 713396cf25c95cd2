// The words of a scheme, in the ways that papers write them. Each reader gives undefined for a word of another kind.
import { UserError } from '../../common/errors.js';
import { withoutNoise } from '../../common/round-numbers.js';
import type { Energy, Figure, HalfLife, Nuclide } from './model.js';

const MAX_KEV = 100_000;
const NUMBER = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,2})?`;
const ERROR = String.raw`(?:\((${NUMBER})\)|±(${NUMBER}))?`;
const ENERGY = new RegExp(String.raw`^(?:([u-z])\+)?(${NUMBER})${ERROR}(?:\+([u-z]))?$`, 'i');
const FIGURE = new RegExp(`^([<>~]?([-+]?${NUMBER}))${ERROR}%?$`, 'i');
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

/** The worth of 1 in the last place of a number as it is written. */
export function lastDigitOf(figure: string): number {
  const [, decimals = '', exponent = '0'] =
    /\d*\.(\d*)(?:e([-+]?\d+))?/i.exec(figure) ?? /()e([-+]?\d+)/i.exec(figure) ?? [];
  return Number(`1e${Number(exponent) - decimals.length}`);
}

function errorOf(figure: string, bracketed: string | undefined, plain: string | undefined): number {
  const unit = bracketed && !bracketed.includes('.') ? lastDigitOf(figure) : 1;
  return withoutNoise(Number(plain ?? bracketed ?? 0) * unit);
}

/** `121.78`, `121.78(3)`, `121.78±0.03`, `x`, `x+204` or `204+x`. */
export function energyOf(word: string): Energy | undefined {
  if (/^[u-z]$/i.test(word)) return { kev: 0, base: word.toLowerCase(), errorKev: 0, roundingKev: 0, text: word };
  const [, before, figure, inDigits, inKev, after] = ENERGY.exec(word) ?? [];
  if (figure === undefined || (before && after)) return undefined;
  const kev = Number(figure);
  if (kev > MAX_KEV) throw new UserError(`${figure} is above ${MAX_KEV}: energies are in keV`);
  const errorKev = errorOf(figure, inDigits, inKev);
  return {
    kev,
    base: (before ?? after ?? '').toLowerCase(),
    errorKev,
    roundingKev: errorKev > 0 || kev === 0 ? 0 : lastDigitOf(figure) / 2,
    text: `${before ? `${before}+` : ''}${figure}${after ? `+${after}` : ''}`,
  };
}

/** As `energyOf`, where `(1234)` and `1234?` are tentative. */
export function markedEnergyOf(word: string): { energy: Energy; tentative: boolean } | undefined {
  const bare = word.replace(/\?$/, '').replace(/^\((.*)\)$/, '$1');
  const energy = energyOf(bare);
  return energy && { energy, tentative: bare !== word };
}

export function figureOf(word: string): Figure | undefined {
  const [, text, figure = '', bracketed, plain] = FIGURE.exec(word) ?? [];
  return text === undefined ? undefined : { value: Number(figure), error: errorOf(figure, bracketed, plain), text };
}

/** The error is given to two digits, and the value to the same place. A last 0 that both have is dropped. */
function rounded(value: number, error: number): string {
  if (!(error > 0)) return String(Number(value.toPrecision(7)));
  const decimals = Math.min(20, Math.max(0, 1 - Math.floor(Math.log10(error))));
  const [figure, doubt] = [value.toFixed(decimals), error.toFixed(decimals)];
  const isPadded = decimals > 0 && figure.endsWith('0') && doubt.endsWith('0');
  return isPadded ? `${value.toFixed(decimals - 1)}±${error.toFixed(decimals - 1)}` : `${figure}±${doubt}`;
}

function checked<T>(read: T | undefined, text: string): T {
  if (read === undefined) throw new UserError(`A scheme cannot hold the figure ${text}`);
  return read;
}

/** For a result of a calculation. An error of 0 is unknown. */
export const figureFrom = (value: number, error = 0): Figure => checked(figureOf(rounded(value, error)), `${value}`);

/** The same for an energy, which may be counted from an unknown such as `x`. */
export const energyFrom = (kev: number, errorKev = 0, base = ''): Energy =>
  checked(energyOf(`${base && `${base}+`}${rounded(kev, errorKev)}`), `${kev} keV`);

/** `121.78(3)`, or `121.78±1.5` where the error is no small number of last digits. */
export function figureText({ text, error }: Pick<Figure, 'text' | 'error'>): string {
  if (!(error > 0)) return text;
  const digits = withoutNoise(error / lastDigitOf(text));
  return Number.isInteger(digits) && digits < 1000 ? `${text}(${digits})` : `${text}±${error}`;
}

export function energyText({ text, errorKev }: Energy): string {
  const [, figure = '', base = ''] = /^(.*?)(\+[u-z])?$/i.exec(text) ?? [];
  return figureText({ text: figure, error: errorKev }) + base;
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
