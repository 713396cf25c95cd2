import { SECOND_MS } from '../../common/units.js';
import { bytesOf, type Run } from '../acquisition/runs/run-book.js';
import type { Autofill } from '../autofill.js';
import type { RunInfo, SpyReport } from './spy-types.js';

type Clock = Pick<Autofill, 'nowMs' | 'isoTime'>;

export function runSummary(run: Run, clock: Clock): NonNullable<SpyReport['run']> {
  const { number, title, startMs, endMs, preset, events, losses, spectra } = run;
  return {
    number,
    title,
    start: clock.isoTime(startMs),
    end: endMs === null ? null : clock.isoTime(endMs),
    seconds: Math.max(0, Math.round(((endMs ?? clock.nowMs()) - startMs) / SECOND_MS)),
    begun_by: run.begunBy || null,
    ended_by: run.endedBy || null,
    preset: preset && {
      seconds: preset.seconds ?? null,
      events: preset.events ?? null,
      bytes: preset.bytes ?? null,
      then: preset.rollsOver ? 'next' : 'stop',
    },
    events,
    all_sorted: run.allSorted,
    all_in_spectra: run.allSorted && !run.wasZeroed,
    down_s: Math.round(run.downS),
    unrecorded_s: Math.round(run.unrecordedS),
    lost_blocks: losses.lost,
    bad_blocks: losses.bad,
    unsorted_blocks: losses.unsorted,
    unrecorded_blocks: losses.unrecorded,
    unplaced_hits: losses.unplaced,
    bytes: bytesOf(run),
    spectra,
  };
}

export function runInfo(run: Run, clock: Clock): RunInfo {
  return {
    ...runSummary(run, clock),
    files: run.files.map((file) => ({ ...file })),
    notes: run.notes.map(({ atMs, user, text }) => ({ time: clock.isoTime(atMs), user, text })),
    alarms: run.alarms.map(({ fromMs, toMs, text }) => ({
      start: clock.isoTime(fromMs),
      end: toMs === null ? null : clock.isoTime(toMs),
      text,
    })),
  };
}
