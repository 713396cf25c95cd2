// What each type of spectrum takes from a batch of events.
import { at } from '../../common/collections.js';
import { LEAST_FOLD, MAX_FOLD } from '../cube/layout.js';
import type { CubeWriter } from '../cube/writer.js';
import { Column, delayOf, eachPair, type Source } from '../column.js';
import type { Columns } from '../columns.js';
import type { Delays } from '../delays.js';
import type { DistinctHits } from '../distinct-hits.js';
import { PS_PER_NS } from '../hits/clock.js';
import { renumbering } from '../parameters.js';
import type { Histogram } from './histogram.js';

/** Pairs are listed about so many at a time. */
const PAIRS_AT_ONCE = 2 ** 12;

/** One way through a spectrum's gates. */
export interface Pass {
  gates: readonly string[];
  /** How long after x its partner may come. */
  delays: Delays;
  /** A symmetric matrix is counted in one half only, and mirrored at the end. */
  half: boolean;
  /** Where a cube keeps its events. */
  events: CubeWriter | undefined;
}

export function updateFor(histogram: Histogram, columns: Columns, pass: Pass): () => void {
  const { type, parameters, axes, members } = histogram.plan;
  if (type === 'module') return () => undefined;
  const view = (axis: number): Source =>
    columns.view(at(parameters, axis), pass.gates, type === 'dt' ? 1 : at(axes, axis).compress);
  const x = view(0);
  const distinct = columns.distinctHits(pass.gates, at(parameters, 0), 2);
  if (type === 'dt' || (distinct.isNeeded && (type === 'symmetric' || type === '2d')))
    return plainPairCounter(histogram, columns, [x, parameters.length > 1 ? view(1) : x], pass, distinct);
  switch (type) {
    case 'singles': {
      const { detectors } = columns.planOf(at(parameters, 0));
      const places = detectors.map((_, member) => members.indexOf(member));
      const placed = members.length === detectors.length ? x : renumbering(columns.kernels, x, places);
      return () => countValues(histogram, placed());
    }
    case 'sum':
      return () => countValues(histogram, x());
    case 'pattern': {
      const [{ detectors }, numbers] = [columns.planOf(at(parameters, 0)), new Column(columns.kernels)];
      return () => countValues(histogram, detectorsIn(numbers, x(), detectors));
    }
    case 'fold': {
      const [folds, open] = [new Column(columns.kernels), columns.openEvents(pass.gates)];
      return () => countValues(histogram, foldsIn(folds, x(), open()));
    }
    case 'symmetric':
      return () => countSymmetric(histogram, x(), pass);
    case '2d':
      return pairCounter(histogram, columns, [x, view(1)], pass.delays);
    case 'cube':
      return cubeCounter(histogram, x, pass.events);
  }
}

function countValues(histogram: Histogram, column: Column): void {
  const { kernels, count } = column;
  const { first, length } = at(histogram.plan.axes, 0);
  const list = kernels.scratch('list', count);
  const stride = histogram.plan.type === 'singles' ? length : 0;
  kernels.run.listSingles(list.byteOffset, column.at, first, length, stride, histogram.counts.counts.length);
  histogram.addListed(list, count);
}

function detectorsIn(into: Column, from: Column, detectors: readonly number[]): Column {
  const { values, members, count } = into.follow(from);
  for (let entry = 0; entry < count; entry++) values[entry] = detectors[members[entry] ?? 0] ?? 0;
  return into;
}

/** An entry for each open event, whose value is its number of hits. */
function foldsIn(into: Column, { eventCount, ends }: Column, open: Int32Array): Column {
  const { values } = into.reserve(eventCount, 0);
  let count = 0;
  for (let event = 0, start = 0; event < eventCount; start = ends[event++] ?? 0) {
    values[count] = (ends[event] ?? 0) - start;
    count += open[event] ?? 0;
  }
  into.count = count;
  return into;
}

/** Every two hits of an event count at (a, b) and at (b, a). */
function countSymmetric(histogram: Histogram, column: Column, { delays, half }: Pass): void {
  const { kernels, count } = column;
  const { run, results: cursor } = kernels;
  const { first, length } = at(histogram.plan.axes, 0);
  const list = kernels.scratch('list', PAIRS_AT_ONCE + count);
  const [starts, ticks] = [kernels.scratch('starts', count + 1).byteOffset, delays.inTicks()];
  run.findStarts(starts, column.at);
  for (let from = (cursor[0] = 0); from < count; from = at(cursor, 0)) {
    let listed = run.listSymmetric(list.byteOffset, PAIRS_AT_ONCE, column.at, starts, first, length, cursor.byteOffset);
    if (ticks.count > 0)
      listed = run.keepTimely(list.byteOffset, column.at, starts, from, at(cursor, 0), ticks.at, ticks.count);
    histogram.addListed(list, listed);
    if (half) continue;
    run.mirrorList(list.byteOffset, listed, length);
    histogram.addListed(list, listed);
  }
}

function pairCounter(histogram: Histogram, columns: Columns, sources: [Source, Source], delays: Delays): () => void {
  const { kernels } = columns;
  const { parameters, pairs, axes } = histogram.plan;
  const { others, own } = columns.pairRule(parameters, pairs);
  const [axesAt, cursor] = [
    kernels.copyOf(axes.flatMap(({ first, length }) => [first, length])).byteOffset,
    kernels.int32(2),
  ];
  return () => {
    const [x, y] = [sources[0](), sources[1]()];
    const list = kernels.scratch('list', PAIRS_AT_ONCE + y.count + 1);
    const ticks = delays.inTicks();
    for (cursor.fill(0); at(cursor, 1) < x.count;) {
      const rest = [ticks.at, ticks.count, cursor.byteOffset] as const;
      histogram.addListed(
        list,
        kernels.run.listPairs(list.byteOffset, PAIRS_AT_ONCE, x.at, y.at, axesAt, others, own, ...rest),
      );
    }
  };
}

/** For the spectra of pairs that no kernel serves: times between hits, and matrices whose gates need a third hit. */
function plainPairCounter(
  histogram: Histogram,
  columns: Columns,
  sources: [Source, Source],
  { delays, half }: Pass,
  distinct: DistinctHits,
): () => void {
  const { type, parameters, pairs, axes } = histogram.plan;
  const rule =
    type === 'symmetric'
      ? { others: true, own: true }
      : columns.pairRule([at(parameters, 0), parameters.at(-1) ?? ''], pairs);
  return () => {
    const x = sources[0]();
    const y = sources[1] === sources[0] ? x : sources[1]();
    eachPair(x, y, rule, (xEntry, yEntry, event) => {
      const delay = delayOf(x, xEntry, y, yEntry);
      if ((type === 'symmetric' && yEntry >= xEntry) || !delays.holds(delay)) return;
      if (distinct.isNeeded) {
        const of = (array: 'members' | 'times'): number[] => [x[array][xEntry] ?? 0, y[array][yEntry] ?? 0];
        if (!distinct.exist(event, { members: of('members'), times: of('times') })) return;
      }
      const [a, b] = [x.values[xEntry] ?? 0, y.values[yEntry] ?? 0];
      if (type === 'dt')
        histogram.count(Math.floor(Math.round((delay * columns.tickPs) / PS_PER_NS) / at(axes, 0).compress));
      else if (type === '2d') histogram.count(a, b);
      else {
        histogram.count(Math.max(a, b), Math.min(a, b));
        if (!half) histogram.count(Math.min(a, b), Math.max(a, b));
      }
    });
  };
}

/** The spectrum of a cube is its projection, in which each hit of an event of three or more counts once. */
function cubeCounter(histogram: Histogram, source: Source, events: CubeWriter | undefined): () => void {
  const { first, length } = at(histogram.plan.axes, 0);
  let kept: Column | undefined;
  return () => {
    const { kernels, count, eventCount, values, ends } = source();
    const into = (kept ??= new Column(kernels)).reserve(count, 0).values;
    let hits = 0;
    for (let event = 0, entry = 0; event < eventCount; event++) {
      const [start, end] = [hits, ends[event] ?? 0];
      if (end - entry < LEAST_FOLD) entry = end;
      for (; entry < end; entry++) {
        const value = values[entry] ?? 0;
        if (value >= first && value < first + length && hits - start < MAX_FOLD) into[hits++] = value;
        else histogram.count(NaN);
      }
      if (hits - start < LEAST_FOLD) hits = start;
      else events?.add(into, start, hits);
    }
    kept.count = hits;
    countValues(histogram, kept);
  };
}
