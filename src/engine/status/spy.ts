import { type CycleState, presentDetectors } from '../../autofill/cycle/state.js';
import { BUSY, has } from '../../autofill/cycle/status.js';
import { at } from '../../common/collections.js';
import { listed } from '../../common/words.js';
import { warningsAbout } from '../../sort/hits/hit-counts.js';
import { STREAMS } from '../../spy/block.js';
import type { Acquisition } from '../acquisition/acquisition.js';
import { NO_STATISTICS } from '../acquisition/totals.js';
import { WARM } from '../acquisition/watch/monitor.js';
import type { Autofill } from '../autofill.js';
import { runSummary } from './runs.js';
import type { DetectorCounts, SortInfo, SpyReport, StreamInfo } from './spy-types.js';

const NOTHING_YET = { blocks: 0, bytes: 0, lost: 0, duplicate: 0, foreign: 0, oversized: 0 };

export function spyReport(
  acquisition: Acquisition,
  autofill: Pick<Autofill, 'state' | 'nowMs' | 'isoTime'>,
): SpyReport {
  const { spy, sort, recording, book, monitor } = acquisition;
  const file = recording.running ? recording.status : undefined;
  const { freeBytes, leftS } = monitor.disk;
  const saturated = sort?.statistics.saturated ?? [];
  return {
    state: spy.failure !== undefined ? 'failed' : !spy.status ? 'starting' : spy.status.ended ? 'ended' : 'running',
    source: spy.status?.description ?? null,
    streams: STREAMS.map((stream) => streamInfo(acquisition, stream)),
    foreign: spy.status?.foreign ?? 0,
    sort: sortInfo(acquisition),
    recording: file ? { file: file.file, blocks: file.blocks, bytes: file.bytes, missed: file.missed } : null,
    run: book.open ? runSummary(book.open, autofill) : null,
    disk: { free_bytes: freeBytes, left_s: leftS === null ? null : Math.round(leftS) },
    detectors: detectorCounts(acquisition, autofill.state),
    last_event: sort?.statistics.lastEvent ?? null,
    warnings: [
      ...acquisition.alarms().map(({ text }) => text.charAt(0).toUpperCase() + text.slice(1)),
      ...(spy.status?.warnings ?? []),
      ...(spy.status?.damage === undefined ? [] : [spy.status.damage]),
      ...(sort ? [...sort.program.warnings, ...warningsAbout(sort.statistics.hits)] : []),
      ...(saturated.length > 0
        ? [`A channel is full in ${listed(saturated, 'and')}: give SAVESPECTRA, then ZERO`]
        : []),
    ],
  };
}

function streamInfo({ spy, sort }: Acquisition, stream: number): StreamInfo {
  const { blocks, bytes } = at(spy.rates, stream - 1);
  const ring = sort?.rings.get(stream);
  return {
    ...(spy.status?.streams[stream - 1] ?? { stream, ...NOTHING_YET }),
    blocks_per_s: blocks.now,
    bytes_per_s: bytes.now,
    bytes_per_s_history: [...bytes.history],
    ring_blocks: spy.settings.slots,
    ring_waiting: sort?.running && ring ? ring.waiting : null,
    missed: ring?.missed ?? 0,
  };
}

function sortInfo({ sort, programFailure }: Acquisition): SortInfo {
  const { blocks, badBlocks, events, scalers, overflows, hits } = sort?.statistics ?? NO_STATISTICS;
  return {
    state: sort?.running ? 'running' : (programFailure ?? sort?.failure) === undefined ? 'stopped' : 'failed',
    program: sort?.program.name ?? null,
    blocks,
    bad_blocks: badBlocks,
    events,
    events_per_s: sort?.eventRate.now ?? 0,
    events_per_s_history: [...(sort?.eventRate.history ?? [])],
    scalers,
    overflows,
    late_hits: hits.late,
    unplaced_hits: hits.unplaced,
    duplicate_hits: hits.duplicates,
  };
}

function detectorCounts({ sort, monitor }: Acquisition, state: CycleState): DetectorCounts[] {
  const cooled = new Map(presentDetectors(state).map((each) => [each.config.position, each]));
  const states = monitor.detectors?.states();
  if (!sort || !states) return [];
  return sort.statistics.detectors.map(({ detector, count }, member) => {
    const [position, { perS, verdict, lines, driftPercent, widthRatio }] = [cooled.get(detector), at(states, member)];
    return {
      ...{ detector, count, per_s: sort.running ? perS : 0, verdict, lines },
      drift_percent: driftPercent,
      width_ratio: widthRatio,
      filling: position !== undefined && has(position, BUSY),
      warm: position !== undefined && has(position, WARM),
    };
  });
}
