import { type CycleState, presentDetectors } from '../../autofill/cycle/state.js';
import { BUSY, has, Status } from '../../autofill/cycle/status.js';
import { at } from '../../common/collections.js';
import { listed } from '../../common/words.js';
import { STREAMS } from '../../spy/block.js';
import type { Acquisition } from '../acquisition/acquisition.js';
import { NO_STATISTICS } from '../acquisition/totals.js';
import type { Autofill } from '../autofill.js';
import type { DetectorCounts, SortInfo, SpyReport, StreamInfo } from './spy-types.js';

const NOTHING_YET = { blocks: 0, bytes: 0, lost: 0, duplicate: 0, foreign: 0, oversized: 0 };
/** The bias is shut down when a crystal warms. */
const WARM = Status.TOO_WARM | Status.SHUTDOWN;

export function spyReport(acquisition: Acquisition, { state }: Pick<Autofill, 'state'>): SpyReport {
  const { spy, sort, recording } = acquisition;
  const saturated = sort?.statistics.saturated ?? [];
  return {
    state: spy.failure !== undefined ? 'failed' : !spy.status ? 'starting' : spy.status.ended ? 'ended' : 'running',
    source: spy.status?.description ?? null,
    streams: STREAMS.map((stream) => streamInfo(acquisition, stream)),
    foreign: spy.status?.foreign ?? 0,
    sort: sortInfo(acquisition),
    recording: recording.running ? (recording.status ?? null) : null,
    detectors: detectorCounts(acquisition, state),
    last_event: sort?.statistics.lastEvent ?? null,
    warnings: [
      ...acquisition.alarms().map(({ text }) => text.replace(/^t/, 'T')),
      ...(spy.status?.warnings ?? []),
      ...(saturated.length > 0 ? [`A channel is full in ${listed(saturated, 'and')}: SAVESPECTRA, then ZERO`] : []),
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
  const { blocks, badBlocks, events, scalers, overflows, lateHits } = sort?.statistics ?? NO_STATISTICS;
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
    late_hits: lateHits,
  };
}

function detectorCounts({ sort }: Acquisition, state: CycleState): DetectorCounts[] {
  const cooled = new Map(presentDetectors(state).map((each) => [each.config.position, each]));
  if (!sort) return [];
  return sort.statistics.detectors.map(({ detector, count }) => {
    const position = cooled.get(detector);
    return {
      detector,
      count,
      per_s: sort.health.rateOf(detector),
      verdict: sort.health.verdictOn(detector),
      filling: position !== undefined && has(position, BUSY),
      warm: position !== undefined && has(position, WARM),
    };
  });
}
