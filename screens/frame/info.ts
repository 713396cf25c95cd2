import type { Abilities } from '../../src/access/abilities.js';
import type { Context } from '../../src/commands/core/context.js';
import { at } from '../../src/common/collections.js';
import type { Engine } from '../../src/engine/engine.js';
import { localTime } from '../../src/engine/status/autofill.js';
import { type Tab, TABS } from '../../src/syntax/command.js';
import { type Line, spread, type Viewport, widthOf } from '../text/line.js';
import { toMinute, toSecond, weekdayOf } from '../text/times.js';
import { TabSet } from '../widgets/tab-set.js';
import type { Target } from './pointer.js';

export function siteName({ autofill: { state, simulation } }: Engine): string {
  if (!simulation) return state.general.name;
  return `${state.general.name} SIMULATED${simulation.speed > 1 ? ` x${simulation.speed}` : ''}`;
}

export function clock(engine: Engine, lowBandwidth: boolean): string {
  const now = localTime(engine);
  return `${weekdayOf(now)} ${(lowBandwidth ? toMinute : toSecond)(now)}`;
}

/** The INFO region. A long name gives way to the tabs and the clock. */
export function infoLine(
  { engine, workspace }: Context,
  width: number,
  lowBandwidth: boolean,
  onTab: (tab: Tab) => void,
): { line: Line; tabs: Target } {
  const labels = TABS.map((tab) => (tab === workspace.tab ? workspace.menu : tab));
  const set = new TabSet({ labels, command: (index) => onTab(at(TABS, index)) });

  set.set(TABS.indexOf(workspace.tab));
  const [tabs = []] = set.draw({ focused: false }).lines;
  const name = ` ${engine ? siteName(engine) : 'egam'}`;
  const time = engine ? clock(engine, lowBandwidth) : '';
  const room = width - widthOf(tabs) - time.length - 4;
  const left = name.length > room ? spread([name], [], Math.max(0, room + 2)) : [name, '  '];
  return {
    line: spread([...left, ...tabs], [time], width - 1),
    tabs: { left: widthOf(left), top: 0, width: widthOf(tabs), height: 1, mouse: (event) => set.mouse(event) },
  };
}

/** A line across the screen, with a few words near its right end. */
export function rule({ width, unicode }: Viewport, { lowBandwidth, baud }: Abilities, note = ''): Line {
  // A box-drawing character costs three bytes.
  const dash = unicode && !lowBandwidth && baud === null ? '─' : '-';
  const tail = note === '' || note.length + 4 > width ? '' : ` ${note} ${dash}${dash}`;
  return [dash.repeat(width - tail.length), tail];
}
