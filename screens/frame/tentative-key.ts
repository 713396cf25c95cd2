import { describeError } from '../../src/common/errors.js';
import type { Snapshot } from '../../src/common/snapshot.js';
import { Tentative } from '../../src/common/tentative.js';
import type { KeyWatcher, Runner } from './runner.js';

/** What one key has done, for as long as it can still be taken back. */
export class TentativeKey implements KeyWatcher {
  readonly tentative = new Tentative();
  private readonly commands: AbortController[] = [];
  private restore: (() => void) | undefined;

  constructor(
    private readonly runner: Runner,
    private readonly before: Snapshot,
    act: () => void,
  ) {
    runner.watched(this, act);
    this.ended();
  }

  private get running(): AbortController | undefined {
    return this.commands.find((abort) => this.runner.isRunning(abort));
  }

  given(abort: AbortController): void {
    this.commands.push(abort);
  }

  ended(): void {
    if (!this.running && this.tentative.isOpen) this.restore = this.before.changesSoFar();
  }

  keep(): void {
    this.doEach(this.tentative.keep());
  }

  /** Returns false if a command must stop first. The runner then holds the prompt, and this is to be called again. */
  takeBack(): boolean {
    const { running } = this;
    for (const abort of running ? [running] : this.commands) this.runner.stop(abort);
    if (running) return false;
    this.restore?.();
    this.doEach(this.tentative.takeBack());
    return true;
  }

  /** The key's command is over, so a failure can only be told as news. */
  private doEach(works: readonly (() => void)[]): void {
    for (const work of works) {
      try {
        work();
      } catch (error) {
        this.runner.context.workspace.emit('news', describeError(error), 'error');
      }
    }
  }
}
