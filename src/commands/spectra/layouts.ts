import { readTextFile } from '../../common/text-file.js';
import { required } from '../../syntax/params.js';
import { changeAll } from '../../workspace/boxes/changes.js';
import { nameWithExtension } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import { changeItems } from '../../workspace/database/saving.js';
import { defineCommand } from '../core/command.js';
import { ON_A_BOX } from './box-command.js';

const EXTENSION = '.layout';

const layoutName = nameWithExtension(EXTENSION);

export const saveLayout = defineCommand({
  ...ON_A_BOX,
  unlisted: true,
  spelling: 'SAVELAYOUT',
  summary: 'Save the boxes with their regions, markers, windows and fits',
  params: { name: required(layoutName) },
  async run({ name }, context) {
    const content = (await import('../../workspace/boxes/layout-file.js')).layoutText(context.workspace.boxes);
    const saved = context.workspace.boxes.datasets.map(({ fits }) => [fits, fits.changes] as const);
    return changeItems(context, {
      done: `Saved ${name}`,
      fields: { names: [name] },
      targets: [name],
      work: (database, options) => database.writeFile(name, content, options),
      after() {
        for (const [list, changes] of saved) list.inLayout = changes;
        return Promise.resolve();
      },
    });
  },
});

export const openLayout = defineCommand({
  menus: ['SPECTRA'],
  unlisted: true,
  spelling: 'OPENLAYOUT',
  summary: 'Replace the open boxes with those of a saved layout',
  opensFiles: true,
  params: { name: required(layoutName) },
  async run({ name }, context) {
    const content = readTextFile(databaseOf(context).resolve(name), undefined, name);
    const layout = await (await import('../../workspace/boxes/layout-file.js')).readLayout(context, content, name);
    const { boxes } = context.workspace;
    return changeAll(context, `Opened ${name}`, () => {
      boxes.close(boxes.all);
      boxes.add(layout.boxes);
      boxes.select(layout.current);
      boxes.change(layout.settings);
      layout.resumeFits();
    });
  },
});
