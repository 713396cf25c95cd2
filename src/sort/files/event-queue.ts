import { at } from '../../common/collections.js';
import { MAX_BATCH_HITS } from '../hits/event-cutter.js';
import { HIT_WORDS } from '../hits/hit-buffer.js';
import type { TimedEvents } from '../hits/timed-events.js';

const [FREE, BUSY, FULL] = [0, 1, 2];
/** The places in `control`, which the states of the slots follow. */
const [TAKERS, SIGNAL, STATES] = [0, 1, 2];
/** A slot has the run, the numbers of events and of hits, and the run's origin, and then the ends and the hits. */
const HEAD_WORDS = 6;
const SLOT_WORDS = HEAD_WORDS + (1 + HIT_WORDS) * MAX_BATCH_HITS;
const SLOTS_A_TAKER = 4;

export interface QueueMemory {
  control: Int32Array;
  slots: Int32Array;
}

export function allocateQueue(takers: number): QueueMemory {
  const slots = SLOTS_A_TAKER * takers;
  const shared = (words: number): Int32Array => new Int32Array(new SharedArrayBuffer(4 * words));
  return { control: shared(STATES + slots), slots: shared(slots * SLOT_WORDS) };
}

/** Hands events from the threads that build them to those that have nothing to read, in any order. */
export class EventQueue {
  constructor(private readonly memory: QueueMemory) {}

  /** Gives false if no other thread can take them now, and the caller must sort them itself. */
  offer(events: TimedEvents, run: number): boolean {
    const { control } = this.memory;
    const slot = Atomics.load(control, TAKERS) > 0 ? this.#claim(FREE) : undefined;
    if (slot === undefined) return false;
    const [words, { eventCount, hitCount }] = [this.#wordsOf(slot), events];
    words.set([run, eventCount, hitCount]);
    originIn(words)[0] = events.origin;
    words.set(events.ends.subarray(0, eventCount), HEAD_WORDS);
    words.set(events.hits.words.subarray(0, hitCount * HIT_WORDS), HEAD_WORDS + MAX_BATCH_HITS);
    Atomics.store(control, STATES + slot, FULL);
    this.wake();
    return true;
  }

  /** From now on, events may be offered to this thread. */
  join(): void {
    Atomics.add(this.memory.control, TAKERS, 1);
  }

  /** Gives the run that the events are of, or undefined if none wait. */
  take(into: TimedEvents): number | undefined {
    const slot = this.#claim(FULL);
    if (slot === undefined) return undefined;
    const words = this.#wordsOf(slot);
    const [run, eventCount, hitCount] = [at(words, 0), at(words, 1), at(words, 2)];
    const hitsAt = HEAD_WORDS + MAX_BATCH_HITS;
    into.origin = at(originIn(words), 0);
    into.ends.set(words.subarray(HEAD_WORDS, HEAD_WORDS + eventCount));
    into.hits.words.set(words.subarray(hitsAt, hitsAt + hitCount * HIT_WORDS));
    into.renew(eventCount);
    Atomics.store(this.memory.control, STATES + slot, FREE);
    return run;
  }

  /** To be read before looking for work, and given to `sleep` if there is none. */
  get signal(): number {
    return Atomics.load(this.memory.control, SIGNAL);
  }

  /** Gives false if nothing has happened in that time. */
  sleep(signal: number, ms: number): boolean {
    return Atomics.wait(this.memory.control, SIGNAL, signal, ms) !== 'timed-out';
  }

  wake(): void {
    Atomics.add(this.memory.control, SIGNAL, 1);
    Atomics.notify(this.memory.control, SIGNAL);
  }

  #claim(state: number): number | undefined {
    const { control } = this.memory;
    for (let slot = 0; slot < control.length - STATES; slot++) {
      if (Atomics.compareExchange(control, STATES + slot, state, BUSY) === state) return slot;
    }
    return undefined;
  }

  #wordsOf(slot: number): Int32Array {
    return this.memory.slots.subarray(slot * SLOT_WORDS, (slot + 1) * SLOT_WORDS);
  }
}

const originIn = ({ buffer, byteOffset }: Int32Array): BigInt64Array => new BigInt64Array(buffer, byteOffset + 16, 1);
