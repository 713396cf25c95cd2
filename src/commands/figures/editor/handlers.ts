// What the editor's commands do. It is loaded when the first of them runs.
import { wrapIndex } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { grown } from '../../../figures/drawing.js';
import { crop as cropped } from '../../../figures/figure/edits.js';
import { blankFigure, type Figure, type Page, type Settings } from '../../../figures/figure/figure.js';
import { boundsOver, drawingOf, warningsOf } from '../../../figures/figure/layout.js';
import { inTurns } from '../../../spectra/turns.js';
import { message, type Outcome, withForm } from '../../../syntax/outcome.js';
import { targetsOf } from '../../../workspace/boxes/changes.js';
import { databaseOf } from '../../../workspace/database/open.js';
import { some } from '../../../workspace/database/saving.js';
import {
  adopt,
  documentFor,
  type Edit,
  edit,
  put,
  showEditor,
  typedName,
} from '../../../workspace/figure-editor/changes.js';
import { documentOf } from '../../../workspace/figure-editor/current.js';
import { linesOf, readFigure, writeFigure } from '../../../workspace/figure-editor/file.js';
import { formFor } from '../../../workspace/figure-editor/form.js';
import { withObject } from '../../../workspace/figure-editor/objects.js';
import { EXTENSION, SETTINGS_OF } from '../../../workspace/figure-editor/settings.js';
import { pasted } from '../../../workspace/figure-editor/sources.js';
import { type Document, nameOf } from '../../../workspace/figure-editor/state.js';
import type { Drawn } from '../../../workspace/figure-editor/syntax.js';
import type { Context } from '../../core/context.js';
import { type Destination, inFormat, send } from '../destination.js';
import { select } from './selection.js';

export * from './points.js';
export * from './selection.js';

const STEPS_MM = [1, 5, 0.2];
const ZOOM_MARGIN_MM = 6;

export function begin(page: Partial<Page>, context: Context): Outcome {
  context.workspace.figureEditor.zoom = undefined;
  adopt(documentFor(blankFigure(page)), 'Began a figure', context);
  return showEditor(context);
}

export function show(context: Context): Outcome {
  return context.workspace.figureEditor.document ? showEditor(context) : begin({}, context);
}

export async function open(name: string, context: Context): Promise<Outcome> {
  const database = databaseOf(context);
  const [before, file] = [
    context.workspace.figureEditor.document?.figure,
    { path: database.resolve(name), stamp: database.stamp(name) },
  ];
  const figure = await readFigure(name, context);
  if (context.workspace.figureEditor.document?.figure !== before)
    throw new UserError('The open figure was changed meanwhile: try again');
  context.workspace.figureEditor.zoom = undefined;
  adopt(documentFor(figure, file), `Opened ${name}`, context);
  return showEditor(context);
}

export function close(context: Context): Outcome {
  const name = nameOf(documentOf(context)).replace('The', 'the');
  adopt(undefined, `Closed ${name}`, context);
  return message(`Closed ${name}`);
}

/** Does something once an outcome has no more questions to put. */
function whenDone(outcome: Outcome, then: () => void): Outcome {
  const { followUp } = outcome;
  if (followUp) return { ...outcome, followUp: { ...followUp, run: async () => whenDone(await followUp.run(), then) } };
  then();
  return outcome;
}

export async function save(given: string | undefined, context: Context): Promise<Outcome> {
  const { figure, file } = documentOf(context);
  const database = databaseOf(context);
  const name = given ?? typedName(file?.path ?? '', context);
  const path = database.resolve(name);
  const isOwn = path === file?.path;
  const stamp = database.stamp(name);
  const write = async (): Promise<Outcome> =>
    whenDone(await writeFigure(figure, name, context, isOwn), () => {
      const change = (part: Pick<Document, 'saved' | 'file'>): string[] => {
        const { document } = context.workspace.figureEditor;
        if (document) put({ ...document, ...part }, context);
        return [];
      };
      const { saved } = documentOf(context);
      change({ saved: figure, file: { path, stamp: database.stamp(name) } });
      database.alsoOnUndo(() => change({ saved, file }));
    });
  if (!isOwn || stamp === null || stamp === file.stamp) return write();
  return { ...message(''), followUp: { question: `${name} has changed since you read it. Overwrite?`, run: write } };
}

export function plot(out: Destination | undefined, format: string | undefined, context: Context): Promise<Outcome> {
  const document = documentOf(context);
  const { figure, file } = document;
  if (!out && !file) throw new UserError('Say where it is to go, as in FIGURE PLOT out=fig1.pdf');
  const stem = file ? typedName(file.path, context).slice(0, -EXTENSION.length) : 'figure';
  const drawing = drawingOf(figure, stem.replace(/.*\//, ''));
  return send(
    drawing,
    inFormat(out, format, () => stem),
    context,
    { remarks: warningsOf(figure) },
  );
}

export function list(context: Context): Outcome {
  const { figure, file } = documentOf(context);
  const path = file?.path ?? context.files.resolve(`${context.workspace.database.directory}/figure${EXTENSION}`);
  return { view: 'text', result: { text: linesOf(figure, path).join('\n') } };
}

export function setPage(page: Partial<Page>, context: Context): Outcome | Promise<Outcome> {
  if (Object.keys(page).length === 0) return withForm(select(['NONE'], false, context), () => formFor(context));
  return edit(context, ({ figure }) => ({
    figure: { ...figure, page: { ...figure.page, ...page } },
    label: 'Changed the page',
  }));
}

export function crop(context: Context): Promise<Outcome> {
  return edit(context, ({ figure }) => ({ figure: cropped(figure), label: 'Cropped the page' }));
}

function added(figure: Figure, count: number): Edit {
  const selection = figure.objects.slice(-count).map(({ name }) => name);
  return { figure, selection, label: `Drew ${some(selection)}` };
}

export function draw(drawn: Drawn, context: Context): Promise<Outcome> {
  return edit(context, async ({ figure }) => added(await withObject(figure, drawn, context), 1));
}

/** With `in=`, the box becomes an inset. */
export function paste(
  box: number | 'ALL' | undefined,
  name: string | undefined,
  given: Settings,
  context: Context,
): Promise<Outcome> {
  const boxes = targetsOf(context, { box });
  if (boxes.length === 0) throw new UserError('No box is open: OPEN a file first');
  const kind = given.in === undefined ? 'PANEL' : 'INSET';
  const stray = Object.keys(given).find((each) => !SETTINGS_OF[kind].some((own) => own === each));
  if (stray) throw new UserError(`An inset has no ${stray}=`);
  const work = async ({ figure }: Document): Promise<Edit> => {
    let longer = figure;
    for (const each of boxes) {
      const { source, settings } = await inTurns(pasted(each), context);
      longer = await withObject(
        longer,
        { kind, name, names: [], source, settings: { ...settings, ...given } },
        context,
      );
    }
    return added(longer, boxes.length);
  };
  return edit(context, work, true);
}

/** In to the selection, or back out to the page. */
export function zoom(way: 'IN' | 'OUT' | undefined, context: Context): Outcome {
  const [editor, { figure, selection }] = [context.workspace.figureEditor, documentOf(context)];
  if (way === 'OUT' || (way === undefined && editor.zoom)) editor.zoom = undefined;
  else if (selection.length === 0) throw new UserError('Select what to zoom in on');
  else editor.zoom = grown(boundsOver(figure, selection, 'extent'), ZOOM_MARGIN_MM);
  return showEditor(context);
}

export function setStep(mm: number | undefined, context: Context): Outcome {
  const editor = context.workspace.figureEditor;
  editor.stepMm = mm ?? STEPS_MM[wrapIndex(STEPS_MM.indexOf(editor.stepMm), 1, STEPS_MM.length)] ?? 1;
  return showEditor(context);
}
