// Which files are the parts of one stream of hits, and which streams are the channels or modules of one run.
import { basename, dirname } from 'node:path';
import { at } from '../../common/collections.js';
import type { DataClock } from '../hits/clock.js';
import type { FirstHits, Probe, SortFile } from './probe.js';

export interface PlannedRun {
  name: string;
  /** Null for Eurogam events. */
  clock: DataClock | null;
  /** Its clock began at 0 when it did. */
  startsAtZero: boolean;
  /** The files of a lane follow each other, and the lanes are merged by time. */
  lanes: SortFile[][];
}

/** `ON` makes one run of all the files, and `OFF` one of each. */
export type Merging = 'ON' | 'OFF' | 'AUTO';

/** As in DataR_CH0@DT5730_1234_run7.BIN. */
const COMPASS_CHANNEL = /CH_?\d+@[^_]+(_\d+(?=_))?_?/i;
/** As in R61_0. */
const MIDAS_PART = /^(.*\d)_\d+$/;

const stemOf = ({ file }: Probe): string => basename(file.path).replace(/(\.(bin|lis|ldf|dat|geb))?(\.gz)?$/i, '');
const inOrder = (a: string, b: string): number => a.localeCompare(b, 'en', { numeric: true });

export function runNameOf(probe: Probe): string {
  const stem = stemOf(probe);
  if (probe.file.holds !== 'list') return MIDAS_PART.exec(stem)?.[1] ?? stem;
  return COMPASS_CHANNEL.test(stem) ? stem.replace(COMPASS_CHANNEL, '').replace(/^Data[A-Z]?_(?=.)/i, '') : stem;
}

/** Gives the runs in the order of their first files. Eurogam files need no merging, so they only share a name. */
export function groupRuns(probes: readonly Probe[], merging: Merging): PlannedRun[] {
  const timed = probes
    .filter(({ hits }) => hits)
    .toSorted((a, b) => inOrder(stemOf(a), stemOf(b)) || inOrder(a.file.path, b.file.path));
  const lanes = merging === 'OFF' ? timed.map((probe) => [probe]) : chain(timed);
  const runs = merging === 'OFF' ? lanes.map((lane) => [lane]) : merge(lanes, merging === 'ON');
  const eurogam = probes.filter(({ hits }) => !hits).map((probe) => [[probe]]);
  const places = new Map(probes.map((probe, index) => [probe, index]));
  const placeOf = (run: Probe[][]): number =>
    run.flat().reduce((least, probe) => Math.min(least, places.get(probe) ?? 0), Infinity);
  return [...runs, ...eurogam]
    .toSorted((a, b) => placeOf(a) - placeOf(b))
    .map((run) => {
      const first = at(at(run, 0), 0);
      const lanesOfFiles = run.map((lane) => lane.map(({ file }) => file));
      return {
        name: runNameOf(first),
        clock: first.hits?.clock ?? null,
        startsAtZero: first.hits?.isWhole ?? false,
        lanes: lanesOfFiles,
      };
    });
}

function chain(probes: readonly Probe[]): Probe[][] {
  const lanes: Probe[][] = [];
  for (const probe of probes) {
    const candidates = lanes.filter(
      (lane) =>
        isNextName(stemOf(at(lane, 0)), stemOf(at(lane, lane.length - 1)), stemOf(probe)) && goesOn(lane, probe),
    );
    const isBeside = (lane: Probe[]): boolean => dirname(at(lane, 0).file.path) === dirname(probe.file.path);
    // Of run_1 and run_1_1, the longer name is the nearer.
    const lane = candidates.findLast(isBeside) ?? candidates.at(-1);
    if (lane) lane.push(probe);
    else lanes.push([probe]);
  }
  return lanes;
}

/** A later part has the first one's name and a number, or the same name with a higher number. */
function isNextName(first: string, last: string, next: string): boolean {
  const split = (stem: string): [string, number] => {
    const [, base = stem, number = -1] = /^(.*?)[_.-]?(\d+)$/.exec(stem) ?? [];
    return [base, Number(number)];
  };
  const [[lastBase, lastNumber], [base, number]] = [split(last), split(next)];
  return number >= 0 && (base === first || (base === lastBase && number > lastNumber));
}

/** Whether most of the channels that a file shares with a lane go on from where they were. */
function goesOn(lane: readonly Probe[], { hits: next }: Probe): boolean {
  const last = (lane.findLast(({ hits }) => hits?.channels.size) ?? at(lane, 0)).hits;
  if (!next || last?.family !== next.family || next.isWhole) return false;
  if (!next.isDated || !last.isDated || next.channels.size === 0) return true;
  const votes = [...next.channels].flatMap(([address, { first }]) => {
    const before = last.channels.get(address);
    return before ? [first > before.middle] : [];
  });
  return 2 * votes.filter(Boolean).length > votes.length;
}

/** Lanes with no channel in common are of one run, unless their names say that they are not. */
function merge(lanes: readonly Probe[][], always: boolean): Probe[][][] {
  const runs: { lanes: Probe[][]; first: Probe; channels: Set<number> }[] = [];
  for (const lane of lanes) {
    const first = at(lane, 0);
    const channels = lane.flatMap(({ hits }) => [...(hits?.channels.keys() ?? [])]);
    const fits = (run: (typeof runs)[number]): boolean =>
      run.first.hits?.family === first.hits?.family &&
      (always || (mayShareRun(run.first, first) && !channels.some((address) => run.channels.has(address))));
    const [run = { lanes: [], first, channels: new Set<number>() }] = runs
      .filter(fits)
      .toSorted((a, b) => likeness(b.first, first) - likeness(a.first, first));
    if (run.lanes.push(lane) === 1) runs.push(run);
    for (const address of channels) run.channels.add(address);
  }
  return runs.map((run) => run.lanes);
}

function mayShareRun(a: Probe, b: Probe): boolean {
  const isWhole = (hits: FirstHits | undefined): boolean => hits?.isWhole === true;
  if (isWhole(a.hits) || isWhole(b.hits)) return false;
  if ([a, b].every((probe) => COMPASS_CHANNEL.test(stemOf(probe))))
    return dirname(a.file.path) === dirname(b.file.path) && runNameOf(a) === runNameOf(b);
  const [own, other] = [a, b].map(({ file }) => /(?<![a-z])r(?:un)?[_-]?(\d+)(?!.*\/)/i.exec(file.path)?.[1]);
  return own === undefined || other === undefined || Number(own) === Number(other);
}

/** How many words and numbers two paths have in the same places. */
function likeness(a: Probe, b: Probe): number {
  const [own = [], other = []] = [a, b].map(({ file }) => file.path.match(/\d+|[^\d/]+/g) ?? []);
  return own.filter((word, place) => word === other[place]).length;
}
