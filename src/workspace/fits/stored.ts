// Between a login's lists of fits and the database.
import { posix } from 'node:path';
import { asJson, recordsIn } from '../../analysis/kept-fits/record-json.js';
import { areRivals, type FitRecord } from '../../analysis/kept-fits/record.js';
import { causeOf, isExpected, UserError } from '../../common/errors.js';
import { groupBy } from '../../common/collections.js';
import { namesLive } from '../../spectra/database/names.js';
import { partIn } from '../../spectra/database/stored-fits.js';
import type { Transfer } from '../../spectra/database/transfer.js';
import { databaseOf } from '../database/open.js';
import { logChange } from '../log/changes.js';
import type { LoginContext } from '../workspace.js';
import { FitList, NO_CHANGES } from './fit-list.js';

/** A full name in one spelling, whether it was typed from the root or from the starting directory. */
export const absoluteName = ({ files }: LoginContext, fullName: string): string =>
  namesLive(fullName) ? fullName : posix.resolve(files.resolve('.'), fullName);

/** The login's one list for a spectrum of the database, which outlasts any box. */
export function fitListFor(context: LoginContext, fullName: string): FitList {
  const [{ fitLists }, name] = [context.workspace.boxes, absoluteName(context, fullName)];
  const list = fitLists.find((each) => each.name === name) ?? new FitList(name);
  if (!fitLists.includes(list)) fitLists.push(list);
  readStoredFits(context, list);
  return list;
}

/** Fits that cannot be read do not keep anyone from the spectrum. */
export function readStoredFits(context: LoginContext, list: FitList): void {
  if (list.name === null) return;
  try {
    const database = databaseOf(context);
    const selection = database.selectionIn(list.name);
    const records = recordsIn(database.fitsOf(selection.file)[partIn(selection)] ?? [], posix.basename(list.name));
    // What is drawn is cached by the record.
    list.stored = records.map((record) => list.stored.find(({ id }) => id === record.id) ?? record);
    list.trouble = null;
  } catch (error) {
    if (!isExpected(error)) throw error;
    [list.stored, list.trouble] = [[], causeOf(error)];
    context.notices?.add(`${list.trouble}.`);
  }
}

/** For a command that would mislead, or destroy, if it took unreadable fits for none. */
export function checkedList(context: LoginContext, list: FitList): FitList {
  readStoredFits({ ...context, notices: undefined }, list);
  if (list.trouble !== null) throw new UserError(list.trouble);
  return list;
}

/** Undefined if the list can be stored. */
export function whyNotStorable({ name }: FitList, label: string): string | undefined {
  if (name !== null && !namesLive(name)) return undefined;
  return `${label} ${name === null ? 'exists only in its box' : 'is live'}, so it has no file to hold fits. Use SAVELAYOUT to keep them`;
}

/** What to store of a list: all its changes, or only some new fits. */
export interface Storing {
  list: FitList;
  label: string;
  only?: readonly FitRecord[];
  /** A fit that those replace, even if they share no line with it. */
  replaces?: FitRecord | undefined;
}

const without = (records: readonly FitRecord[], { only = [], replaces }: Storing): FitRecord[] =>
  records.filter((own) => own.id !== replaces?.id && !only.some((other) => areRivals(own, other)));

const toStore = (storing: Storing): FitRecord[] =>
  storing.only ? [...without(storing.list.stored, storing), ...storing.only] : storing.list.all;

/** All or nothing, as one step for UNDO. Boxes keep their hold on a file whose fits alone have changed. */
export async function storeFits(context: LoginContext, all: readonly Storing[], done: string): Promise<void> {
  const database = databaseOf(context);
  const writes = all.map((storing) => {
    const refusal = whyNotStorable(storing.list, storing.label);
    if (refusal !== undefined) throw new UserError(refusal);
    const selection = database.selectionIn(checkedList(context, storing.list).name ?? '');
    if (!database.kindAt(selection.file))
      throw new UserError(`${storing.label} has no file any more. Use SAVELAYOUT to keep its fits`);
    return { ...storing, file: selection.file, part: partIn(selection), records: toStore(storing) };
  });
  const files = [...groupBy(writes, ({ file }) => file)].map(([file, own]) => ({
    file,
    own,
    stamp: database.stamp(file),
  }));
  try {
    await database.together(done, async (inner) => {
      for (const { file, own } of files) {
        const before = JSON.stringify(inner.fitsOf(file));
        const lists = Object.fromEntries(own.map(({ part, records }) => [part, asJson(records)]));
        await inner.writeFits(file, { ...inner.fitsOf(file), ...lists });
        inner.beforeCommit(function* () {
          if (JSON.stringify(inner.fitsOf(file)) !== before)
            throw new UserError('Someone else stored fits meanwhile, so try again');
          yield;
        });
      }
    });
  } catch (error) {
    if (!isExpected(error)) throw error;
    throw new UserError(`${causeOf(error)}. No fits were stored, but SAVELAYOUT can keep those of a box elsewhere`);
  }
  const undoings = writes.map((write) => {
    const { list, records, only } = write;
    const { stored, changes } = list;
    const added = only ? without(changes.added, write) : [];
    const removed = changes.removed.filter((id) => records.some((each) => each.id === id));
    [list.stored, list.changes] = [records, added.length + removed.length > 0 ? { added, removed } : NO_CHANGES];
    return () => void Object.assign(list, { stored, changes });
  });
  for (const dataset of context.workspace.boxes.datasets) {
    const { source } = dataset;
    if (source.type !== 'stored') continue;
    const own = database.selectionIn(absoluteName(context, source.name)).file;
    if (!files.some(({ file, stamp }) => file === own && stamp === source.stamp)) continue;
    dataset.source = { ...source, stamp: database.stamp(own) };
    undoings.push(() => void (dataset.source = source));
  }
  database.alsoOnUndo(() => {
    for (const undo of undoings) undo();
    return [];
  });
  logChange(
    context,
    'save',
    done,
    files.map(({ file }) => file),
  );
}

/** Fits that are not stored yet follow their spectrum to its new name. */
export function followRenaming(context: LoginContext, plan: readonly Transfer[]): void {
  const database = databaseOf(context);
  const { fitLists } = context.workspace.boxes;
  const full = (name: string): string => absoluteName(context, database.fullName(name));
  const moves = plan.map(({ from, to }) => [full(from), full(to)] as const);
  const undoings = fitLists.flatMap((list) => {
    const name = list.name ?? '';
    const move = moves.find(([from]) => name.startsWith(from) && /^([/#[]|$)/.test(name.slice(from.length)));
    if (!move) return [];
    list.name = move[1] + name.slice(move[0].length);
    // The list of a spectrum that was overwritten has no file any more.
    const displaced = fitLists.find((other) => other !== list && other.name === list.name);
    if (displaced) displaced.name = null;
    return () => {
      if (displaced) displaced.name = list.name;
      list.name = name;
      return [];
    };
  });
  if (undoings.length > 0) database.alsoOnUndo(() => undoings.flatMap((undo) => undo()));
}
