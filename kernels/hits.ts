// Putting timestamped hits in order, and cutting them into events. A hit is its time (8 bytes), address and value.
import { get, ITEM_BITS, ITEM_MASK, set } from './memory';

const HIT: usize = 16;
/** A hit that belongs no further back than this is moved there, and any other begins a new run of hits to be merged. */
const INSERTION_REACH: usize = 12 * HIT;

function hitAt(hits: usize, index: i32): usize {
  return hits + (index as usize) * HIT;
}

function timeOf(hit: usize): i64 {
  return load<i64>(hit);
}

/** Hits of one time go by address and then by value, so that the order in which they came does not matter. */
function tieOf(hit: usize): u64 {
  return rotl<u64>(load<u64>(hit, 8), 32);
}

function isBefore(a: usize, b: usize): bool {
  return timeOf(a) == timeOf(b) ? tieOf(a) < tieOf(b) : timeOf(a) < timeOf(b);
}

function copyHit(to: usize, from: usize): void {
  v128.store(to, v128.load(from));
}

/**
 * Makes each time `time * scale - offset`. `groups` has for each group 0, or the address of its last item's number and,
 * from 8 bytes on, each item's scale and offset. The last serves all higher items too.
 */
export function shiftTimes(hits: usize, from: i32, to: i32, groups: usize): void {
  for (let hit = hitAt(hits, from), end = hitAt(hits, to); hit < end; hit += HIT) {
    const address = load<i32>(hit, 8);
    const row = get(groups, (address >>> ITEM_BITS) & 0xffff) as usize;
    if (row == 0) continue;
    const clock = row + (min(address & ITEM_MASK, load<i32>(row)) as usize) * 16;
    store<i64>(hit, timeOf(hit) * load<i64>(clock, 8) - load<i64>(clock, 16));
  }
}

function staysBefore(hits: usize, from: i32, to: i32, time: i64): bool {
  for (let index = from; index < to; index++) if (timeOf(hitAt(hits, index)) >= time) return false;
  return true;
}

/**
 * Measures how far hits are out of order. It stops at one where the time steps back and stays back for `followers` hits,
 * or to the end, and gives its index. `state` is described in src/sort/hits/lane.ts.
 */
export function measureOrder(hits: usize, from: i32, to: i32, state: usize, followers: i32, passFirst: bool): i32 {
  let previous = load<i64>(state);
  let newest = load<i64>(state, 8);
  let disorder = load<i64>(state, 16);
  let late = load<i64>(state, 24);
  const stepBack = load<i64>(state, 32);
  const allowed = load<i64>(state, 40);
  const mostMeasured = load<i64>(state, 48);
  let index = from;
  for (; index < to; index++) {
    const time = timeOf(hitAt(hits, index));
    const back = previous - stepBack;
    if (time < back && !(passFirst && index == from) && staysBefore(hits, index, min(to, index + followers), back))
      break;
    const behind = newest - time;
    if (behind > allowed) late++;
    if (behind > disorder && behind <= mostMeasured) {
      disorder = min(behind, load<i64>(state, 56));
      store<i64>(state, max(behind, load<i64>(state, 56)), 56);
    }
    // It takes two hits in a row to move this on, so that one corrupt time does not.
    newest = max(newest, min(time, previous));
    previous = time;
  }
  store<i64>(state, previous);
  store<i64>(state, newest, 8);
  store<i64>(state, disorder, 16);
  store<i64>(state, late, 24);
  return index;
}

/** How many of some hits, which are in order, come before a time. */
export function countBefore(hits: usize, count: i32, time: i64): i32 {
  let low = 0;
  for (let high = count; low < high;) {
    const middle = (low + high) >> 1;
    if (timeOf(hitAt(hits, middle)) < time) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function copyHits(to: usize, from: usize, count: i32): void {
  memory.copy(to, from, (count as usize) * HIT);
}

/** Merges two runs of hits that lie end to end. Which comes next cannot be predicted, so the loop has no branch for it. */
function mergeTwo(out: usize, a: usize, middle: usize, end: usize): void {
  let b = middle;
  if (b < end) {
    const clear = (countBefore(a, ((middle - a) / HIT) as i32, timeOf(b)) as usize) * HIT;
    memory.copy(out, a, clear);
    out += clear;
    a += clear;
  }
  while (a < middle && b < end) {
    const takesB = isBefore(b, a);
    copyHit(out, select<usize>(b, a, takesB));
    const step = usize(takesB) * HIT;
    b += step;
    a += HIT - step;
    out += HIT;
  }
  memory.copy(out, a, middle - a);
  memory.copy(out + middle - a, b, end - b);
}

/** Merges runs that lie end to end, and end at `runEnds`. The result is in `hits` or `spare`, and that one is given. */
export function mergeRuns(hits: usize, spare: usize, runEnds: usize, runs: i32): usize {
  while (runs > 1) {
    let start = 0;
    for (let run = 0; run < runs; run += 2) {
      const middle = get(runEnds, run);
      const end = get(runEnds, min(run + 1, runs - 1));
      mergeTwo(hitAt(spare, start), hitAt(hits, start), hitAt(hits, middle), hitAt(hits, end));
      set(runEnds, run >> 1, end);
      start = end;
    }
    runs = (runs + 1) >> 1;
    const merged = spare;
    spare = hits;
    hits = merged;
  }
  return hits;
}

/** Copies hits in order of time. It is quickest for those that are nearly in order, or come as runs that are. */
export function sortHits(into: usize, from: usize, count: i32, spare: usize, runEnds: usize): void {
  let runs = 0;
  let runStart = into;
  for (let index = 0; index < count; index++) {
    const hit = hitAt(from, index);
    let place = hitAt(into, index);
    if (place > runStart && isBefore(hit, place - HIT)) {
      if (place - runStart > INSERTION_REACH && isBefore(hit, place - INSERTION_REACH)) {
        set(runEnds, runs++, index);
        runStart = place;
      }
      for (; place > runStart && isBefore(hit, place - HIT); place -= HIT) copyHit(place, place - HIT);
    }
    copyHit(place, hit);
  }
  set(runEnds, runs++, count);
  if (mergeRuns(into, spare, runEnds, runs) != into) copyHits(into, spare, count);
}

/** Differences of time within an event must fit 32 bits. */
const LONGEST_EVENT: u64 = 1 << 30;

/**
 * Appends hits, which are in order, to the `open` ones of an event that has begun, and leaves out any that repeat the one
 * before. `results` gets the numbers of hits, of closed events, and of events that were cut for being too long.
 */
export function cutEvents(
  into: usize,
  open: i32,
  from: usize,
  count: i32,
  ends: usize,
  window: u64,
  extend: bool,
  mostHits: i32,
  results: usize,
): void {
  let hit = from;
  const end = hitAt(from, count);
  let hits = open;
  if (hits == 0 && count > 0) {
    copyHit(into, hit);
    hit += HIT;
    hits = 1;
  }
  let opened = timeOf(into);
  let last = timeOf(hitAt(into, max(0, hits - 1)));
  let lastRest = load<i64>(hitAt(into, max(0, hits - 1)), 8);
  let start = 0;
  let events = 0;
  let cut = 0;
  for (; hit < end; hit += HIT) {
    const time = timeOf(hit);
    const rest = load<i64>(hit, 8);
    if (((time ^ last) | (rest ^ lastRest)) == 0) continue;
    const age = (time - opened) as u64;
    let closes = i32(select<u64>((time - last) as u64, age, extend) > window);
    if ((i32(hits - start >= mostHits) | i32(age > LONGEST_EVENT)) & (closes ^ 1)) {
      closes = 1;
      cut++;
    }
    set(ends, events, hits);
    events += closes;
    start = select<i32>(hits, start, closes);
    opened = select<i64>(time, opened, closes);
    copyHit(hitAt(into, hits++), hit);
    last = time;
    lastRest = rest;
  }
  set(results, 0, hits);
  set(results, 1, events);
  set(results, 2, cut);
}
