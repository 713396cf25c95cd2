// How a change reaches the open figure: checked, as a step for UNDO and REDO, and shown.
import { posix } from 'node:path';
import { describeError, UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { blankFigure, type Figure } from '../../figures/figure/figure.js';
import { withSchemesDrawn } from '../../figures/figure/layout.js';
import { incremented } from '../../spectra/database/names.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import { databaseOf } from '../database/open.js';
import type { LoginContext } from '../workspace.js';
import { documentOf, previewIn, questionAboutUnsaved } from './current.js';
import { writeFigure } from './file.js';
import { bytesHeldBy, checked } from './objects.js';
import { fieldsOf, previewOf } from './preview.js';
import { EXTENSION } from './settings.js';
import type { Document } from './state.js';

const REDO_SUBJECT = 'the open figure';

export const documentFor = (figure: Figure, file?: Document['file']): Document => ({
  figure,
  saved: figure,
  selection: [],
  file,
});

/** Brings the editor into view. It speaks for itself on a screen, so the fields are for scripts. */
export function showEditor(context: LoginContext, remark = ''): Outcome {
  const { workspace } = context;
  const document = documentOf(context);
  const { figure, selection } = document;
  const preview = previewOf(document, context);
  workspace.tab = 'SPECTRA';
  workspace.shown.set('SPECTRA', { view: 'figure', result: preview });
  const said = selection.length > 0 ? preview.status : `${preview.name}: ${counted(figure.objects.length, 'object')}`;
  return message(remark || workspace.hasScreen ? remark : said, fieldsOf(document));
}

/** Changes the document without changing what is in sight, unless that is the editor. */
export function put(document: Document | undefined, context: LoginContext): void {
  const { workspace } = context;
  context.workspace.figureEditor.document = document;
  if (workspace.shown.get('SPECTRA')?.view !== 'figure') return;
  if (document) workspace.shown.set('SPECTRA', { view: 'figure', result: previewOf(document, context) });
  else workspace.shown.delete('SPECTRA');
}

/** A line that drops, or a login that times out, can be asked nothing. What it had not saved gets a file of its own. */
async function rescue(context: LoginContext): Promise<void> {
  const { document } = context.workspace.figureEditor;
  if (!document || document.figure === document.saved) return;
  const database = databaseOf(context);
  let stem = `${document.file?.path.slice(0, -EXTENSION.length) ?? context.files.resolve('figure')}-unsaved`;
  while (database.kindAt(stem + EXTENSION)) stem = incremented(stem);
  await writeFigure(document.figure, stem + EXTENSION, context, false);
}

function guard(context: LoginContext): void {
  const { workspace, engine, caller } = context;
  const editor = context.workspace.figureEditor;
  if (editor.guarded || !workspace.hasScreen) return;
  editor.guarded = true;
  const lasting = { ...context, signal: new AbortController().signal };
  workspace.once('closed', () => {
    rescue(lasting).catch((error: unknown) =>
      engine?.logbook.add('refused', `An unsaved figure was lost: ${describeError(error)}`, caller),
    );
  });
}

/** Offers REDO the document that UNDO is about to take away. Of an edit it keeps only the edit, as a SAVE may come first. */
function offerRedo(before: Document | undefined, label: string, { workspace }: LoginContext): void {
  const after = workspace.figureEditor.document;
  const isEdit = before?.saved === after?.saved;
  workspace.redoSteps.add({
    subject: REDO_SUBJECT,
    label,
    question: isEdit ? undefined : questionAboutUnsaved,
    redo(context) {
      const { saved, file } = (isEdit ? workspace.figureEditor.document : after) ?? {};
      addStep(after && saved && { ...after, saved, file }, label, context, false);
      if (after) showEditor(context);
    },
  });
}

/** Nudges of the same objects, one after another, are one step. */
function addStep(document: Document | undefined, label: string, context: LoginContext, isNudge: boolean): void {
  const editor = context.workspace.figureEditor;
  const { steps } = context.workspace.database.memory;
  const { document: before, nudge } = editor;
  const joins = isNudge && nudge?.label === label && nudge.order === steps.all.at(-1)?.order;
  const gone = before?.figure.objects.filter(
    ({ source }) => !document?.figure.objects.some((each) => each.source === source),
  );
  const undo = (): string[] => {
    offerRedo(before, label, context);
    put(before, context);
    if (before && !previewIn(context.workspace)) showEditor(context);
    return [];
  };
  if (!joins) steps.add(label, undo, { bytes: bytesHeldBy(gone ?? []) });
  editor.nudge = isNudge ? { label, order: steps.all.at(-1)?.order } : undefined;
  guard(context);
  put(document, context);
}

/** Makes this the open document, as a step for UNDO. What was undone before it can no longer be redone. */
export function adopt(document: Document | undefined, label: string, context: LoginContext, isNudge = false): void {
  context.workspace.redoSteps.forget(REDO_SUBJECT);
  addStep(document, label, context, isNudge);
}

export interface Edit {
  figure: Figure;
  selection?: readonly string[];
  /** The point that is picked afterwards. */
  point?: number;
  /** For UNDO. */
  label: string;
  isNudge?: boolean;
  remark?: string;
}

/** Makes a change whole or not at all. `begins` lets it be the first of a new figure. */
export async function edit(
  context: LoginContext,
  work: (document: Document) => Edit | Promise<Edit>,
  begins = false,
): Promise<Outcome> {
  const editor = context.workspace.figureEditor;
  const before = editor.document;
  const document = !before && begins ? documentFor(blankFigure()) : documentOf(context);
  const { figure: changed, selection = document.selection, point, label, isNudge, remark } = await work(document);
  const figure = await withSchemesDrawn(checked(changed), context);
  if (editor.document?.figure !== before?.figure) throw new UserError('The figure was changed meanwhile: try again');
  adopt({ ...(editor.document ?? document), figure, selection, point }, label, context, isNudge);
  return showEditor(context, remark);
}

/** The open figure's file, as it would be typed in the current directory. */
export function typedName(path: string, context: LoginContext): string {
  const relative = posix.relative(context.files.resolve(context.workspace.database.directory), path);
  return databaseOf(context).liveName(relative) === undefined && !relative.startsWith('..') ? relative : path;
}
