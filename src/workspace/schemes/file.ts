// Level schemes in files: egam's own text, and RadWare's .ags.
import { basename } from 'node:path';
import { existsSync } from '../../common/file-system.js';
import { packageFile } from '../../common/package.js';
import { readTextFile } from '../../common/text-file.js';
import { isAgs, readAgs } from '../../nuclides/scheme/ags/read.js';
import type { Scheme } from '../../nuclides/scheme/model.js';
import { type ReadScheme, readScheme } from '../../nuclides/scheme/read.js';
import { isAgsName } from '../../spectra/extensions.js';
import { databaseOf } from '../database/open.js';
import type { LoginContext } from '../workspace.js';

export const SCHEME_FORMATS = { own: 'egam level scheme', ags: 'RadWare level scheme' };

export interface SchemeFile extends ReadScheme {
  /** As it was given. */
  name: string;
  /** Where the user's own file is, or would be. */
  path: string;
  text: string;
  /** Of the version that was read. Null for a shipped scheme. */
  stamp: string | null;
}

export const schemeIn = (text: string, name: string): ReadScheme =>
  isAgsName(name) || isAgs(text) ? readAgs(text, name) : readScheme(text, name);

/** A name that no file has may be that of a shipped scheme. */
export function loadScheme(context: LoginContext, name: string): SchemeFile {
  const database = databaseOf(context);
  const [path, shipped] = [database.resolve(name), packageFile('config', 'figures', basename(name))];
  const stamp = database.stamp(name);
  const text = readTextFile(!existsSync(path) && existsSync(shipped) ? shipped : path, undefined, name);
  return { ...schemeIn(text, name), name, path, text, stamp };
}

/** Whether laying it out could take longer than a thread takes to start. */
export const isLarge = ({ levels, transitions }: Scheme): boolean => levels.length + transitions.length > 60;
