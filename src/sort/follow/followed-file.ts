import { describeError, UserError } from '../../common/errors.js';
import { checkClock, type DataClock } from '../hits/clock.js';
import { HitBuffer } from '../hits/hit-buffer.js';
import type { FileFacts, HitReader, Skipped } from '../hits/hit-reader.js';
import { openListFile } from '../listmode/open.js';
import { type FollowContext, itemsPerHit, SETTLE_MS, type Supply } from './context.js';
import type { WatchedFile } from './watched-file.js';

/** Takes the hits that are passed over. */
const passedOver = HitBuffer.holding(2 ** 15);
const LEAST_ROOM = 4;

interface Reading {
  reader: HitReader;
  /** A `short` file has too few records to be known while it grows, so it is read as it stands. */
  as: 'growing' | 'short' | 'whole';
  size: number;
  identity: string;
  hits: number;
}

/** Gives each hit of a file once. When it has to open the file again, it passes over those that it has given. */
export class FollowedFile {
  clock: DataClock | undefined;
  facts: FileFacts = {};
  /** Why it cannot be read just now. */
  trouble: { cause: string; atMs: number } | undefined;
  bytesRead = 0;
  #reading: Reading | undefined;
  #given = 0;
  #endedAtSize: number | undefined;
  #lastDamageAt = -1;

  constructor(
    readonly watched: WatchedFile,
    private readonly context: FollowContext,
  ) {}

  get hasEnded(): boolean {
    return this.#endedAtSize === this.watched.size;
  }

  /** With `isWhole`, no more is expected, so a cut record at the end is damage. */
  read(into: HitBuffer, isWhole: boolean): Supply {
    const { watched, context } = this;
    if (watched.state === 'overwritten' || (watched.state !== 'there' && !this.#reading))
      return watched.state === 'gone' && !isWhole ? 'dry' : this.#end();
    if (this.trouble && context.nowMs() - this.trouble.atMs < SETTLE_MS) return 'dry';
    try {
      const reading = this.#open();
      this.trouble = undefined;
      if (this.#readOn(reading, into)) return 'more';
      if (!isWhole && watched.state !== 'replaced') return 'dry';
      const isLeftOver = reading.as === 'short' || this.bytesRead < watched.size || /\.gz$/i.test(watched.path);
      if (reading.as === 'whole' || !isLeftOver || watched.state !== 'there') return this.#end();
      this.#open(true);
      return 'more';
    } catch (error) {
      if (!(error instanceof UserError) || !context.follow) throw error;
      this.close();
      this.trouble = { cause: describeError(error), atMs: context.nowMs() };
      return 'dry';
    }
  }

  /** Its last few hits will be given again, as they are read with the settings of that time. */
  takeBack(hits: number): void {
    this.close();
    this.#given -= hits;
    this.trouble = undefined;
    if (hits > 0) this.#endedAtSize = undefined;
  }

  close(): void {
    this.#reading?.reader.close();
    this.#reading = undefined;
  }

  #readOn(reading: Reading, into: HitBuffer): boolean {
    const [{ reader }, items] = [reading, itemsPerHit(this.context)];
    const toPass = (this.#given - reading.hits) * items;
    const room = Math.min(passedOver.capacity, toPass + LEAST_ROOM);
    const target = toPass > 0 ? new HitBuffer(passedOver.words.subarray(0, 4 * room)) : into;
    const before = target.count;
    const hasMore = reader.read(target);
    if (toPass > 0 && target.count > toPass) into.take(target, toPass);
    reading.hits += (target.count - before) / items;
    this.#given = Math.max(this.#given, reading.hits);
    this.bytesRead = Math.max(this.bytesRead, reader.bytesRead);
    return hasMore;
  }

  #open(isWhole = !this.context.follow): Reading {
    const [{ watched, context }, old] = [this, this.#reading];
    const { size, identity } = watched;
    const isCurrent = old?.identity === identity && (old.as === 'growing' || old.size === size);
    if (old && isCurrent && (!isWhole || old.as === 'whole')) return old;
    this.close();
    for (const as of isWhole ? (['whole'] as const) : (['growing', 'short'] as const)) {
      const onSkipped = (skipped: Skipped): void => {
        if (as !== 'short' || skipped.offset + skipped.bytes < size) this.#report(skipped);
      };
      const reader = openListFile(watched, { settings: context.timing.list, growing: as === 'growing', onSkipped });
      if (!reader) continue;
      const { format, tickPs, missingSetting, facts } = reader;
      const clock = { format, isTdr: false, tickPs, missingSetting };
      this.#reading = { reader, as, size, identity, hits: 0 };
      checkClock(context.timing, clock, watched.name);
      [this.clock, this.facts] = [clock, facts];
      return this.#reading;
    }
    throw new UserError(`${watched.name} no longer reads as a list-mode file`);
  }

  #report(skipped: Skipped): void {
    if (skipped.offset <= this.#lastDamageAt) return;
    this.#lastDamageAt = skipped.offset;
    this.context.onSkipped(this.watched.name, skipped);
  }

  #end(): Supply {
    const { watched, bytesRead } = this;
    if (watched.state !== 'there' && bytesRead < watched.size) {
      const cause = 'the file was removed or replaced before they could be read';
      this.#report({ offset: bytesRead, bytes: watched.size - bytesRead, cause });
    }
    for (const [what, count] of this.#reading?.reader.ignored ?? [])
      this.context.note(`${watched.name} has records that are not sorted: ${count} ${what}`);
    this.close();
    [this.#endedAtSize, this.trouble] = [watched.size, undefined];
    return 'ended';
  }
}
