import { isDiskFull, UserError } from '../../common/errors.js';
import { counted, listed } from '../../common/words.js';
import { TakenError } from '../../spectra/database/file-changer.js';
import type { Database, WriteOptions } from '../../spectra/database/index.js';
import { folderOf } from '../../spectra/database/names.js';
import { nameAfter } from '../../spectra/database/transfer.js';
import { withoutExtension } from '../../spectra/item-types.js';
import type { Item } from '../../spectra/items.js';
import { eachInTurn, mapInTurns } from '../../spectra/turns.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import { missing, MistakeError } from '../../syntax/params.js';
import { logChange } from '../log/changes.js';
import type { LoginContext } from '../workspace.js';
import { checkNewFolders } from './format-names.js';
import { newItemName } from './names.js';
import { databaseOf } from './open.js';

const MAX_TRIES_FOR_A_NAME = 100;

export interface FileBeside {
  name: string;
  content: () => string;
}

export interface Changes {
  /** What has been done once it is, for the message and for UNDO: `Deleted ge1.spec1`. */
  done: string;
  /** For scripts. */
  fields?: object;
  /** The exact names that will be written. Any that exists is asked about. */
  targets?: readonly string[];
  /** Those of the targets whose names egam made up. They never replace anything: see `withFreeNames`. */
  generated?: readonly string[];
  /** Those that will be deleted, for the logbook. */
  deleted?: readonly string[];
  /** For an act that is destructive in itself. */
  question?: string;
  /** `options` allows as much overwriting as the user has agreed to. */
  work: (database: Database, options: WriteOptions) => Promise<unknown>;
  /** A file that is brought up to date in the same step. It loses nothing, so nobody is asked about it. */
  beside?: FileBeside | undefined;
  /** Follows once the changes have been made. */
  after?: () => Promise<void>;
  /** What to offer if the disk has no room even for the record that UNDO needs. */
  ifDiskFull?: () => Outcome;
}

/** `a`, `a and b`, or `54 items (a ... z)`: short enough for a question. */
export function some(names: readonly string[]): string {
  if (names.length <= 2) return listed(names, 'and');
  return `${counted(names.length, 'item')} (${names[0] ?? ''} ... ${names.at(-1) ?? ''})`;
}

/** The way that every command changes the database: after asking, all or nothing, and as one step for UNDO. */
export async function changeItems(
  context: LoginContext,
  changes: Changes,
  overtaken = new Set<string>(),
): Promise<Outcome> {
  const database = databaseOf(context);
  const files = (changes.targets ?? []).map((name) => database.selectionIn(name).file);
  const stampAll = (): Promise<(string | null)[]> => mapInTurns(files, (file) => database.stamp(file));
  // Nobody is asked about a file that could not be changed anyway.
  await mapInTurns(files, (file) => database.liveName(file) ?? database.checkChange(file));
  const stamps = await stampAll();
  const taken = (changes.targets ?? []).filter((_, index) => stamps[index] !== null);
  const [lost] = taken.filter((name) => changes.generated?.includes(name));
  if (lost !== undefined) throw new TakenError(`${lost} exists already`);
  const isChanged = await mapInTurns(files, (file) => overtaken.has(file) || database.hasChanged(file));
  const changed = files.filter((_, index) => isChanged[index]);
  const run = async (): Promise<Outcome> => {
    const now = await stampAll();
    const meanwhile = files.filter((_, index) => now[index] !== stamps[index]);
    if (meanwhile.length > 0) return changeItems(context, changes, new Set(meanwhile));
    try {
      await database.together(changes.done, async (inner) => {
        await changes.work(inner, { force: taken.length > 0 });
        if (changes.beside) await inner.writeFile(changes.beside.name, changes.beside.content(), { force: true });
      });
    } catch (error) {
      if (changes.ifDiskFull && isDiskFull(error)) return changes.ifDiskFull();
      throw error;
    }
    await changes.after?.();
    logChange(context, changes.deleted ? 'delete' : 'save', changes.done, changes.deleted ?? changes.targets);
    return message(changes.done, changes.fields);
  };
  const usual = changes.question ?? (taken.length > 0 ? `Overwrite ${some(taken)}?` : undefined);
  const unlessOff = context.workspace.database.confirm ? usual : undefined;
  const question = changed.length > 0 ? `${some(changed)} changed since you read it. Overwrite?` : unlessOff;
  return question === undefined ? run() : { ...message(''), followUp: { question, run } };
}

/** Makes names up again whenever another command has taken one of them first. */
export async function withFreeNames(save: () => Promise<Outcome>): Promise<Outcome> {
  for (let tries = 1; ; tries++) {
    try {
      return await save();
    } catch (error) {
      if (!(error instanceof TakenError) || tries === MAX_TRIES_FOR_A_NAME) throw error;
    }
  }
}

/** Does something to each of many, with progress, until Ctrl-C. */
export async function eachOf<T>(
  context: LoginContext,
  all: readonly T[],
  work: (each: T) => Promise<unknown>,
): Promise<void> {
  for await (const each of eachInTurn(all, context)) await work(each);
}

/** A name for a new item that comes from `source`, by the login's policy. */
export function generatedName(context: LoginContext, source: string, reserved?: Set<string>): string {
  const { naming } = context.workspace.database;
  if (naming === 'ASK') throw new UserError('Give a name for the new item: NAMING is ASK, so egam does not choose one');
  return nameAfter(databaseOf(context), source, naming === 'PADDED' ? 2 : 1, reserved);
}

/**
 * Under NAMING ASK, leaves the line at the prompt for the user to finish with a name. It is for a command's `confirm`,
 * which sees the arguments before any work is done. A script cannot be asked, and `generatedName` then refuses it.
 */
export function askForName(context: LoginContext, given: string | undefined, suggest: () => string): undefined {
  const { workspace, terminal, scriptDepth } = context;
  if (given !== undefined || workspace.database.naming !== 'ASK' || !terminal || scriptDepth) return;
  const suggestion = suggest();
  const text = suggestion.endsWith('/') ? 'Give a directory for the new items' : 'Give a name for the new item';
  const cause = missing(newItemName(), context, false, { text: `${text}, and press Enter`, suggestion });
  throw new MistakeError(text, `... ${suggestion}`, cause);
}

export interface Saving {
  item: Item;
  /** As the user gave it. Without one, the naming policy makes one from `after`. */
  name?: string | undefined;
  after?: string;
}

/** The message is the verb and the names. Its fields are `names` and any that are given. */
export function saveItems(
  context: LoginContext,
  all: readonly Saving[],
  verb = 'Saved',
  fields = {},
  beside?: FileBeside,
): Promise<Outcome> {
  const database = databaseOf(context);
  for (const folder of new Set(all.map(({ name = '' }) => folderOf(name)))) checkNewFolders(database, folder);
  const save = async (): Promise<Outcome> => {
    const reserved = new Set(all.flatMap(({ name }) => (name === undefined ? [] : withoutExtension(name))));
    const writes = await mapInTurns(all, ({ item, name, after = item.type }) => ({
      item,
      target: database.targetOf(name ?? generatedName(context, after, reserved), item),
      isGenerated: name === undefined,
    }));
    const names = writes.map(({ target }) => target);
    const once = new Set(names);
    const twice = names.find((name) => !once.delete(name));
    if (twice !== undefined) throw new UserError(`More than one item would be named ${twice}`);
    return changeItems(context, {
      done: `${verb} ${some(names)}`,
      fields: { names, ...fields },
      targets: names,
      beside,
      generated: names.filter((_, index) => writes[index]?.isGenerated),
      work: (inner, options) =>
        eachOf(context, writes, ({ target, item, isGenerated }) =>
          inner.write(target, item, isGenerated ? {} : options),
        ),
    });
  };
  return all.some(({ name }) => name === undefined) ? withFreeNames(save) : save();
}

export function saveItem(context: LoginContext, saving: Saving, verb?: string, fields?: object): Promise<Outcome> {
  return saveItems(context, [saving], verb, fields);
}
