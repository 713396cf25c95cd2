import { counted, listed } from '../../../common/words.js';

export interface Losses {
  /** Never came whole, or were too big for a slot. */
  lost: number;
  /** Came, but could not be decoded. */
  bad: number;
  /** Overwritten in a ring before the sorter came to them. */
  unsorted: number;
  /** The same for the recorder. */
  unrecorded: number;
  /** These are hits and not blocks. They came after their events had been built. */
  unplaced: number;
}

export const NO_LOSSES: Losses = { lost: 0, bad: 0, unsorted: 0, unrecorded: 0, unplaced: 0 };

export function addLosses(a: Losses, b: Losses): Losses {
  return {
    lost: a.lost + b.lost,
    bad: a.bad + b.bad,
    unsorted: a.unsorted + b.unsorted,
    unrecorded: a.unrecorded + b.unrecorded,
    unplaced: a.unplaced + b.unplaced,
  };
}

const WORDING: Record<keyof Losses, { fate: string; cause: string }> = {
  lost: { fate: 'lost', cause: 'the network, the sender, a damaged file, or blocks larger than block_bytes' },
  bad: { fate: 'bad', cause: 'the readout, or a sort program for another format' },
  unsorted: { fate: 'missed by the sort', cause: 'a sort that is too slow: raise ring_blocks, or lighten the program' },
  unrecorded: { fate: 'missed by the recording', cause: 'a disk that is too slow: raise ring_blocks' },
  unplaced: {
    fate: 'too late to be built into events',
    cause:
      'a channel that is read out late, or a wrong clock. SORT waits longer for late hits, and channel_wait_s sets the wait when files are followed',
  },
};

const kindsIn = (losses: Losses): (keyof Losses)[] =>
  (Object.keys(WORDING) as (keyof Losses)[]).filter((kind) => losses[kind] > 0);

/** `3 blocks lost and 1 block bad`, or nothing if there are none. */
export function lossesText(losses: Losses): string {
  const parts = kindsIn(losses).map(
    (kind) => `${counted(losses[kind], kind === 'unplaced' ? 'hit' : 'block')} ${WORDING[kind].fate}`,
  );
  return parts.length > 0 ? listed(parts, 'and') : '';
}

export const causesOfLosses = (losses: Losses): string[] => kindsIn(losses).map((kind) => WORDING[kind].cause);
