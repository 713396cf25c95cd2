import type { Abilities } from '../../src/access/abilities.js';
import { workingInfo } from '../../src/commands/autofill/reports.js';
import type { Context } from '../../src/commands/core/context.js';
import type { Point } from '../../src/common/geometry.js';
import { previewIn } from '../../src/workspace/figure-editor/current.js';
import { tutorialBanner } from '../help/banner.js';
import { exceptionBanner } from '../log/banner.js';
import { drawCard } from '../panels/help-card.js';
import type { Mouse } from '../terminal/mouse.js';
import type { Pane, Picture } from '../terminal/surface.js';
import { type Line, plainText, spread, styled, type Viewport, wrap } from '../text/line.js';
import { type Style, styles } from '../text/style.js';
import { textWidth } from '../text/width.js';
import type { LineEditor } from '../widgets/line-editor.js';
import { type Drawing, isClick } from '../widgets/widget.js';
import type { Dialogs } from './dialogs.js';
import { displayLines, type Scroller, showsReport } from './display.js';
import { infoLine, rule } from './info.js';
import { commandAt, hintLines, menuLines } from './menu.js';
import type { Target } from './pointer.js';
import { promptLead } from './prompt.js';
import type { Question } from './question.js';
import type { Notice } from './runner.js';
import { statusLine } from './status.js';
import { showsDashboard, wallPanes } from './wall.js';

export interface ConsoleState {
  context: Context;
  abilities: Abilities;
  editor: LineEditor;
  scroller: Scroller;
  dialogs: Dialogs;
  notice: Notice | undefined;
  question: Question | undefined;
  keysPage: number;
  /** Runs the line that a click stands for. */
  click: (line: string) => void;
  mouseOnDisplay: (event: Mouse, viewport: Viewport) => void;
}

export interface Regions extends Picture {
  targets: Target[];
  display: Viewport;
  commandTop: number;
}

/** With a menu of two lines. */
const ROWS = { info: 2, command: 5, status: 1 };
const MAX_NOTICE_ROWS = 8;
const CONFIRM = ' Confirm (y/n) ';

/** INFO, DISPLAY, COMMAND and STATUS. On a terminal that is too small, DISPLAY gives way first and STATUS last. */
export function drawRegions(state: ConsoleState, viewport: Viewport): Regions {
  const { context, abilities, dialogs, question } = state;
  const { width, height } = viewport;
  if (!question) dialogs.panel?.follow();
  const hasDialog = dialogs.frames.covers || (dialogs.selector ?? dialogs.panel ?? dialogs.card) !== undefined;
  if (showsDashboard(context.workspace) && !hasDialog) return drawWall(state, viewport);
  const menu = menuOf(state, viewport);

  // A long message borrows the line of keys if there is only one, and then the display is drawn smaller.
  const message = messageLines(state, width);
  const shownMenu = message.length > 1 && menu.length === 2 ? menu.slice(0, 1) : menu;
  const borrowed = shownMenu.length - 2 + (message.length - 1);
  const room = Math.max(1, height - ROWS.info - ROWS.command - ROWS.status - borrowed);
  // Banners stand below the display, so that they never move what the user is about to click on.
  const banners = [exceptionBanner, tutorialBanner].flatMap((draw) => draw(context, viewport)).slice(0, room >> 1);
  const displayHeight = room - banners.length;
  const displayRoom = { ...viewport, height: displayHeight };
  const display = withWindows(drawDisplay(state, displayRoom), state, displayRoom);
  const icons = dialogs.frames.withIcons(rule(viewport, abilities));
  const prompt = promptLine(state, viewport);
  const note = dialogs.selector || dialogs.frames.covers ? '' : displayNote(state, menu, width);
  const command = [rule(viewport, abilities, note), ...shownMenu, ...message, ...prompt.lines];
  const [commandTop, promptTop] = [height - ROWS.status - command.length, height - ROWS.status - 1];
  const info = infoLine(context, width, abilities.lowBandwidth, (tab) => state.click(`TAB ${tab}`));
  const onMenu = (event: Mouse): void => {
    const clicked = isClick(event) && !event.double && !question ? commandAt(shownMenu, event, context) : undefined;
    if (clicked) state.click(clicked.name);
  };
  return {
    display: displayRoom,
    commandTop,
    panes: [
      { top: 0, height: ROWS.info, lines: [info.line, icons.line] },
      ...display.panes,
      ...(banners.length > 0 ? [{ top: ROWS.info + displayHeight, height: banners.length, lines: banners }] : []),
      { top: commandTop, height: command.length, lines: command },
      { top: promptTop + 1, height: ROWS.status, lines: [statusLine(context.engine, workingInfo(context), width)] },
    ],
    cursor: display.cursor ?? { x: prompt.cursor?.x ?? 0, y: promptTop },
    targets: [
      info.tabs,
      ...(question ? [] : [{ left: 0, top: 1, width, height: 1, mouse: icons.mouse }, ...display.targets]),
      { left: 0, top: commandTop + 1, width, height: shownMenu.length, mouse: onMenu },
      { left: CONFIRM.length, top: promptTop, width, height: 1, mouse: (event) => question?.buttons.mouse(event) },
    ],
  };
}

/** The dashboard keeps only the prompt, any message and STATUS. */
function drawWall(state: ConsoleState, viewport: Viewport): Regions {
  const { context, abilities, editor, question, scroller } = state;
  const { width, height } = viewport;
  const {
    lines: [prompt = []],
    cursor,
  } = promptLine(state, viewport);
  const message = [...tutorialBanner(context, viewport), ...messageLines(state, width)].filter(
    (line) => plainText(line).trim() !== '',
  );
  const entry = question || editor.text !== '' ? prompt : spread(prompt, ['Esc back'], width - 1);
  const foot = [...message, entry, statusLine(context.engine, null, width)];
  // Nothing is left to scroll, so Space can begin a command.
  scroller.window([], height);
  return {
    display: { ...viewport, height: height - foot.length },
    commandTop: height - foot.length,
    panes: wallPanes(context, abilities, viewport, foot),
    cursor: { x: cursor?.x ?? 0, y: height - 2 },
    targets: [],
  };
}

/** The way out of a report, unless the list of keys gives it, and the way through a long one. */
function displayNote({ context, scroller }: ConsoleState, menu: readonly Line[], width: number): string {
  const needsExit = showsReport(context.workspace) && !menu.some((line) => /\bEsc\b/.test(plainText(line)));
  const notes = scroller.notes.map((note) => [needsExit ? 'Esc back' : '', note].filter(Boolean).join('   '));
  return [...notes, ...scroller.notes].find((note) => note.length + 4 <= width) ?? '';
}

function menuOf(
  { context, dialogs: { selector, panel, frames }, keysPage }: ConsoleState,
  { width, height }: Viewport,
): Line[] {
  const paging = { rows: Math.max(2, Math.floor(height / 12)), page: keysPage };
  // The tab's own keys do nothing under a frame.
  const frameHints = selector ? undefined : frames.hints;
  if (frameHints) return [...menuLines(context, width).slice(0, 1), ...hintLines(frameHints, width, paging)];
  const [first = [], ...keys] = selector
    ? hintLines([...selector.hints, 'F1-F4 tab'], width, { ...paging, rows: paging.rows + 1 })
    : menuLines(context, width, panel?.hints, paging);
  // A click in the figure editor changes its keys, and the page must not be redrawn at another size in the middle of a drag.
  const rows = Math.max(keys.length, !selector && previewIn(context.workspace) ? paging.rows : 1);
  return [first, ...Array.from({ length: rows }, (_, row) => keys[row] ?? [])];
}

interface Display {
  panes: Pane[];
  targets: Target[];
  cursor?: Point;
}

/** Lays a script's frames and dialogs over the display, and the answer to `?` over those. */
function withWindows(under: Display, { dialogs, question, editor }: ConsoleState, viewport: Viewport): Display {
  const { frames, card, selector } = dialogs;
  const hasKeys = !question && !card && editor.text === '';
  const windows = [
    ...(selector ? [] : frames.windows(viewport, hasKeys)),
    ...(card ? [{ ...drawCard(card, viewport), mouse: () => undefined }] : []),
  ].map((window) => ({ ...window, top: window.top + ROWS.info }));
  if (windows.length === 0) return under;
  const cursor = hasKeys && !frames.standsAside ? windows.at(-1)?.cursor : undefined;
  return {
    panes: [...under.panes, ...windows],
    targets: [...(frames.popup ? [] : under.targets), ...windows],
    cursor: cursor && { x: cursor.x, y: cursor.y + ROWS.info },
  };
}

/** The selector, or else the tab's display with any option panel to its right. */
function drawDisplay(state: ConsoleState, viewport: Viewport): Display {
  const { context, scroller, dialogs, question, editor } = state;
  const { height } = viewport;
  const dialog = dialogs.selector ?? dialogs.panel;
  const width = dialogs.selector ? 0 : viewport.width - (dialogs.panel?.widthWithin(viewport.width) ?? 0);
  const room = { ...viewport, width };
  const own = { left: 0, top: ROWS.info, width, height };
  const panes: Pane[] = dialogs.selector
    ? []
    : [
        {
          ...own,
          lines: scroller.window(displayLines(context, { ...room, width: width + scroller.left }), height, width),
        },
      ];
  const targets: Target[] = [{ ...own, mouse: (event) => state.mouseOnDisplay(event, room) }];
  if (!dialog) return { panes, targets };
  const beside = { ...own, left: width, width: viewport.width - width };
  const focused = !question && (dialog === dialogs.selector || editor.text === '');
  const { lines, cursor } = dialog.draw({ ...viewport, width: beside.width }, focused);
  return {
    panes: [...panes, { ...beside, lines }],
    targets: [...targets, { ...beside, mouse: (event) => dialog.mouse(event) }],
    cursor: focused && cursor ? { x: beside.left + cursor.x, y: beside.top + cursor.y } : undefined,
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
  const lines = question ? wrapped(question.text, styles.strong, width) : noticeLines(notice, width);
  return lines.slice(0, MAX_NOTICE_ROWS);
}

function promptLine({ context, editor, question, dialogs }: ConsoleState, viewport: Viewport): Drawing {
  if (question) {
    const { lines, cursor } = question.buttons.draw({ ...viewport, focused: true });
    return { lines: [[CONFIRM, ...(lines[0] ?? [])]], cursor: { x: CONFIRM.length + (cursor?.x ?? 0), y: 0 } };
  }
  const lead = ` ${promptLead(context)}`;
  const { text, cursor } = editor.window(viewport.width - textWidth(lead) - 1);
  return { lines: [[lead, dialogs.selector?.line ?? text]], cursor: { x: textWidth(lead) + cursor, y: 0 } };
}
