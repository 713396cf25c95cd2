// What a site's sort module is written against. docs/sorting.md describes it.
import type { Vector } from '../vectors/vector.js';
import type { Hit } from './statistics.js';

/** Good only during the call of `sortin` that it is given to. */
export interface SortEvent {
  /** Every item of the event, in order. */
  readonly hits: Hit[];
  /** In the ticks of the data's clock. Eurogam events have none. */
  readonly timestamp: bigint | null;
  /** The value at an address, if the event has one. */
  value(group: number, item?: number): number | undefined;
  /** The hits of one of the program's parameters. */
  parameter(name: string): { detector: number; value: number }[];
  /** Copies the event to the filter file, as Sunsort's `wrtevt` does. */
  keep(): void;
}

export interface SortTools {
  /** Counts in a spectrum of type `module`, in the channel nearest to x (and y), or adds x to such a scaler. */
  inc(name: string, x?: number, y?: number): void;
  /** Whether a point lies in a gate's window, as Sunsort's `win2d` tells. */
  inside(gate: string, x: number, y?: number): boolean;
  readonly Vector: typeof Vector;
}

/** The exports of a module. To return true, or a number other than 0, from `init` or `sortin` stops the sort. */
export interface SortModule {
  init?: (sort: SortTools) => unknown;
  sortin: (event: SortEvent, sort: SortTools) => unknown;
  finish?: (sort: SortTools) => unknown;
}
