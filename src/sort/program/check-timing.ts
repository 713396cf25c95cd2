import type { ChannelRange } from '../../spectra/items.js';
import { PS_PER_NS } from '../hits/clock.js';
import { widthOf } from '../ranges.js';
import { refuse, within } from './place.js';
import { type ChannelClock, type PairTimes, type Timing, USUAL_TIMING } from './program.js';
import type { PairTimesEntry, ProgramFile, TimingEntry } from './schema.js';

/** The table `[events]` or `[tdr]`. What follows from the rest of the program is added later. */
export function planTiming({ tdr, events }: ProgramFile, readOffsets: (file: string) => ChannelClock[]): Timing {
  if (tdr && events) refuse('give only one of the tables [events] and [tdr]');
  const entry: TimingEntry | undefined = tdr ?? events;
  if (!entry) return USUAL_TIMING;
  const table = tdr ? 'tdr' : 'events';
  return within(table, () => {
    const tickPs = entry.tick_ns === undefined ? USUAL_TIMING.tdrTickPs : entry.tick_ns * PS_PER_NS;
    const inPs = (name: string, ticks: number | undefined, ns: number | undefined): number | undefined => {
      if (ticks !== undefined && ns !== undefined) refuse(`give ${name}_ticks or ${name}_ns, and not both`);
      return ticks === undefined ? ns && ns * PS_PER_NS : ticks * tickPs;
    };
    const channels = (entry.channels ?? []).map(({ group, item = null, offset_ns, offset_ticks, tick_ns }) => {
      const scale = tick_ns === undefined ? null : (tick_ns * PS_PER_NS) / tickPs;
      if (scale !== null && Math.abs(scale / Math.round(scale) - 1) > 1e-9)
        refuse(`a channel's tick_ns must be a whole multiple of the table's, which is ${tickPs / PS_PER_NS}`);
      return {
        groups: group,
        items: item,
        offsetPs: inPs('offset', offset_ticks, offset_ns) ?? 0,
        scale: scale && Math.round(scale),
      };
    });
    return {
      ...USUAL_TIMING,
      table,
      windowPs:
        inPs('window', entry.window_ticks, entry.window_ns) ??
        refuse(`${tdr ? 'window_ticks' : 'window_ns'} is missing`),
      disorderTicks: entry.disorder_ticks ?? USUAL_TIMING.disorderTicks,
      tdrTickPs: tickPs,
      asic: entry.asic ?? false,
      channels: [...channels, ...(entry.offsets === undefined ? [] : readOffsets(entry.offsets))],
      list: {
        format: entry.format,
        pixieMhz: entry.pixie_mhz,
        pixieFirmware: entry.pixie_firmware,
        gebKevPerChannel: entry.geb_kev_per_channel,
        fields: [],
      },
    };
  });
}

export function checkHasTimes({ table }: Timing): void {
  if (table === null) refuse('only timestamped hits have times: add an [events] table, or [tdr] for TDR data');
}

/** With `bothWays`, the two hits of a pair are alike, so each range stands for its mirror image too. */
export function planPairTimes({ dt_ns, random_ns }: PairTimesEntry, timing: Timing, bothWays: boolean): PairTimes {
  const rangesOf = (name: string, given: PairTimesEntry['dt_ns']): ChannelRange[] | null => {
    if (given === undefined) return null;
    checkHasTimes(timing);
    const pairs =
      typeof given === 'number'
        ? [[-given, given]]
        : Array.isArray(given[0])
          ? (given as number[][])
          : [given as number[]];
    const windowNs = (timing.windowPs ?? 0) / PS_PER_NS;
    return pairs.flatMap(([first = 0, last = 0]) => {
      if (first > last) refuse(`${name} from ${first} to ${last} runs backwards`);
      if (Math.max(-first, last) > windowNs)
        refuse(`${name} reaches beyond the window of an event, which is ${windowNs} ns`);
      return [{ first, last }, ...(bothWays ? [{ first: -last, last: -first }] : [])];
    });
  };
  const [promptNs, randomNs] = [rangesOf('dt_ns', dt_ns), rangesOf('random_ns', random_ns)];
  if (randomNs && !promptNs) refuse('random_ns needs dt_ns, which says what is prompt');
  if (promptNs?.some((prompt) => randomNs?.some(({ first, last }) => first <= prompt.last && last >= prompt.first)))
    refuse('random_ns overlaps dt_ns');
  const tickNs = timing.tdrTickPs / PS_PER_NS;
  const inTicks = ({ first, last }: ChannelRange): ChannelRange => ({
    first: Math.ceil(first / tickNs),
    last: Math.floor(last / tickNs),
  });
  if (timing.table === 'tdr' && randomNs && widthOf(randomNs.map(inTicks)) === 0)
    refuse('random_ns holds no whole tick of the clock, so make it wider');
  return { promptNs, randomNs };
}
