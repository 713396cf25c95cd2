import { UserError } from '../common/errors.js';
import { readTextFile } from '../common/text-file.js';
import { ortecSpe } from './formats/ortec-spe.js';
import type { Item } from './items.js';

export interface ForeignFile {
  format: string;
  items: Item[];
}

const DATA_NAME = /\.(spe|chn|mat|m4b|spn|sec|n42|xml|cnf|tka|mca|iec|m|mama|spc|mtx|asc|txt|csv|tsv|dat|npy)(\.gz)?$/i;

/** A guess from the name alone, for listings, which cannot afford to open every file. */
export function looksLikeData(fileName: string): boolean {
  return DATA_NAME.test(fileName);
}

/** `beside` checks the path of a companion file, and throws if it is out of bounds. */
export async function readForeign(path: string, name: string, beside: (path: string) => string): Promise<ForeignFile> {
  void beside;
  const text = await Promise.resolve(readTextFile(path, 32 * 2 ** 20));
  if (!ortecSpe.recognises(text)) throw new UserError(`${name} is not a spectrum in a known format`);
  return { format: ortecSpe.name, items: ortecSpe.read(text, name) };
}
