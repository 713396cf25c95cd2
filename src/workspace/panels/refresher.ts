import { describeError } from '../../common/errors.js';
import { type Cancel, realTimers } from '../../common/timers.js';
import { SECOND_MS } from '../../common/units.js';
import { timersOf } from '../../engine/call-context.js';
import type { Script } from '../../scripting/script.js';
import type { LoginContext } from '../workspace.js';
import type { Frame, FrameRefresher } from './panels.js';

const MAX_CALL_S = 5;
const LOW_BANDWIDTH_S = 15;
const RETRY_MS = 250;
/** A frame that is this far behind says so. */
const STALE_MS = 3 * SECOND_MS;

/** Calls a frame's script on a period, while the frame is in sight. The next period begins when a call has ended. */
export class Refresher implements FrameRefresher {
  running: Promise<void> | undefined;
  trouble: FrameRefresher['trouble'];
  private readonly context: LoginContext;
  private cancel: Cancel | undefined;
  private lastMs: number;

  constructor(
    private readonly frame: Frame,
    private readonly script: Script,
    { caller, engine, workspace, files, terminal, timers, signal }: LoginContext,
  ) {
    // With no `confirm` and no `idleUntil`, nothing in the background can put a question.
    this.context = { caller, engine, workspace, files, terminal, timers, signal, progress: () => undefined };
    this.lastMs = timersOf(this.context).nowMs();
  }

  review(): void {
    const { frame, context } = this;
    const abilities = context.terminal?.abilities;
    const { every = 0 } = frame.look;
    const wanted = every > 0 && abilities?.kind !== 'dumb' && context.workspace.panels.visible.includes(frame);
    this.cancel?.();
    if (!wanted || this.running || this.trouble === 'not updating') return;
    const timers = timersOf(context);
    const periodMs = Math.max(every, abilities?.lowBandwidth ? LOW_BANDWIDTH_S : 0) * SECOND_MS;
    const dueInMs = this.lastMs + periodMs - timers.nowMs();
    if (dueInMs <= 0 && !this.script.busy) {
      this.running = this.call();
      return;
    }
    this.cancel = timers.after(dueInMs > 0 ? dueInMs : RETRY_MS, () => {
      const isNews = dueInMs < -STALE_MS && this.script.busy && !this.trouble;
      if (isNews) this.trouble = 'waiting';
      if (isNews) context.workspace.panels.changed();
      else this.review();
    });
  }

  resume(): void {
    this.trouble = undefined;
  }

  private async call(): Promise<void> {
    const { script, frame, context } = this;
    const { workspace } = context;
    const panels = context.workspace.panels;
    const abort = new AbortController();
    const seen = { ctrlC: false, trouble: this.trouble };
    const onCtrlC = (): void => void (seen.ctrlC = true);
    // It is work that is limited, so the real clock is used even where the screen's is virtual.
    const cancelLimit = realTimers.after(MAX_CALL_S * SECOND_MS, () => abort.abort());
    const print: LoginContext['print'] = ({ view, result }) => {
      if (view === 'text') panels.diagnose(script.name, result.text);
    };
    workspace.on('interrupt', onCtrlC);
    try {
      await script.call('redisplay', frame.name, { ...context, print, signal: abort.signal });
      this.trouble = undefined;
    } catch (error) {
      const why = describeError(error) + (abort.signal.aborted ? `, as it took over ${MAX_CALL_S} s` : '');
      if (!seen.ctrlC) this.fail(why);
    }
    workspace.off('interrupt', onCtrlC);
    cancelLimit();
    [this.running, this.lastMs] = [undefined, timersOf(context).nowMs()];
    if (seen.trouble === this.trouble) this.review();
    else panels.changed();
  }

  private fail(why: string): void {
    const { name } = this.frame;
    const panels = this.context.workspace.panels;
    const remedy = panels.frames.includes(this.frame) ? `. FRAME OPEN ${name} tries again` : '';
    this.trouble = 'not updating';
    panels.diagnose(name, why);
    this.context.workspace.emit('news', `${name} is not updating: ${why}${remedy}`, 'error');
  }
}
