// Which names CSV text may be written under.
import { posix } from 'node:path';
import { UserError } from '../../common/errors.js';
import { STANDARD_OUTPUT } from '../../spectra/database/names.js';
import { formatExtensionOf, TEXT_EXTENSIONS } from '../../spectra/extensions.js';
import type { Value } from '../../syntax/params.js';
import type { LoginContext } from '../workspace.js';
import { newName } from './names.js';
import { databaseOf } from './open.js';
import { orStandardOutput } from './standard-output.js';

const OTHER_DOCUMENT = /\.(xls[xmb]?|f?ods|numbers|json|pdf|docx?|odt|html?|xml|parquet|tsv)(\.gz)?$/i;

export const isCsvName = (name: string): boolean => /\.csv$/i.test(name) || name === STANDARD_OUTPUT;

/** Refuses a name under which another program would expect a format of its own. */
export function checkNotOtherDocument(name: string): void {
  const [ending] = OTHER_DOCUMENT.exec(name) ?? [];
  if (ending === undefined) return;
  throw new UserError(
    `egam writes tables as CSV, and not as ${ending}. Give a name that ends in .csv, such as ${posix.basename(name, ending)}.csv, which any spreadsheet opens`,
  );
}

const namesOtherFormat = (name: string): boolean =>
  !['', ...TEXT_EXTENSIONS].includes(formatExtensionOf(name).slice(1).toLowerCase());

/** No ending of another kind of document will ever do. */
export function csvName(ending: '.csv' | 'any ending' = '.csv'): Value<string, LoginContext> {
  const file = orStandardOutput(newName('file'));
  return {
    ...file,
    parse(typed, context) {
      const name = file.parse(typed, context);
      checkNotOtherDocument(name);
      if ((ending === '.csv' || namesOtherFormat(typed)) && !isCsvName(typed))
        throw new UserError(`Give a name that ends in .csv, not "${typed}"`);
      if (databaseOf(context).liveName(name) === undefined) return name;
      throw new UserError(`live/ holds only spectra and gates, so ${name} cannot go there`);
    },
  };
}
