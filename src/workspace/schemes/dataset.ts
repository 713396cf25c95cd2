// A scheme's file as the dataset of a box. Its item is the text, with what that means.
import { posix } from 'node:path';
import { printable } from '../../common/words.js';
import type { Scheme } from '../../nuclides/scheme/model.js';
import type { Item, Note } from '../../spectra/items.js';
import { Dataset } from '../boxes/dataset.js';
import { databaseOf } from '../database/open.js';
import type { LoginContext } from '../workspace.js';
import type { SchemeFile } from './file.js';

export interface SchemeNote extends Note {
  scheme: Scheme;
}

export const isSchemeNote = (item: Item): item is SchemeNote => 'scheme' in item;

export function schemeDataset(context: LoginContext, { name, text, stamp, scheme }: SchemeFile): Dataset<SchemeNote> {
  const item: SchemeNote = { type: 'note', title: null, comments: [], text, scheme };
  const source = { type: 'stored', name: databaseOf(context).fullName(name), stamp } as const;
  return new Dataset(printable(posix.basename(name)), item, source);
}
