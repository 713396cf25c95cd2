// A figure's file: FIGURE NEW and then a DRAW for each object. Reading it makes a figure, and runs no command.
import { posix } from 'node:path';
import { MAX_LINE_LENGTH, quoteWord, splitWords, type Word } from '../../common/command-words.js';
import { UserError } from '../../common/errors.js';
import { readTextFile } from '../../common/text-file.js';
import { printable } from '../../common/words.js';
import type { Drawing } from '../../figures/drawing.js';
import { blankFigure, type Figure, type FigureObject, type Page } from '../../figures/figure/figure.js';
import { drawingOf, warningsOf, withSchemesDrawn } from '../../figures/figure/layout.js';
import { folderOf, namesLive } from '../../spectra/database/names.js';
import type { Outcome } from '../../syntax/outcome.js';
import { MistakeError } from '../../syntax/params.js';
import { databaseOf } from '../database/open.js';
import { changeItems } from '../database/saving.js';
import type { LoginContext } from '../workspace.js';
import { withObject } from './objects.js';
import { EXTENSION, PAGE_SETTINGS, SETTINGS, SETTINGS_OF, spelt } from './settings.js';
import { givenOf, NEW_PARAMS, readDrawn, readWords, VERSION } from './syntax.js';

const MAX_BYTES = 2 ** 20;
const FIRST_LINE = `FIGURE NEW version=${VERSION}`;

const stemOf = (name: string): string => posix.basename(name).slice(0, -EXTENSION.length);
const keptFolderOf = (name: string): string => `${stemOf(name)}.data/`;

/** A comment may hold an odd quote, so it is cut off before the line is split. */
function cut(line: string): [command: string, comment: string] {
  const start = [...line.matchAll(/"[^"]*"|(?<=^|\s)#/g)].find(([found]) => found === '#')?.index ?? line.length;
  return [line.slice(0, start), line.slice(start).trimEnd()];
}

function pageOf(words: readonly Word[], context: LoginContext): Figure {
  const lead = words
    .slice(0, 2)
    .map(({ text }) => text.toUpperCase())
    .join(' ');
  if (lead !== 'FIGURE NEW') throw new UserError(`A figure begins with ${FIRST_LINE}`);
  // A later version may have options that this one would stumble on first.
  readWords(
    lead,
    NEW_PARAMS,
    words.filter(({ text }) => /^version=/i.test(text)),
    context,
  );
  const { width, height, font, colour } = readWords(lead, NEW_PARAMS, words.slice(2), context);
  return blankFigure(givenOf<Page>({ width, height, font, colour }));
}

export async function readFigure(name: string, context: LoginContext): Promise<Figure> {
  const lines = readTextFile(databaseOf(context).resolve(name), MAX_BYTES, name).trimEnd().split('\n');
  const beside = (data: string): string => (posix.isAbsolute(data) || namesLive(data) ? data : folderOf(name) + data);
  let figure: Figure | undefined;
  const above: string[] = [];
  for (const [index, line] of lines.entries()) {
    const [command, comment] = cut(line);
    try {
      if (context.signal.aborted) throw new UserError('Stopped');
      const words = splitWords(command);
      if (words.length === 0) {
        above.push(line.trimEnd());
        continue;
      }
      const comments = { above: above.splice(0), beside: comment };
      if (!figure) figure = { ...pageOf(words, context), comments };
      else if (words[0]?.text.toUpperCase() !== 'DRAW')
        throw new UserError(`After its first line a figure holds only DRAW lines, and not "${words[0]?.text ?? ''}"`);
      else {
        const drawn = readDrawn(words.slice(1), context);
        const longer = await withObject(figure, { ...drawn, names: drawn.names.map(beside), comments }, context);
        figure = await withSchemesDrawn(longer, context);
        if (drawn.names.length > 0 || drawn.settings.points) await new Promise(setImmediate);
      }
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      const reason = error instanceof MistakeError ? error.reason : error.message;
      throw new UserError(printable(`${name}, line ${index + 1}: ${reason}`));
    }
  }
  if (!figure) throw new UserError(`${name} holds no figure: one begins with ${FIRST_LINE}`);
  return { ...figure, tail: above };
}

export async function drawingOfFigureFile(
  name: string,
  context: LoginContext,
): Promise<{ drawing: Drawing; warnings: string[] }> {
  const figure = await readFigure(name, context);
  return { drawing: drawingOf(figure, stemOf(name)), warnings: warningsOf(figure) };
}

const quoted = (text: string): string => `"${text.replaceAll('"', '""')}"`;
const options = (pairs: readonly (readonly [string, string])[]): string[] =>
  pairs.flatMap(([name, value]) => (value === '' ? [] : `${name}=${quoteWord(value)}`));

function dataWords({ kind, source, settings }: FigureObject, { objects }: Figure, path: string): string[] {
  if (kind === 'TEXT') return [quoted(settings.text ?? '')];
  const isHosts = objects.some((each) => each.name === settings.in && each.source === source);
  if (!source || isHosts) return [];
  const [kept] = source.kept;
  const names = kept
    ? [keptFolderOf(path) + kept.name]
    : source.paths.map((each) => posix.relative(posix.dirname(path), each));
  return names.map((name) => quoteWord(namesLive(name) || name.startsWith('#') ? `./${name}` : name));
}

/** The lines of the file that has this absolute path. */
export function linesOf(figure: Figure, path: string): string[] {
  const { page, objects, comments, tail } = figure;
  const pageWords = options(
    (['width', 'height', 'font', 'colour'] as const).map((name) => [name, spelt(PAGE_SETTINGS, page, name)]),
  );
  const commands = objects.map((object) => {
    const { kind, name, settings } = object;
    const names = SETTINGS_OF[kind].filter((each) => each !== 'text');
    const words = options([['name', name], ...names.map((each) => [each, spelt(SETTINGS, settings, each)] as const)]);
    return { ...object.comments, line: ['DRAW', kind, ...dataWords(object, figure, path), ...words].join(' ') };
  });
  const all = [{ ...comments, line: [FIRST_LINE, ...pageWords].join(' ') }, ...commands];
  if (all.some(({ line }) => line.length > MAX_LINE_LENGTH))
    throw new UserError(`A line would be over ${MAX_LINE_LENGTH} characters long`);
  return [...all.flatMap(({ above, line, beside }) => [...above, beside ? `${line}  ${beside}` : line]), ...tail];
}

/** The figure and the data that it keeps are written together or not at all. */
export function writeFigure(figure: Figure, name: string, context: LoginContext, isOwnFile: boolean): Promise<Outcome> {
  const database = databaseOf(context);
  const content = `${linesOf(figure, database.resolve(name)).join('\n')}\n`;
  const folder = folderOf(name) + keptFolderOf(name);
  const kept = new Map(
    figure.objects.flatMap(({ source }) => source?.kept ?? []).map((each) => [folder + each.name, each.content]),
  );
  return changeItems(context, {
    done: `Saved ${name}${kept.size > 0 ? `, with its data in ${folder}` : ''}`,
    fields: { names: [name, ...kept.keys()] },
    targets: isOwnFile ? [] : [name],
    async work(inner, allowed) {
      for (const [file, data] of kept) {
        if (!inner.kindAt(file))
          await (typeof data === 'string' ? inner.writeFile(file, data) : inner.write(file, data));
      }
      await inner.writeFile(name, content, isOwnFile ? { force: true } : allowed);
    },
  });
}
