import { posix } from 'node:path';
import { printable } from '../../common/words.js';
import { spell, stemOf } from '../../spectra/database/names.js';
import { matchAll } from '../../spectra/database/sets.js';
import { asSpectrum } from '../../spectra/edits.js';
import type { Kind } from '../../spectra/item-types.js';
import { defineCommand } from '../command.js';
import { databaseOf, itemPattern } from '../database/context.js';
import { rest } from '../params.js';
import { Box } from './box.js';
import { showBoxes } from './current.js';

const SHOWN: readonly Kind[] = ['spectrum1d'];

export const open = defineCommand({
  spelling: 'OPen',
  menus: ['SPECTRA'],
  summary: 'Show spectra, each in a box of its own',
  needs: 'screen',
  params: { patterns: rest(itemPattern('file', SHOWN)) },
  async run({ patterns }, context) {
    const { boxes } = context.workspace;
    const database = databaseOf(context);
    const entries = patterns.flatMap((pattern) => matchAll(database, [pattern], SHOWN));
    boxes.checkRoomFor(entries.length);
    const opened: Box[] = [];
    for (const { name } of entries) {
      const { items } = await database.open(name, SHOWN);
      const { file, pick, partition } = database.selectionIn(name);
      boxes.checkRoomFor(opened.length + items.length);
      items.forEach((item, index) => {
        const label = spell({
          file: stemOf(posix.basename(file)),
          pick: items.length > 1 ? index + 1 : pick,
          partition,
        });
        opened.push(new Box(printable(label), asSpectrum(item)));
      });
    }
    boxes.add(opened);
    return showBoxes(context);
  },
});
