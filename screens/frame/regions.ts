import type { Abilities } from '../../src/access/abilities.js';
import { workingInfo } from '../../src/commands/autofill/reports.js';
import type { Context } from '../../src/commands/context.js';
import { offeredCommands } from '../../src/commands/table.js';
import type { Picture } from '../terminal/surface.js';
import { type Line, styled, type Viewport, wrap } from '../text/line.js';
import { type Style, styles } from '../text/style.js';
import type { LineEditor } from '../widgets/line-editor.js';
import { displayLines, type Scroller } from './display.js';
import { infoLine, rule } from './info.js';
import { menuLines } from './menu.js';
import type { Notice } from './runner.js';
import { statusLine } from './status.js';

export interface ConsoleState {
  context: Context;
  abilities: Abilities;
  editor: LineEditor;
  scroller: Scroller;
  notice: Notice | undefined;
  question: string | undefined;
}

const ROWS = { info: 2, command: 5, status: 1 };
const LONGEST_NOTICE_ROWS = 8;

/** INFO, DISPLAY, COMMAND and STATUS. On a terminal that is too small, DISPLAY gives way first and STATUS last. */
export function drawRegions(state: ConsoleState, viewport: Viewport): Picture {
  const { context, abilities, scroller } = state;
  const { width, height } = viewport;
  const displayHeight = Math.max(1, height - ROWS.info - ROWS.command - ROWS.status);
  const display = scroller.window(displayLines(context, { ...viewport, height: displayHeight }), displayHeight);
  const thrifty = abilities.lowBandwidth || abilities.baud !== null;

  // A long message borrows the line of keys, and then the foot of the display.
  const [menu, keys] = menuLines(offeredCommands(context), width);
  const message = messageLines(state, width);
  const prompt = promptLine(state, width);
  const command = [
    rule(viewport, scroller.note, thrifty),
    menu,
    ...(message.length > 1 ? [] : [keys]),
    ...message,
    prompt.line,
  ];
  return {
    panes: [
      {
        top: 0,
        height: ROWS.info,
        lines: [infoLine(context, width, abilities.lowBandwidth), rule(viewport, '', thrifty)],
      },
      { top: ROWS.info, height: displayHeight, lines: display },
      { top: height - ROWS.status - command.length, height: command.length, lines: command },
      {
        top: height - ROWS.status,
        height: ROWS.status,
        lines: [statusLine(context.engine, workingInfo(context), width)],
      },
    ],
    cursor: { x: prompt.cursor, y: height - ROWS.status - 1 },
  };
}

function wrapped(text: string, style: Style, width: number): Line[] {
  return text.split('\n').flatMap((part) => wrap(part, width - 2).map((line): Line => [' ', styled(line, style)]));
}

export function noticeLines({ tone, text, syntax }: Notice, width: number): Line[] {
  const lines = wrapped(text, tone === 'error' ? styles.warning : styles.plain, width);
  return syntax === undefined ? lines : [...lines, ...wrapped(`Syntax: ${syntax}`, styles.plain, width)];
}

function messageLines({ notice = { tone: 'plain', text: '' }, question }: ConsoleState, width: number): Line[] {
  const lines = question === undefined ? noticeLines(notice, width) : wrapped(question, styles.strong, width);
  return lines.slice(0, LONGEST_NOTICE_ROWS);
}

function promptLine({ context, editor, question }: ConsoleState, width: number): { line: Line; cursor: number } {
  const lead = question === undefined ? ` ${context.caller.user}> ` : ' Confirm (y/n) ';
  const { text, cursor } = question === undefined ? editor.window(width - lead.length - 1) : { text: '', cursor: 0 };
  return { line: [lead, text], cursor: lead.length + cursor };
}
