import { SECOND_MS } from '../../common/units.js';
import type { Skipped } from '../hits/hit-reader.js';
import type { Timing } from '../program/program.js';

/** A file that has not changed for this long is taken to be as its writer meant to leave it. */
export const SETTLE_MS = 2 * SECOND_MS;

/** What all the parts of a follower share. */
export interface FollowContext {
  /** Of the sort program in force. */
  timing: Timing;
  readonly follow: boolean;
  /** The longest that hits wait for those of a quiet file. */
  readonly waitMs: number;
  readonly nowMs: () => number;
  readonly onSkipped: (name: string, skipped: Skipped) => void;
  readonly note: (text: string) => void;
  readonly warn: (text: string) => void;
}

/** `more` asks to be called again at once, and `dry` when the file has grown. */
export type Supply = 'more' | 'dry' | 'ended';

export const itemsPerHit = ({ timing }: FollowContext): number => 1 + timing.list.fields.length;
