import { overviewReport } from '../../src/commands/autofill/reports.js';
import { noteFailedDisplay } from '../../src/commands/core/after-command.js';
import type { Context } from '../../src/commands/core/context.js';
import { clamp } from '../../src/common/collections.js';
import { describeError } from '../../src/common/errors.js';
import { NO_ENGINE } from '../../src/engine/call-context.js';
import { homeReport } from '../../src/workspace/log/reports.js';
import type { Workspace } from '../../src/workspace/workspace.js';
import { drawBoxes } from '../boxes/index.js';
import { drawSpyHome, liveHint } from '../spy/home.js';
import { hanging, type Line, type Viewport } from '../text/line.js';
import { drawReport } from '../views.js';

const WALKED_VIEWS = ['overview', 'manifold', 'detector', 'trend'];

/** Whether the arrows move the working values or the marker, and so do not scroll. */
export function isWalked({ shown, tab }: Workspace): boolean {
  const report = shown.get(tab);
  return report ? WALKED_VIEWS.includes(report.view) : tab === 'AUTOFILL' || tab === 'SPECTRA';
}

/** Whether a report hides the tab's home display, until Esc puts it away. */
export const showsReport = (workspace: Workspace): boolean =>
  workspace.shown.has(workspace.tab) && !isWalked(workspace);

/** What the current tab shows: its last report, or else its home display. */
export function displayLines(context: Context, viewport: Viewport): Line[] {
  const { workspace, engine } = context;
  const note = (text: string): Line[] => [[], ...hanging([' '], text, viewport.width)];
  const shown = workspace.shown.get(workspace.tab);
  try {
    if (shown) return drawReport(shown.refresh?.() ?? shown, viewport);
    if (workspace.tab === 'SPECTRA') return [...drawBoxes(workspace.boxes, viewport), ...liveHint(context, viewport)];
    if (workspace.tab === 'SPY') return drawSpyHome(context, viewport);
    if (workspace.tab === 'LOG') return drawReport(homeReport(context, engine ? 'logbook' : 'journal'), viewport);
    if (!engine) return note(`${NO_ENGINE}.`);
    return drawReport(overviewReport(context), viewport);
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
  private readonly tops = new Map<string, number>();

  constructor(private readonly workspace: Workspace) {}

  get top(): number {
    return this.tops.get(this.displayName) ?? 0;
  }

  private set top(row: number) {
    this.tops.set(this.displayName, row);
  }

  /** Each tab's home display and each tab's report keeps its own place. */
  private get displayName(): string {
    const { tab, shown } = this.workspace;
    return `${tab} ${shown.has(tab) ? 'report' : 'home'}`;
  }

  get overflows(): boolean {
    return this.length > this.height;
  }

  /** For the rule below the display. */
  get note(): string {
    const { top, height, length } = this;
    if (!this.overflows) return '';
    return `${top + 1}-${top + height} of ${length}, Space for ${top + height < length ? 'more' : 'the top'}`;
  }

  window(lines: readonly Line[], height: number): readonly Line[] {
    [this.length, this.height] = [lines.length, height];
    this.top = clamp(this.top, 0, Math.max(0, lines.length - height));
    return lines.slice(this.top, this.top + height);
  }

  roll(by: number): void {
    this.top = clamp(this.top + by, 0, Math.max(0, this.length - this.height));
  }

  rewind(): void {
    this.top = 0;
  }

  /** Returns whether the key was one for scrolling. Space starts again at the top, as a VT100 has no page keys. */
  scroll(key: string, withArrows: boolean): boolean {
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
