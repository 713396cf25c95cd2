import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { ownerOnConsole } from '../../../src/access/caller.js';
import { confinedFiles } from '../../../src/access/files.js';
import { externalCommands } from '../../../src/commands/database/external.js';
import { COMMANDS } from '../../../src/commands/table.js';
import { UNWATCHED } from '../../../src/common/task.js';
import { splitWords } from '../../../src/common/command-words.js';
import { finish } from '../../../src/spectra/turns.js';
import { databaseOf } from '../../../src/workspace/database/open.js';
import { Workspace } from '../../../src/workspace/workspace.js';
import { ITEMS_BY_TYPE } from '../../support/items.js';
import { scratch } from '../../support/scratch.js';

export const scaler = (value) => ({ type: 'scaler', title: null, comments: [], value });

/** A login that is confined to a scratch directory. */
export function site(files = {}) {
  const directory = scratch(files);
  const context = {
    ...UNWATCHED,
    caller: ownerOnConsole('console'),
    files: confinedFiles(directory),
    workspace: new Workspace(false),
    builtIn: COMMANDS,
  };
  return {
    database: databaseOf(context),
    path: (name) => join(directory, name),
    async run(line, confirmed = false) {
      const [name, ...words] = splitWords(line);
      const command = externalCommands.find((each) => each.name === name.text);
      const { result, followUp } = await command.bind(words, context).run();
      if (followUp && !confirmed) throw new Error(`${followUp.question} Not done`);
      return followUp ? (await followUp.run()).result : result;
    },
  };
}

/** Items of every type under awkward names, and empty directories. */
export async function hierarchy(database, top) {
  const deep = Array(4).fill('d'.repeat(70)).join('/');
  const names = [
    'ge1',
    '.hidden',
    'two words/γ-ray',
    `${'p'.repeat(90)}/${'q'.repeat(60)}`,
    `${deep}/${'n'.repeat(150)}`,
  ];
  for (const items of Object.values(ITEMS_BY_TYPE))
    for (const [index, item] of fc.sample(items, { seed: 7, numRuns: names.length }).entries())
      await database.write(`${top}/${names[index]}`, item);
  for (const empty of ['empty', 'vide-é', `${deep}/empty`, 'e'.repeat(120)])
    await database.makeDirectory(`${top}/${empty}`);
}

/** Each item under a directory by its name there, with null for a directory. */
export async function itemsUnder(database, top) {
  const items = {};
  for (const { name, kind } of finish(database.walk(top, true)))
    items[name.slice(top.length + 1)] = kind === 'directory' ? null : await database.read(name);
  return items;
}

/** Each file's bytes by its name, with null for a directory. */
export function treeOf(directory) {
  const contentOf = (path) => (statSync(path).isDirectory() ? null : readFileSync(path, 'latin1'));
  const names = readdirSync(directory, { recursive: true });
  return Object.fromEntries(names.map((name) => [name, contentOf(join(directory, name))]));
}
