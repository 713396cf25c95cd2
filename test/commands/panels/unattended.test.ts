import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ownerOnConsole } from '../../../src/access/caller.js';
import { confinedFiles } from '../../../src/access/files.js';
import { runner } from '../../../src/commands/scripts/runner.js';
import { sendToPrinter } from '../../../src/engine/printer.js';
import { runSource } from '../../../src/scripting/run.js';
import { COMMANDS } from '../../../src/commands/table.js';
import { Workspace } from '../../../src/workspace/workspace.js';
import { scratch } from '../../support/scratch.js';

function withNoScreen(changes = {}) {
  const root = scratch({ 'data/note.txt': 'inside', 'other.txt': 'outside' });
  const printed = [];
  const context = {
    caller: ownerOnConsole('test'),
    workspace: new Workspace(false),
    builtIn: COMMANDS,
    files: confinedFiles(join(root, 'data')),
    signal: new AbortController().signal,
    print: ({ result }) => void printed.push(result.text),
    ...changes,
  };
  return { root, context, printed, run: (text) => runSource({ name: 't.js', text }, [], context, runner) };
}

it('with no screen, dialogs print and give the safe answer, and frames are refused', async () => {
  const { run, printed } = withNoScreen();
  await run(`print(midasConfirmation('a'), midasError('', 'b'), midasDialog('', 'T', 'c', '', 1, 'x', 'y'))`);
  expect(printed).toEqual(['Confirm: a', 'Error: b', 'T: c', '0 1 1']);
  await expect(run('createFrame({ rows: [] })')).rejects.toThrow('t.js:1: Frames need a screen');
});

it('a yes that was given beforehand answers a confirmation', async () => {
  const { run, printed } = withNoScreen({ confirm: async () => true });
  await run(`print(midasConfirmation('a'))`);
  expect(printed.at(-1)).toBe('1');
});

it("midasShowFile keeps within the caller's files", async () => {
  const { run, printed } = withNoScreen();
  await expect(run(`midasShowFile('note.txt'); midasShowFile('../other.txt')`)).rejects.toThrow('outside the data');
  expect(printed).toEqual(['inside']);
});

it("a site's print command is given only so long", async () => {
  const { context, root } = withNoScreen();
  const print = { command: [process.execPath, '-e', 'setTimeout(() => {}, 20000)'], timeout_s: 1 };
  const printing = sendToPrinter(
    'text',
    { ...context, engine: { site: { print, directory: root } } },
    context.workspace.ownSite,
  );
  await expect(printing).rejects.toThrow('did not finish in 1 s');
});
