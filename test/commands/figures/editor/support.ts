import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ownerOnConsole } from '../../../../src/access/caller.js';
import { confinedFiles } from '../../../../src/access/files.js';
import { execute } from '../../../../src/commands/core/dispatch.js';
import { UNWATCHED } from '../../../../src/common/task.js';
import { drawingOf } from '../../../../src/figures/figure/layout.js';
import { documentOf } from '../../../../src/workspace/figure-editor/current.js';
import { drawingOfFigureFile } from '../../../../src/workspace/figure-editor/file.js';
import { COMMANDS } from '../../../../src/commands/table.js';
import { Workspace } from '../../../../src/workspace/workspace.js';
import { sampleDirectory } from '../../spectra/samples.js';

/** A script's login, confined to a directory of samples. */
export async function editing({ directory, hasScreen = false } = {}) {
  directory ??= await sampleDirectory();
  const workspace = new Workspace(hasScreen);
  const context = {
    caller: ownerOnConsole('exec'),
    workspace,
    builtIn: COMMANDS,
    files: confinedFiles(directory),
    ...UNWATCHED,
  };
  const run = async (...lines) => {
    let result;
    for (const line of lines) ({ result } = await execute(line, context, true));
    return result;
  };
  const objects = async () => (await run('FIGURE')).objects;
  return {
    directory,
    context,
    run,
    unconfirmed: (line) => execute(line, context, false),
    names: async () => (await objects()).map(({ name }) => name),
    object: async (name) => (await objects()).find((each) => each.name === name),
    marks: () => drawingOf(documentOf(context).figure, '').pages[0],
    marksOf: async (name) => (await drawingOfFigureFile(name, context)).drawing.pages[0],
    read: (name) => readFileSync(join(directory, name), 'utf8'),
    write: (name, text) => writeFileSync(join(directory, name), text),
  };
}

export const textsOf = (marks) =>
  marks.filter(({ kind }) => kind === 'text').map(({ runs }) => runs.map(({ text }) => text).join(''));
