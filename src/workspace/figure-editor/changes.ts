// How a change reaches the open figure: checked, as a step for UNDO, and shown.
import { posix } from 'node:path';
import { describeError, UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { grown, overlaps } from '../../figures/drawing.js';
import { blankFigure, type Figure, rounded } from '../../figures/figure/figure.js';
import { type Laid, laidNamed, layOut, warningsOf, withSchemesDrawn } from '../../figures/figure/layout.js';
import { rectOver } from '../../figures/figure/places.js';
import { incremented } from '../../spectra/database/names.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import { databaseOf } from '../database/open.js';
import type { LoginContext } from '../workspace.js';
import { documentOf, previewIn } from './current.js';
import { writeFigure } from './file.js';
import { bytesHeldBy, checked } from './objects.js';
import { EXTENSION, SETTINGS, spelt } from './settings.js';
import { type Document, nameOf, type Preview } from './state.js';

export const documentFor = (figure: Figure, file?: Document['file']): Document => ({
  figure,
  saved: figure,
  selection: [],
  file,
});

const tenths = (mm: number): number => Math.round(10 * mm) / 10 + 0;

function statusOf(selected: readonly Laid[], { objects }: Figure): string {
  const [first] = selected;
  if (!first)
    return objects.length === 0
      ? 'Empty: v pastes the current box, DRAW adds anything, and Esc goes back'
      : 'Nothing is selected: Tab or a click selects';
  const { left, bottom, width, height } = rectOver(selected.map(({ bounds }) => bounds));
  const where = `${tenths(left)},${tenths(bottom)} size ${tenths(width)}x${tenths(height)} mm`;
  if (selected.length > 1)
    return `${counted(selected.length, 'object')} at ${where}: ${selected.map(({ object }) => object.name).join(', ')}`;
  const { kind, name, settings, source } = first.object;
  const places = (['at', 'to'] as const).flatMap((end) =>
    settings[end] ? `${end} ${spelt(SETTINGS, settings, end)}` : [],
  );
  const size = settings.size ? [`size ${settings.size.x}x${settings.size.y}`] : [];
  const placed = [...places, ...size, settings.in === undefined ? 'mm' : `in ${settings.in}`].join(' ');
  const what = source?.label ?? settings.text;
  return `${name}: ${kind.toLowerCase()} ${placed}${what === undefined ? '' : `: ${what}`}`;
}

function previewOf(document: Document, context: LoginContext): Preview {
  const { figure, selection, saved } = document;
  const editor = context.workspace.figureEditor;
  const selected = selection.map((name) => laidNamed(figure, name));
  const { zoom } = editor;
  // The selection is never left out of sight.
  if (zoom && selected.length > 0 && !selected.some(({ extent }) => overlaps(grown(extent, 0.1), zoom)))
    editor.zoom = undefined;
  const page = { left: 0, bottom: 0, width: figure.page.width, height: figure.page.height };
  const objects = layOut(figure).map(({ object: { name, kind }, marks, bounds, handles }) => {
    return { name, kind, marks, bounds, handles, selected: selection.includes(name) };
  });
  const [warning = null] = warningsOf(figure);
  const status = statusOf(selected, figure);
  return {
    name: nameOf(document),
    unsaved: figure !== saved,
    page,
    window: editor.zoom ?? page,
    stepMm: editor.stepMm,
    objects,
    status,
    warning,
  };
}

/** Brings the editor into view. It speaks for itself on a screen, so the fields are for scripts. */
export function showEditor(context: LoginContext, remark = ''): Outcome {
  const { workspace } = context;
  const document = documentOf(context);
  const { figure, selection } = document;
  const preview = previewOf(document, context);
  workspace.tab = 'SPECTRA';
  workspace.shown.set('SPECTRA', { view: 'figure', result: preview });
  const objects = preview.objects.map(({ name, kind, bounds: { left, bottom, width, height } }) => {
    return { name, kind: kind.toLowerCase(), at: [left, bottom].map(rounded), size: [width, height].map(rounded) };
  });
  const fields = {
    page: [figure.page.width, figure.page.height],
    objects,
    selected: selection,
    warnings: warningsOf(figure),
  };
  const said = selection.length > 0 ? preview.status : `${preview.name}: ${counted(objects.length, 'object')}`;
  return message(remark || workspace.hasScreen ? remark : said, fields);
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

/** Nudges of the same objects, one after another, are one step. */
export function adopt(document: Document | undefined, label: string, context: LoginContext, isNudge = false): void {
  const editor = context.workspace.figureEditor;
  const { steps } = context.workspace.database.memory;
  const { document: before, nudge } = editor;
  const joins = isNudge && nudge?.label === label && nudge.order === steps.all.at(-1)?.order;
  const gone = before?.figure.objects.filter(
    ({ source }) => !document?.figure.objects.some((each) => each.source === source),
  );
  const undo = (): string[] => {
    put(before, context);
    if (before && !previewIn(context.workspace)) showEditor(context);
    return [];
  };
  if (!joins) steps.add(label, undo, { bytes: bytesHeldBy(gone ?? []) });
  editor.nudge = isNudge ? { label, order: steps.all.at(-1)?.order } : undefined;
  guard(context);
  put(document, context);
}

export interface Edit {
  figure: Figure;
  selection?: readonly string[];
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
  const { figure: changed, selection = document.selection, label, isNudge, remark } = await work(document);
  const figure = await withSchemesDrawn(checked(changed), context);
  if (editor.document?.figure !== before?.figure) throw new UserError('The figure was changed meanwhile: try again');
  adopt({ ...(editor.document ?? document), figure, selection }, label, context, isNudge);
  return showEditor(context, remark);
}

/** The open figure's file, as it would be typed in the current directory. */
export function typedName(path: string, context: LoginContext): string {
  const relative = posix.relative(context.files.resolve(context.workspace.database.directory), path);
  return databaseOf(context).liveName(relative) === undefined && !relative.startsWith('..') ? relative : path;
}
