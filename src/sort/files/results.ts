// What a sort of files gives: its items, with a record of where they came from, and its summary.
import { at, sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Scaler, Spectrum } from '../../spectra/items.js';
import { indexOfPeak, newSpectrum, totalOf } from '../../spectra/spectrum.js';
import { addressName, addressOfSpectrum } from '../address.js';
import type { AddressCounts } from '../counting/address-counter.js';
import { PS_PER_NS, windowPsOf } from '../hits/clock.js';
import type { FileFacts } from '../hits/hit-reader.js';
import { warningsAbout } from '../hits/hit-counts.js';
import type { SortItems } from '../items.js';
import { runsComment } from '../provenance.js';
import type { AddressSummary, RunSummary, SortSummary } from '../summary.js';
import type { SortPlan } from './plan.js';
import { hitCountsOf, type Reading } from './reading.js';
import type { Counted } from './sort-pieces.js';

export interface Sorted {
  summary: SortSummary;
  items: SortItems;
}

const MAX_RUNS_NAMED = 100;
const NO_DEAD_TIME = 'The files record no dead time, so the live time is the real time';

export function resultsOf(plan: SortPlan, { sorter, reading }: Counted, date: string): Sorted {
  const { program, files } = plan;
  if (sorter.stopped === null) checkAnyRead(plan, reading);
  const items = sorter.results();
  const runs = reading.runs.map((each) => summariseRun(plan, each));
  const overflows = new Map(sorter.spectra.flatMap((spectrum) => spectrum.overflowsByName()));
  const spectra = program.spectra
    .flatMap((each) => each.items)
    .map(({ name }) => {
      const item = items.get(name);
      return [
        name,
        { total: totalOf(item?.type === 'spectrum' ? item.counts : []), overflow: overflows.get(name) ?? 0 },
      ] as const;
    });
  const hits = hitCountsOf(reading);
  const summary: SortSummary = {
    files,
    blocks: reading.blocks,
    events: sorter.events,
    bad_blocks: reading.badBlocks,
    skipped_bytes: reading.skippedBytes,
    damaged_places: reading.damagedPlaces,
    damage: reading.damage.map(({ file, offset, bytes, blocks, cause }) => ({ file, offset, bytes, blocks, cause })),
    addresses: Object.fromEntries(
      sorter.addressTotals().map(([address, counts]) => [addressName(address), summariseAddress(counts)]),
    ),
    ...(plan.hasProgram
      ? {
          program: program.name,
          spectra: Object.fromEntries(spectra),
          scalers: Object.fromEntries(sorter.scalers.map(({ plan: { name }, value }) => [name, value])),
        }
      : {}),
    ...(runs.length > 0 && {
      runs,
      hits: hits.hits,
      window_ns: windowPsOf(program.timing) / PS_PER_NS,
      disorder_ns: hits.disorderPs / PS_PER_NS,
      late_hits: hits.late,
      unplaced_hits: hits.unplaced,
      duplicate_hits: hits.duplicates,
      stray_hits: hits.strays,
      clock_restarts: hits.restarts,
      ignored: Object.fromEntries(reading.ignored),
    }),
    ...(program.module !== null && { kept: sorter.kept, stopped: sorter.stopped }),
    warnings: [...plan.warnings, ...warningsAbout(hits)],
  };
  return { summary, items: withRecord(items, plan, reading, summary, date) };
}

function checkAnyRead({ files, runs }: SortPlan, reading: Reading): void {
  const hasList = runs.some(({ lanes }) => lanes.flat().some(({ holds }) => holds === 'list'));
  if (reading.blocks > 0 || hasList) return;
  const [[damage], [file = '', ...more]] = [reading.damage, files];
  const cause = damage ? `${more.length > 0 ? `in ${damage.file}, ` : ''}${damage.cause}` : 'there is no data in it';
  throw new UserError(`No block could be read from ${file}${more.length > 0 ? ' or the other runs' : ''}: ${cause}`);
}

function summariseRun({ runs }: SortPlan, { run, counts, seconds, facts }: Reading['runs'][number]): RunSummary {
  const { name, clock, lanes } = at(runs, run);
  const isKnown = clock?.missingSetting === undefined;
  return {
    name,
    format: clock?.format ?? '',
    files: lanes.flat().map((file) => file.name),
    hits: counts.hits,
    tick_ns: clock && isKnown ? clock.tickPs / PS_PER_NS : null,
    real_time: facts.realTimeS ?? (isKnown ? seconds : null),
    live_time: facts.liveTimeS ?? null,
  };
}

function summariseAddress({ counts, outside }: AddressCounts): AddressSummary {
  let sum = outside.sum;
  for (let value = 0; value < counts.length; value++) sum += value * (counts[value] ?? 0);
  return {
    count: totalOf(counts) + outside.count,
    sum,
    min: counts.findIndex((count) => count > 0),
    max: counts.findLastIndex((count) => count > 0),
    mode: indexOfPeak(counts),
    ...(outside.count > 0 && { overflow: outside.count }),
  };
}

/** The times are given only if every run has them, and the module has not cut the sort short. */
function withRecord(
  items: SortItems,
  plan: SortPlan,
  reading: Reading,
  { runs = [], program, stopped }: SortSummary,
  date: string,
): SortItems {
  const total = (times: (number | null)[]): number | null =>
    times.length < plan.runs.length || times.includes(null) || stopped ? null : sumOf(times as number[]) || null;
  const realTimeS = total(runs.map((run) => run.real_time));
  const liveTimeS = total(runs.map((run) => run.live_time ?? run.real_time));
  const names = [...new Set(plan.runs.map(({ name }) => name))];
  const comments = [
    runsComment(
      names.length > MAX_RUNS_NAMED ? [...names.slice(0, MAX_RUNS_NAMED - 1), '...', ...names.slice(-1)] : names,
    ),
    `Sorted ${program === undefined ? 'by address' : `with ${program}`} on ${date}`,
    ...(liveTimeS !== null && runs.some((run) => run.live_time === null) ? [NO_DEAD_TIME] : []),
  ];
  const facts = reading.runs.length === plan.runs.length ? reading.runs.map((run) => run.facts) : [];
  const measured = facts.flatMap((each) => each.measured ?? []).sort()[0] ?? null;
  return new Map(
    [...items].map(([name, item]): [string, Spectrum | Scaler] => {
      const recorded = { ...item, comments: [...comments, ...item.comments] };
      if (recorded.type !== 'spectrum') return [name, recorded];
      const timed = { ...recorded, realTimeS, liveTimeS, measured };
      return [name, addressOfSpectrum(name) === undefined ? timed : asFilesDescribe(timed, facts)];
    }),
  );
}

/** The spectrum of an address takes the length and the calibration that its files agree on. */
function asFilesDescribe(spectrum: Spectrum, facts: readonly FileFacts[]): Spectrum {
  const [{ calibration = null } = {}] = facts;
  const agree = facts.every((each) => JSON.stringify(each.calibration) === JSON.stringify(calibration));
  const length = facts.reduce((most, { channels = 0 }) => Math.max(most, channels), spectrum.counts.length);
  const counts = length === spectrum.counts.length ? spectrum.counts : new Float64Array(length);
  counts.set(spectrum.counts);
  const axes = newSpectrum(counts).axes.map((axis) => ({ ...axis, calibration: agree ? calibration : null }));
  return { ...spectrum, counts, axes };
}
