import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Progress } from '../../common/task.js';
import type { Merging } from '../files/group-runs.js';
import { planSort } from '../files/plan.js';
import type { NamedPath } from '../files/probe.js';
import { PS_PER_NS } from '../hits/clock.js';
import { BY_ADDRESS, type Timing, USUAL_TIMING } from '../program/program.js';
import { appliedPs, keptRows, tableRowsOf } from './known.js';
import { channelsText, remarksOnSample, remarksOnSets, remarksOnUnsolved, someOf } from './remarks.js';
import { type ChannelName, channelName, type ChannelOffset, type OffsetsReport, type Unsolved } from './report.js';
import { type Channel, readSample } from './sample.js';
import { solveOffsets } from './solve.js';

/** The time to solve for them goes as the cube. */
const MAX_CHANNELS = 1024;

export interface OffsetsJob {
  files: readonly NamedPath[];
  /** The program's, if there is one. */
  timing?: Timing | undefined;
  merging?: Merging | undefined;
  reference?: ChannelName | undefined;
  /** How far the offsets may be from those that the program knows. */
  rangePs?: number | undefined;
}

const byAddress = (a: ChannelName, b: ChannelName): number => a.group - b.group || (a.item ?? 0) - (b.item ?? 0);

/** Throws a UserError that says why, if no offset can be found. */
export async function findOffsets(job: OffsetsJob, progress: Progress): Promise<OffsetsReport> {
  const given = job.timing ?? USUAL_TIMING;
  const timing = { ...given, windowPs: 0, needsWindow: false, extend: false, list: { ...given.list, fields: [] } };
  const plan = await planSort(job.files, { ...BY_ADDRESS, timing }, job.merging ?? 'AUTO', progress);
  const { name, clock, lanes } = at(plan.runs, 0);
  if (!clock) throw new UserError(`${name} holds Eurogam events, which have no times`);
  if (clock.missingSetting !== undefined)
    throw new UserError(
      `${name} does not say how fast its clock runs: give a program= that has ${clock.missingSetting} in its [events] table`,
    );
  const sample = await readSample(plan, clock, progress);
  const unread = plan.runs.slice(1).map((run) => run.name);
  const warnings = [...plan.warnings, ...remarksOnSample(sample)];
  if (unread.length > 0)
    warnings.push(
      `Offsets can change between runs, so only ${name} was read, and not ${someOf(unread)}. If the files are all of one run, give merge=ON`,
    );
  const refuse = (...causes: string[]): never => {
    throw new UserError([...causes, ...warnings].join('. '));
  };
  if (sample.channels.length < 2)
    refuse(`Offsets need two channels, and ${name} has ${sample.channels.length > 0 ? 'only one' : 'no hits'}`);

  const busiest = sample.channels.toSorted((a, b) => b.times.length - a.times.length);
  const channels = busiest.slice(0, MAX_CHANNELS).sort(byAddress);
  const reference = job.reference && placeOf(job.reference, channels);
  const solution = solveOffsets(channels, { reference, rangePs: job.rangePs }, progress);
  const sets = solution.sets.sort((a, b) => Number(b.reference === reference) - Number(a.reference === reference));
  const unsolvedAs = ({ group, item, times }: Channel, cause: Unsolved['cause']): Unsolved => ({
    ...{ group, item, hits: times.length, cause },
  });
  const unsolved = [
    ...channels.flatMap((channel, place) =>
      sets.some(({ offsets }) => offsets.has(place))
        ? []
        : unsolvedAs(channel, solution.spacings.has(place) ? 'several peaks' : 'no peak'),
    ),
    ...busiest.slice(MAX_CHANNELS).map((channel) => unsolvedAs(channel, 'too many channels')),
  ];
  const missing = remarksOnUnsolved(unsolved, solution);
  const [main = refuse(...missing)] = sets;
  if (job.reference && main.reference !== reference)
    refuse(`The reference ${channelName(job.reference)} has no clear peak with any channel: choose another`);

  const known = tableRowsOf(timing.channels);
  const rows = sets.flatMap(({ offsets, reference: own }) =>
    [...offsets].map(([place, { offset, variance, pairs }]): ChannelOffset => {
      const { group, item, times } = at(channels, place);
      const total = offset + appliedPs(known, { group, item }, clock.tickPs);
      return {
        ...{ group, item, offset_ns: [total / PS_PER_NS, Math.sqrt(variance) / PS_PER_NS] },
        ...{ reference: channelName(at(channels, own)), hits: times.length, pairs: Math.round(pairs) },
      };
    }),
  );
  return {
    run: name,
    files: lanes.flat().map((file) => file.name),
    format: clock.format,
    tick_ns: clock.tickPs / PS_PER_NS,
    hits: sample.hits,
    whole_run: sample.isWholeRun,
    reference: channelName(at(channels, main.reference)),
    channels: rows.sort(byAddress),
    unsolved,
    kept: keptRows(known, rows, unsolved),
    warnings: [...warnings, ...missing, ...remarksOnSets(channels, solution)],
    program_table: timing.table ?? (clock.isTdr ? 'tdr' : 'events'),
  };
}

/** A group alone stands for its first channel. */
function placeOf(wanted: ChannelName, channels: readonly Channel[]): number {
  const place = channels.findIndex(
    ({ group, item }) => group === wanted.group && (item === null || wanted.item === null || item === wanted.item),
  );
  if (place >= 0) return place;
  throw new UserError(`The reference ${channelName(wanted)} has no hits: the run has ${channelsText(channels)}`);
}
