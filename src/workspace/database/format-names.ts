// A name whose extension announces a format is given only to a file in that format.
import { UserError } from '../../common/errors.js';
import type { Database } from '../../spectra/database/index.js';
import { folderOf } from '../../spectra/database/names.js';
import { formatExtensionOf, withoutFormat } from '../../spectra/extensions.js';
import { outputForName } from '../../spectra/formats/list.js';
import { kindOfName } from '../../spectra/item-types.js';

export const isPictureName = (name: string): boolean => /\.(pdf|e?ps|svg|png|jpe?g)$/i.test(name);

/** `what` is what would be written, such as `a layout`, and `own` are the extensions that it may have. */
export function checkNoOtherFormat(name: string, what: string, own: readonly string[] = []): void {
  const extension = formatExtensionOf(name);
  if (extension === '' || own.includes(extension.slice(1).toLowerCase())) return;
  throw new UserError(
    `This writes ${what}, whose name cannot end in ${extension}: give a name such as ${withoutFormat(name)}`,
  );
}

export function checkItemName(name: string): void {
  const extension = kindOfName(name) ? '' : formatExtensionOf(name);
  if (extension === '') return;
  const stem = withoutFormat(name);
  const next = outputForName(name)
    ? `, and then CONVERT ${stem} ${name}`
    : isPictureName(name)
      ? ', and PLOT it for a picture'
      : '';
  throw new UserError(`This saves an item, whose name cannot end in ${extension}: give a name such as ${stem}${next}`);
}

/** For the directories that would have to be made for a name. One that exists may be called anything. */
export function checkNewFolders(database: Database, name: string): void {
  const folder = folderOf(name).replace(/\/+$/, '');
  if (folder === '' || database.kindAt(folder)) return;
  const extension = formatExtensionOf(folder);
  if (extension === '') {
    checkNewFolders(database, folder);
    return;
  }
  throw new UserError(
    `This saves into a directory, whose name cannot end in ${extension}: give a name such as ${withoutFormat(folder)}`,
  );
}
