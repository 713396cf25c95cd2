// Writes level schemes, each as one step for UNDO.
import { UserError } from '../../common/errors.js';
import type { Scheme } from '../../nuclides/scheme/model.js';
import { changeableName } from '../../nuclides/scheme/names.js';
import { schemeText } from '../../nuclides/scheme/write.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import { databaseOf } from '../database/open.js';
import { logChange } from '../log/changes.js';
import type { LoginContext } from '../workspace.js';
import { loadScheme, type SchemeFile, schemeIn } from './file.js';

export interface SchemeChange {
  scheme: Scheme;
  /** For the message and for UNDO: `Fitted 12 intensities`. */
  done: string;
  /** For scripts. */
  fields?: object;
}

/** Replaces the file that `loadScheme` read, with no question. It refuses if that has changed since. */
export async function saveScheme(context: LoginContext, file: SchemeFile, change: SchemeChange): Promise<Outcome> {
  const database = databaseOf(context);
  const [target, text] = [changeableName(file.name), schemeText(change.scheme)];
  // Nothing is written that could not be read again.
  schemeIn(text, target);
  const isCopy = target !== file.name;
  if (isCopy && database.stamp(target) !== null)
    throw new UserError(
      `${file.name} is never changed, and ${target} exists already: work on that, or CONVERT ${file.name} to another name`,
    );
  if (database.stamp(file.name) !== file.stamp)
    throw new UserError(`${file.name} was changed by someone else meanwhile: try again`);
  const done = `${change.done} in ${target}`;
  await database.together(done, (inner) => inner.writeFile(target, text, { force: !isCopy }));
  logChange(context, 'save', done, [target]);
  const saved = loadScheme(context, target);
  const remark = isCopy ? `, which is a new copy of ${file.name}` : '';
  return message(done + remark, { file: target, warnings: saved.warnings, ...change.fields });
}
