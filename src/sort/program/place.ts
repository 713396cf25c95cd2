import { UserError } from '../../common/errors.js';
import { printable } from '../../common/words.js';

export function refuse(cause: string): never {
  throw new UserError(cause);
}

/** Puts the place in front of a complaint. */
export function placed(place: string, error: unknown): unknown {
  return error instanceof UserError ? new UserError(printable(`${place}: ${error.message}`), { cause: error }) : error;
}

export function within<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw placed(place, error);
  }
}

/** Names become those of files. */
export function checkName(name: string): void {
  if (!/^[a-z][\w-]{0,39}$/i.test(name)) refuse('a name is a letter and then up to 39 letters, digits, _ or -');
}

export function lookUp<T extends { name: string }>(all: readonly T[], name: string, what: string): T {
  return all.find((each) => each.name === name) ?? refuse(`there is no ${what} ${name}`);
}

export function refuseSettings<T extends object>(entry: T, settings: readonly (keyof T & string)[], why: string): void {
  const given = settings.find((setting) => entry[setting] !== undefined);
  if (given !== undefined) refuse(`${given} does not go with ${why}`);
}
