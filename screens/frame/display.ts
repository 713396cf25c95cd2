import { overviewReport } from '../../src/commands/autofill/reports.js';
import { noteFailedDisplay } from '../../src/commands/core/after-command.js';
import type { Context } from '../../src/commands/core/context.js';
import { clamp } from '../../src/common/collections.js';
import { describeError } from '../../src/common/errors.js';
import { NO_ENGINE } from '../../src/engine/call-context.js';
import type { Outcome, Report } from '../../src/syntax/outcome.js';
import { previewIn } from '../../src/workspace/figure-editor/current.js';
import { homeReport } from '../../src/workspace/log/reports.js';
import type { Workspace } from '../../src/workspace/workspace.js';
import { drawBoxes } from '../boxes/index.js';
import { drawSpyHome, liveHint } from '../spy/home.js';
import { clip, fromColumn, hanging, isClipped, type Line, plainText, type Viewport } from '../text/line.js';
import { type Lines, withinWidth } from '../text/lines.js';
import { textWidth } from '../text/width.js';
import { drawLongReport } from '../views.js';

/** Enough for the channels of a 16k spectrum. */
const MAX_LINES_AT_ONCE = 17_000;
const WALKED_VIEWS = ['overview', 'manifold', 'detector', 'trend'];

/** Whether the arrows move the working values or the marker, and so do not scroll. */
export function isWalked({ shown, tab }: Workspace): boolean {
  const report = shown.get(tab);
  return report ? WALKED_VIEWS.includes(report.view) : tab === 'AUTOFILL' || tab === 'SPECTRA';
}

/** Whether a report hides the tab's home display, until Esc puts it away. */
export const showsReport = (workspace: Workspace): boolean =>
  workspace.shown.has(workspace.tab) && !isWalked(workspace);

const drawWithin = (report: Report, viewport: Viewport): Lines =>
  withinWidth(drawLongReport(report, viewport), viewport.width);

const drawn = new WeakMap<Outcome, { room: string; lines: Lines }>();

/** A view is a pure function, so a report that does not change is laid out again only when its room does. */
function drawOnce(report: Outcome, viewport: Viewport): Lines {
  const room = JSON.stringify(viewport);
  const known = drawn.get(report);
  if (known?.room === room) return known.lines;
  const lines = drawWithin(report, viewport);
  drawn.set(report, { room, lines });
  return lines;
}

/** The whole display, for paper or a file, which takes all of it at once. */
export function wholeDisplay(context: Context, viewport: Viewport): Line[] {
  const lines = displayLines(context, viewport);
  const more = lines.length - MAX_LINES_AT_ONCE;
  const note = ` (${more} more lines are left out: "egam exec" prints them all)`;
  return [...lines.slice(0, MAX_LINES_AT_ONCE), ...(more > 0 ? [[note]] : [])];
}

/** What the current tab shows: its last report, or else its home display. */
export function displayLines(context: Context, viewport: Viewport): Lines {
  const { workspace, engine } = context;
  const note = (text: string): Line[] => [[], ...hanging([' '], text, viewport.width)];
  const shown = workspace.shown.get(workspace.tab);
  try {
    if (shown) return shown.refresh ? drawWithin(shown.refresh(), viewport) : drawOnce(shown, viewport);
    if (workspace.tab === 'SPECTRA') return [...drawBoxes(workspace.boxes, viewport), ...liveHint(context, viewport)];
    if (workspace.tab === 'SPY') return drawSpyHome(context, viewport);
    if (workspace.tab === 'LOG') return drawWithin(homeReport(context, engine ? 'logbook' : 'journal'), viewport);
    if (!engine) return note(`${NO_ENGINE}.`);
    return drawWithin(overviewReport(context), viewport);
  } catch (error) {
    noteFailedDisplay(error, context);
    // The prompt and the status line must outlive a display that fails.
    return note(`This display cannot be drawn: ${describeError(error)}`);
  }
}

/** The DISPLAY region's place in a display that is taller than itself. */
export class Scroller {
  private height = 1;
  private length = 0;
  private width = 1;
  /** Whether a line in view is cut off on the right, or has a cell that is cut short. */
  private isCut = false;
  private readonly tops = new Map<string, number>();
  private readonly lefts = new Map<string, number>();

  constructor(private readonly workspace: Workspace) {}

  get top(): number {
    return this.tops.get(this.displayName) ?? 0;
  }

  private set top(row: number) {
    this.tops.set(this.displayName, row);
  }

  /** How many columns have gone off the left. The display is laid out that much wider, so cells that were cut grow. */
  get left(): number {
    return this.lefts.get(this.displayName) ?? 0;
  }

  /** Each tab's home display and each tab's report keeps its own place. */
  private get displayName(): string {
    const { tab, shown } = this.workspace;
    return `${tab} ${shown.has(tab) ? 'report' : 'home'}`;
  }

  get overflows(): boolean {
    return this.length > this.height;
  }

  /** For the rule below the display, the fullest form first. */
  get notes(): string[] {
    const { top, height, length, left, isCut } = this;
    const rows = `${top + 1}-${top + height} of ${length}, Space`;
    const way = top + height < length ? 'more' : 'the top';
    const arrows = [left > 0 && 'Left', isCut && 'Right'].filter(Boolean).join('/');
    const forms = [
      [`${rows} for ${way}`, `${arrows} for more columns`],
      [rows, `${arrows}: more`],
    ];
    return forms.map(([down, across]) => [this.overflows && down, arrows && across].filter(Boolean).join('   '));
  }

  window(lines: Lines, height: number, width = Infinity): readonly Line[] {
    [this.length, this.height, this.width] = [lines.length, height, width];
    this.top = clamp(this.top, 0, Math.max(0, lines.length - height));
    const [shown, { left, workspace }] = [lines.slice(this.top, this.top + height), this];
    const isLong = (line: Line): boolean => textWidth(plainText(line).trimEnd()) > left + width;
    const pans = !isWalked(workspace) && !previewIn(workspace);
    this.isCut = pans && shown.some((line) => isLong(line) || isClipped(line));
    if (!pans) return shown;
    // Half of a number would be read as a smaller one, so each cut is marked.
    return shown.map((line) => (isLong(line) ? clip(fromColumn(line, left), width) : fromColumn(line, left)));
  }

  roll(by: number): void {
    this.top = clamp(this.top + by, 0, Math.max(0, this.length - this.height));
  }

  rewind(): void {
    this.top = 0;
    this.lefts.delete(this.displayName);
  }

  /** Returns whether the key was one for scrolling. Space starts again at the top, as a VT100 has no page keys. */
  scroll(key: string, withArrows: boolean): boolean {
    // One arrow too many must not reach the marker, which would put the report away.
    if (withArrows && ['left', 'right'].includes(key) && (this.isCut || this.left > 0)) {
      const way = key === 'left' ? -1 : Number(this.isCut);
      this.lefts.set(this.displayName, Math.max(0, this.left + way * (this.width >> 1)));
      return true;
    }
    const page = Math.max(1, this.height - 1);
    const atEnd = this.top + this.height >= this.length;
    const arrows = withArrows ? { up: -1, down: 1, home: -Infinity, end: Infinity } : {};
    const moves: Partial<Record<string, number>> = {
      pageup: -page,
      pagedown: page,
      ' ': atEnd ? -Infinity : page,
      ...arrows,
    };
    const by = moves[key];
    if (by !== undefined) this.roll(by);
    return by !== undefined;
  }
}
