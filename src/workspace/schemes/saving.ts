// Writes level schemes, each as one step for UNDO and REDO.
import { posix } from 'node:path';
import { UserError } from '../../common/errors.js';
import { counted, listed } from '../../common/words.js';
import type { Part } from '../../nuclides/scheme/edit.js';
import type { Scheme } from '../../nuclides/scheme/model.js';
import { agsText, lostInAgs } from '../../nuclides/scheme/ags/write.js';
import { schemeText } from '../../nuclides/scheme/write.js';
import { isAgsName } from '../../spectra/extensions.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import { changeWithLastStep } from '../boxes/changes.js';
import { databaseOf } from '../database/open.js';
import { writeOut } from '../database/standard-output.js';
import { logChange } from '../log/changes.js';
import type { RedoStep } from '../redo-steps.js';
import type { LoginContext } from '../workspace.js';
import { gatesPredictedBy, predictFrom } from './attaching.js';
import { loadScheme, SCHEME_FORMATS, type SchemeFile, schemeIn } from './file.js';
import { boxesShowing, counterpartOf, showVersion } from './showing.js';

export interface SchemeChange {
  scheme: Scheme;
  /** For the message and for UNDO: `Fitted 12 intensities`. */
  done: string;
  /** For scripts. */
  fields?: object;
  /** Of `scheme`: what the marker goes to. */
  selected?: Part | undefined;
}

/** Replaces the file that `loadScheme` read, with no question. It refuses if that has changed since. */
export async function saveScheme(context: LoginContext, file: SchemeFile, change: SchemeChange): Promise<Outcome> {
  const outcome = await saveAsStep(context, file, change);
  context.workspace.redoSteps.forget(file.path);
  return outcome;
}

/** REDO saves the same scheme again, so the file must still be as it was before the change. */
function redoStepFor({ path, text }: SchemeFile, change: SchemeChange, label: string): RedoStep<LoginContext> {
  return {
    subject: path,
    label,
    redo(context) {
      const file = loadScheme(context, path);
      if (file.text === text) return saveAsStep(context, file, change);
      context.workspace.redoSteps.forget(path);
      throw new UserError(`${posix.basename(path)} has changed since UNDO, so nothing in it can be redone`);
    },
  };
}

async function saveAsStep(context: LoginContext, file: SchemeFile, change: SchemeChange): Promise<Outcome> {
  const database = databaseOf(context);
  // Like any file of another program, an .ags is never changed. Its changes go into a .scheme beside it.
  const [target, text] = [file.name.replace(/\.ags$/i, '.scheme'), schemeText(change.scheme)];
  // Nothing is written that could not be read again.
  schemeIn(text, target);
  const isCopy = target !== file.name;
  const [ownName, shownName] = [posix.basename(file.name), posix.basename(target)];
  if (isCopy && database.stamp(target) !== null)
    throw new UserError(
      `${ownName} is never changed, and ${shownName} exists already: work on that, or CONVERT ${ownName} to another name`,
    );
  if (database.stamp(file.name) !== file.stamp)
    throw new UserError(`${ownName} was changed by someone else meanwhile: try again`);
  const done = `${change.done} in ${shownName}`;
  await database.together(done, (inner) => inner.writeFile(target, text, { force: !isCopy }));
  database.alsoOnUndo(() => {
    context.workspace.redoSteps.add(redoStepFor(file, change, done));
    return [];
  });
  logChange(context, 'save', done, [target]);
  const saved = loadScheme(context, target);
  const [boxes, selected] = [
    boxesShowing(context, file.name),
    change.selected && counterpartOf(change.selected, change.scheme, saved.scheme),
  ];
  const gates = gatesPredictedBy(context, file.name);
  if (boxes.length + gates.length > 0)
    changeWithLastStep(context, () => {
      for (const box of boxes) showVersion(context, box, saved, selected);
      for (const gate of gates) predictFrom(context, gate, saved);
    });
  const unplaced = (warning: string): string => warning.replace(/^.*? line \d+: | (first )?on line \d+$/g, '');
  const known = new Set(file.warnings.map(unplaced));
  for (const warning of saved.warnings.map(unplaced)) if (!known.has(warning)) context.notices?.add(`${warning}.`);
  const remark = isCopy ? `, which is a new copy of ${ownName}` : '';
  return message(done + remark, { file: database.fullName(target), ...change.fields });
}

/** Writes a new file after the usual question, as RadWare's if its name ends in .ags. `remark` ends the message. */
export function writeScheme(
  context: LoginContext,
  file: string,
  scheme: Scheme,
  remark = '',
  fields = {},
): Promise<Outcome> {
  const [format, content, lost] = isAgsName(file)
    ? [SCHEME_FORMATS.ags, agsText(scheme), lostInAgs(scheme)]
    : [SCHEME_FORMATS.own, schemeText(scheme), []];
  schemeIn(content, file);
  const holds = `${counted(scheme.levels.length, 'level')} and ${counted(scheme.transitions.length, 'transition')}`;
  const unheld = lost.length > 0 ? `, which could not hold the ${listed(lost, 'or')}` : '';
  const done = `Wrote ${holds} to ${file}${unheld}${remark}`;
  return writeOut(context, { file, content, done, fields: { names: [file], format, lost, ...fields } });
}
