import type { PanelResults } from '../../src/commands/panels/index.js';
import { hanging, type Line, type View } from '../text/line.js';
import { table } from '../text/table.js';

function installedLines(panels: PanelResults['panelList']['panels'], width: number): Line[] {
  const rows = [{ name: 'panel', summary: 'what it is' }, ...panels];
  const nameWidth = Math.max(...rows.map(({ name }) => name.length));
  return rows.flatMap(({ name, summary }) => hanging([` ${name.padEnd(nameWidth)}  `], summary, width));
}

const panelList: View<PanelResults['panelList']> = ({ panels, frames }, { width }) => [
  ...installedLines(panels, width),
  [],
  ...(frames.length === 0
    ? []
    : table(
        [
          { title: 'frame' },
          { title: 'tab' },
          { title: 'state' },
          { title: 'script' },
          { title: 'title', elastic: true },
        ],
        frames.map(({ name, tab, open, script, title }) => [name, tab, open ? 'open' : 'closed', script ?? '-', title]),
        width,
      ).concat([[]])),
  ...hanging([' '], 'PANEL name starts one. COPYPANEL name file makes a copy for you to change.', width),
];

export const panelViews = { panelList };
