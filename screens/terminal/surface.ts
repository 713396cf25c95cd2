import { PassThrough, Writable } from 'node:stream';
import blessed, { type Widgets } from 'blessed';
import type { Abilities } from '../../src/access/abilities.js';
import type { Size } from '../../src/access/terminal.js';
import { at, clamp } from '../../src/common/collections.js';
import { type Line, styleOf, textOf } from '../text/line.js';
import { PLAIN, type Style, withoutColour } from '../text/style.js';
import type { Frame } from './frame.js';
import { glyphFor } from './glyphs.js';
import { type Point, showsOnSpace } from './sequences.js';

/** Some lines in a rectangle that reaches to the right edge, unless it has a width. Later panes cover earlier ones. */
export interface Pane {
  top: number;
  height: number;
  left?: number;
  width?: number;
  lines: readonly Line[];
}

export interface Picture {
  panes: readonly Pane[];
  cursor: Point;
}

type Cell = [style: Style, character: string];

/** The parts of a blessed screen that its published types leave out. */
interface Internals {
  lines: Cell[][];
  draw: () => void;
}

/**
 * One port's blessed screen, with a box for each pane. blessed lays the boxes out and keeps the cells, but its own
 * output goes nowhere: the Painter sends the cells in fewer bytes, and at the pace of the line.
 */
export class Surface {
  private readonly output = Object.assign(new Writable({ write: (_, __, done) => done() }), {
    columns: 0,
    rows: 0,
    isTTY: true,
  });
  private readonly screen: Widgets.Screen & Internals;
  private readonly boxes: Widgets.BoxElement[] = [];
  private panes: readonly Pane[] = [];

  constructor(
    private readonly abilities: Abilities,
    size: Size,
  ) {
    Object.assign(this.output, size);
    this.screen = openScreen(this.output);
    this.screen.draw = () => undefined;
  }

  render({ panes, cursor }: Picture, size: Size): Frame {
    const { screen, output } = this;
    this.panes = [];
    if (size.columns !== output.columns || size.rows !== output.rows) Object.assign(output, size).emit('resize');
    this.panes = panes;
    while (this.boxes.length < panes.length) this.addBox();
    panes.forEach(({ top, height, left = 0, width = size.columns - left }, index) => {
      Object.assign(at(this.boxes, index).position, { top, height, left, width });
    });
    for (const line of screen.lines) for (const cell of line) [cell[0], cell[1]] = [PLAIN, ' '];
    screen.render();
    // Some terminals scroll when their very last cell is written.
    screen.lines.at(-1)?.splice(-1, 1, [PLAIN, ' ']);
    return {
      rows: screen.lines.map((line) => ({
        text: line.map((cell) => cell[1]).join(''),
        styles: line.map((cell) => cell[0]),
      })),
      cursor: { x: clamp(cursor.x, 0, size.columns - 1), y: clamp(cursor.y, 0, size.rows - 1) },
    };
  }

  dispose(): void {
    this.screen.destroy();
  }

  private addBox(): void {
    const index = this.boxes.length;
    const box = blessed.box({ screen: this.screen, parent: this.screen });
    // Text goes straight into the cells, so blessed never gets to read it as tags or escapes.
    Object.assign(box, { render: () => this.fill(box, this.panes[index]) });
    this.boxes.push(box);
  }

  private fill(box: Widgets.BoxElement, pane: Pane | undefined): void {
    if (!pane) return;
    const { unicode, colour } = this.abilities;
    const [left, top] = [Number(box.aleft), Number(box.atop)];
    for (let y = 0; y < Number(box.height); y++) {
      const cells = this.screen.lines[top + y]?.slice(left, left + Number(box.width)) ?? [];
      let x = 0;
      for (const span of pane.lines[y] ?? []) {
        const text = textOf(span);
        const style = colour ? styleOf(span) : withoutColour(styleOf(span));
        const spaceStyle = showsOnSpace(style) ? style : PLAIN;
        for (let index = 0; index < text.length && x < cells.length; index++) {
          const cell = at(cells, x++);
          cell[1] = glyphFor(text.charAt(index), unicode);
          cell[0] = cell[1] === ' ' ? spaceStyle : style;
        }
      }
      for (const cell of cells.slice(x)) [cell[0], cell[1]] = [PLAIN, ' '];
    }
  }
}

const BLESSED_HANDLERS = ['_exceptionHandler', '_sigtermHandler', '_sigintHandler', '_sigquitHandler', '_exitHandler'];

/** blessed would add process handlers that exit on a signal before the valves are shut. It is told that it has. */
function withholdProcessHandlers(): void {
  const harmless = Object.fromEntries(BLESSED_HANDLERS.map((name) => [name, () => undefined]));
  Object.assign(blessed.screen, { _bound: true }, harmless);
}

function openScreen(output: Writable): Widgets.Screen & Internals {
  withholdProcessHandlers();
  // Under tmux, blessed would run a child process for each screen, to ask a version that is of no use here.
  const { TMUX } = process.env;
  delete process.env.TMUX;
  // blessed carries its own description of an xterm, so no name from a client ever reaches its file look-up.
  const options: object = { input: new PassThrough(), output, terminal: 'xterm', autoPadding: false };
  try {
    return blessed.screen(options) as Widgets.Screen & Internals;
  } finally {
    if (TMUX !== undefined) process.env.TMUX = TMUX;
  }
}
