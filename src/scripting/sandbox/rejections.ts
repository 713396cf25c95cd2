import type { QuickJSHandle } from 'quickjs-emscripten-core';
import type { QuickJs } from './quickjs-internals.js';

/** Only so many are put into words, as a loop can reject a great many promises. */
const MAX_DESCRIBED = 20;

export const unawaited = (error: string): string => `${error} (in a promise that nothing awaits)`;

/** The errors of one call into a script that are in promises which nothing awaits. */
export class Rejections {
  /** Those of the call that this one runs inside, which may yet handle them. */
  private readonly earlier: ReadonlySet<number>;
  private readonly errors = new Set<string>();

  constructor(
    private readonly quickJs: QuickJs,
    private readonly describe: (reason: QuickJSHandle) => string,
  ) {
    this.earlier = new Set(quickJs.unhandled.keys());
  }

  /** The new errors that the script can no longer handle, though it is still running. */
  takeDropped(): string[] {
    const known = this.errors.size;
    this.take(this.quickJs.isDropped);
    return [...this.errors].slice(known);
  }

  /** What the call fails with, if anything. `own` is the error that ended it. */
  verdict(own?: string): string | undefined {
    this.take(() => true);
    const [first, ...others] = [...this.errors].filter((error) => error !== own);
    if (first === undefined) return own;
    const lost = others.length > 0 ? `${unawaited(first)}, and there are more such errors` : unawaited(first);
    return own === undefined ? lost : `${own}; also ${lost}`;
  }

  private take(isLost: (address: number) => boolean): void {
    const { vm, unhandled } = this.quickJs;
    let described = 0;
    // A copy, as putting an error into words can run the script's own code.
    for (const [address, promise] of [...unhandled]) {
      if (this.earlier.has(address) || !promise.alive || !isLost(address)) continue;
      unhandled.delete(address);
      const state = promise.consume((each) => vm.getPromiseState(each));
      if (state.type !== 'rejected') continue;
      if (described++ < MAX_DESCRIBED && this.errors.size < MAX_DESCRIBED) this.errors.add(this.describe(state.error));
      if (state.error.alive) state.error.dispose();
    }
  }
}
