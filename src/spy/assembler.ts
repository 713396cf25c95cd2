import { at } from '../common/collections.js';
import { STREAMS } from './block.js';
import { type Fragment, readCall } from './fragment.js';
import type { Intake } from './intake.js';
import { RecentCalls, stepBetween } from './recent-calls.js';

/** A longer jump is a sender that has chosen a new number, not a loss. */
const MAX_GAP = 2 ** 24;
/** More in a row than this is a sender that numbers the other way, not bad luck. */
const MAX_DISAGREEMENTS = 8;

/** Rebuilds the blocks of all four streams from datagrams. */
export class Assembler {
  readonly #streams: StreamAssembler[];

  constructor(private readonly intake: Intake) {
    this.#streams = STREAMS.map((stream) => new StreamAssembler(stream, intake));
  }

  take(datagram: Buffer): void {
    const call = readCall(datagram);
    if (call.kind === 'fragment') at(this.#streams, call.stream - 1).take(call);
    else if (call.kind === 'status') return;
    else if (call.stream === undefined) this.intake.foreign(call.cause);
    else this.intake.fault('foreign', call.stream, call.cause);
  }

  /** No more will come, so a block that is part built is lost. */
  end(): void {
    for (const stream of this.#streams) stream.abandon();
  }
}

class StreamAssembler {
  readonly #recent = new RecentCalls();
  readonly #block: Buffer;
  /** `skipping` is within a block that has already been counted as lost or oversized. */
  #state: 'between' | 'building' | 'skipping' = 'between';
  #previous?: Fragment;
  #blockNumber = 0;
  #fragments = 0;
  #fragmentBytes = Infinity;
  #fragmentsPerBlock = 1;
  /** What a fragment adds to the sequence within a block: 1 if the sender numbers calls, 0 if it numbers blocks. */
  #step?: number;
  #disagreements = 0;

  constructor(
    private readonly stream: number,
    private readonly intake: Intake,
  ) {
    this.#block = Buffer.allocUnsafeSlow(intake.settings.blockBytes);
  }

  take(fragment: Fragment): void {
    const verdict = this.#recent.judge(fragment);
    if (verdict === 'duplicate') this.intake.fault('duplicate', this.stream, `call ${fragment.sequence} came again`);
    // A straggler's block was counted as lost when it was overtaken.
    if (verdict !== 'new') return;
    if (!fragment.last && fragment.data.length > 0) this.#fragmentBytes = fragment.data.length;
    if (!this.#continues(fragment)) this.#resynchronise(fragment);
    this.#previous = fragment;
    if (this.#state === 'building') this.#append(fragment);
    if (fragment.last) this.#state = 'between';
  }

  abandon(): void {
    if (this.#state !== 'building') return;
    this.#lose(1, 'a fragment is missing');
    this.#state = 'skipping';
  }

  /** The right offset is not enough: a burst of losses could join the start of one block to the end of another. */
  #continues({ offset, sequence }: Fragment): boolean {
    const previous = this.#previous;
    if (!previous || previous.last || offset === 0 || offset !== previous.offset + previous.data.length) return false;
    const step = stepBetween(previous.sequence, sequence);
    if (sequence === 0 && step !== 0) return this.#step !== 0;
    if (step !== 0 && step !== 1) return false;
    this.#step ??= step;
    this.#disagreements = step === this.#step ? 0 : this.#disagreements + 1;
    if (this.#disagreements > MAX_DISAGREEMENTS) this.#step = undefined;
    return this.#disagreements === 0;
  }

  #resynchronise(fragment: Fragment): void {
    this.abandon();
    const blocksOn = this.#previous && this.#blocksBetween(this.#previous, fragment);
    if (blocksOn === 0) return;
    if (blocksOn === undefined) this.#step = undefined;
    this.#lose((blocksOn ?? 1) - 1, 'the sequence jumps');
    this.#blockNumber = blocksOn === undefined ? fragment.sequence : this.#blockNumber + blocksOn;
    this.#fragments = 0;
    this.#state = fragment.offset === 0 ? 'building' : 'skipping';
    if (fragment.offset > 0) this.#lose(1, 'the first fragment is missing');
  }

  /** How many blocks on from the previous fragment's this one's is, or nothing if the numbering has begun again. */
  #blocksBetween(previous: Fragment, fragment: Fragment): number | undefined {
    const gap = stepBetween(previous.sequence, fragment.sequence);
    if (gap < 0 || gap > MAX_GAP) return undefined;
    if (gap === 0) return fragment.offset === 0 ? undefined : 0;
    if (this.#step === 0) return gap;
    // Calls are numbered, so the blocks that went wholly missing are taken to be as long as the last whole one.
    const placeOf = ({ offset }: Fragment): number => Math.ceil(offset / this.#fragmentBytes);
    const callsBetweenBlocks = gap - 1 - placeOf(fragment);
    if (previous.last) {
      return callsBetweenBlocks > 0 ? 1 + Math.max(1, Math.round(callsBetweenBlocks / this.#fragmentsPerBlock)) : 1;
    }
    if (callsBetweenBlocks < 0 && fragment.offset > previous.offset) return 0;
    const restOfBlock = Math.max(1, this.#fragmentsPerBlock - placeOf(previous) - 1);
    return 1 + Math.max(0, Math.round((callsBetweenBlocks - restOfBlock) / this.#fragmentsPerBlock));
  }

  #append({ offset, data, last }: Fragment): void {
    const end = offset + data.length;
    if (end > this.#block.length) {
      this.intake.oversized(this.stream);
      this.#state = 'skipping';
      return;
    }
    this.#fragments++;
    const whole = last && offset === 0;
    if (!whole) this.#block.set(data, offset);
    if (!last) return;
    this.#fragmentsPerBlock = this.#fragments;
    this.intake.bareBlock(this.stream, this.#blockNumber >>> 0, whole ? data : this.#block.subarray(0, end));
  }

  #lose(blocks: number, cause: string): void {
    this.intake.fault('lost', this.stream, cause, blocks);
  }
}
