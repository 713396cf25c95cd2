import { UserError } from '../common/errors.js';
import { readTextFile } from '../common/text-file.js';
import { listed } from '../common/words.js';
import type { TextFormat } from './formats/format.js';
import { ortecSpe } from './formats/ortec-spe.js';
import type { Spectrum } from './spectrum.js';

export interface SpectrumFile {
  format: string;
  spectra: Spectrum[];
}

const TEXT_FORMATS: readonly TextFormat[] = [ortecSpe];
const MAX_TEXT_BYTES = 32 * 2 ** 20;

/** Reads a file in whichever format its content shows. Complaints about the content call it `name`. */
export function readSpectrumFile(path: string, name = path): SpectrumFile {
  const text = readTextFile(path, MAX_TEXT_BYTES);
  if (text.trim() === '') throw new UserError(`${name} is empty`);
  const format = TEXT_FORMATS.find((candidate) => candidate.recognises(text));
  if (format) return { format: format.name, spectra: format.read(text, name) };
  const known = TEXT_FORMATS.map((candidate) => candidate.name);
  throw new UserError(`${name} is not a spectrum in a known format (${listed(known, 'or')})`);
}
