// The two ways to carry out an UNDO of files: at once, or so that the screens are served meanwhile.
import { setImmediate as otherWork } from 'node:timers/promises';
import { move, moveInBackground } from './disk.js';

const CHANGES_IN_A_TURN = 20;

/** Work that pauses between changes, and asks for each move to be made, as one between disks can take minutes. */
export type Undoing = Generator<{ from: string; to: string } | undefined, string[], undefined>;

export function undoAtOnce(undoing: Undoing): string[] {
  try {
    for (;;) {
      const { done, value } = undoing.next();
      if (done) return value;
      if (value) move(value.from, value.to);
    }
  } finally {
    undoing.return([]);
  }
}

export async function undoInTurns(undoing: Undoing): Promise<string[]> {
  try {
    for (let count = 1; ; count++) {
      const { done, value } = undoing.next();
      if (done) return value;
      if (value) await moveInBackground(value.from, value.to);
      if (count % CHANGES_IN_A_TURN === 0) await otherWork();
    }
  } finally {
    undoing.return([]);
  }
}
