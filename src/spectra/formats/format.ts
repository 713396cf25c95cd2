import { UserError } from '../../common/errors.js';
import type { Spectrum } from '../items.js';

/** Extensions are shared between formats, so each is known by its content. */
export interface TextFormat {
  name: string;
  recognises: (text: string) => boolean;
  /** Gives at least one spectrum, or throws a UserError that names `file`. */
  read: (text: string, file: string) => Spectrum[];
}

/** A line of a file, or a word on it, with the place to name if it turns out to be wrong. */
export interface Excerpt {
  file: string;
  line: number;
  text: string;
}

export function damageAt({ file, line }: Excerpt, cause: string): UserError {
  return new UserError(`${file}, line ${line}: ${cause}`);
}
