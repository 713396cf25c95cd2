// Checks of plain data. zod would do, but loading it takes longer than all the rest of INFO.
import { causeOf, UserError } from '../../common/errors.js';

/** Gives the place of the first thing that is wrong, such as `.axes.0.first`, or undefined if nothing is. */
export type Shape = (value: unknown) => string | undefined;

export function where(holds: (value: unknown) => boolean): Shape {
  return (value) => (holds(value) ? undefined : '');
}

export const text = where((value) => typeof value === 'string');
export const real = where(Number.isFinite);
export const whole = where(Number.isSafeInteger);

export function oneOf(...choices: readonly unknown[]): Shape {
  return where((value) => choices.includes(value));
}

export function orNull(shape: Shape): Shape {
  return (value) => (value === null ? undefined : shape(value));
}

export function listOf(shape: Shape, least = 0, most = Infinity): Shape {
  return (value) => {
    if (!Array.isArray(value) || value.length < least || value.length > most) return '';
    const index = value.findIndex((each) => shape(each) !== undefined);
    return index < 0 ? undefined : `.${index}${shape(value[index]) ?? ''}`;
  };
}

export function record(fields: Readonly<Record<string, Shape>>): Shape {
  const entries = Object.entries(fields);
  return (value) => {
    if (typeof value !== 'object' || value === null) return '';
    for (const [name, shape] of entries) {
      const place = shape((value as Record<string, unknown>)[name]);
      if (place !== undefined) return `.${name}${place}`;
    }
    return undefined;
  };
}

/** A record whose field `tag` says which shape it has. */
export function tagged(tag: string, shapes: Readonly<Record<string, Shape>>): Shape {
  const known = record({ [tag]: oneOf(...Object.keys(shapes)) });
  return (value) => known(value) ?? shapes[(value as Record<string, string>)[tag] ?? '']?.(value);
}

export function orAbsent(shape: Shape): Shape {
  return (value) => (value === undefined ? undefined : shape(value));
}

/** Reads a JSON file that names its format and version. `what` is such a file, in words. */
export function readVersioned(content: string, format: string, version: number, what: string, shape: Shape): unknown {
  let saved: { format?: unknown; version?: unknown } | null;
  try {
    saved = JSON.parse(content) as typeof saved;
  } catch (error) {
    throw new UserError(`it is not JSON (${causeOf(error)})`);
  }
  if (saved?.format !== format) throw new UserError(`it is not ${what}`);
  if (saved.version !== version)
    throw new UserError(`its version is ${JSON.stringify(saved.version)}, and this egam reads ${version}`);
  const flaw = shape(saved);
  if (flaw !== undefined) throw new UserError(`its ${flaw.slice(1)} is missing or not valid`);
  return saved;
}
