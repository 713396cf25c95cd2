import { countOf, endsOf, eventCountOf, get, inRanges, membersOf, set, setCount, timesOf, valuesOf } from './memory';

/** Copies the entries whose values lie in some ranges. */
export function keepInRanges(into: usize, from: usize, before: usize, ranges: usize, rangeCount: i32): void {
  const members = membersOf(into);
  const times = timesOf(into);
  const oldMembers = membersOf(from);
  const oldValues = valuesOf(from);
  const oldTimes = timesOf(from);
  let count = 0;
  set(before, 0, 0);
  for (let entry = 0, entries = countOf(from); entry < entries; entry++) {
    set(members, count, get(oldMembers, entry));
    set(times, count, get(oldTimes, entry));
    count += inRanges(get(oldValues, entry), ranges, rangeCount);
    set(before, entry + 1, count);
  }
  setCount(into, count);
  for (let event = 0, events = eventCountOf(from); event < events; event++) {
    set(endsOf(into), event, get(before, get(endsOf(from), event)));
  }
}

/** Notes for each event whether it has an entry in a column or, with `wanted` 0, whether it has none. */
export function markEvents(marks: usize, column: usize, wanted: i32): void {
  const ends = endsOf(column);
  for (let event = 0, start = 0, events = eventCountOf(column); event < events; event++) {
    const end = get(ends, event);
    set(marks, event, i32(i32(end != start) == wanted));
    start = end;
  }
}

// Whose hit must lie in a gate's window for another to pass.
const WHOLE_EVENTS = 0;
const OTHER = 2;
const SAME = 3;

/**
 * Copies the entries of the open events that have a hit of `inside` to let them pass or, for a veto, that have none. That
 * hit must be within `delays` of the entry, if there are any. `sharedBy` members share one of `inside`. The columns may be one.
 */
export function passGate(
  into: usize,
  from: usize,
  inside: usize,
  open: usize,
  whose: i32,
  veto: i32,
  sharedBy: i32,
  delays: usize,
  delayCount: i32,
): void {
  const members = membersOf(from);
  const values = valuesOf(from);
  const times = timesOf(from);
  const ends = endsOf(from);
  const gateMembers = membersOf(inside);
  const gateTimes = timesOf(inside);
  const gateEnds = endsOf(inside);
  const newMembers = membersOf(into);
  const newValues = valuesOf(into);
  const newTimes = timesOf(into);
  const newEnds = endsOf(into);
  let count = 0;
  for (let event = 0, start = 0, gateStart = 0, events = eventCountOf(from); event < events; event++) {
    const end = get(ends, event);
    const gateEnd = get(gateEnds, event);
    for (let entry = select<i32>(start, end, get(open, event)); entry < end; entry++) {
      const member = get(members, entry);
      const time = get(times, entry);
      let passes = 1;
      if (whose != WHOLE_EVENTS) {
        const own = sharedBy == 1 ? member : member / sharedBy;
        let found = 0;
        for (let other = gateStart; other < gateEnd; other++) {
          const same = i32(get(gateMembers, other) == own);
          const fits = whose == SAME ? same : whose == OTHER ? same ^ 1 : 1;
          found |= delayCount == 0 ? fits : fits & inRanges(get(gateTimes, other) - time, delays, delayCount);
        }
        passes = found ^ veto;
      }
      set(newMembers, count, member);
      set(newValues, count, get(values, entry));
      set(newTimes, count, time);
      count += passes;
    }
    set(newEnds, event, count);
    start = end;
    gateStart = gateEnd;
  }
  setCount(into, count);
}
