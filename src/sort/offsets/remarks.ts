// The sentences that say which offsets could not be found, and what to doubt in those that were.
import { at } from '../../common/collections.js';
import { counted, listed } from '../../common/words.js';
import { channelName, type ChannelName, psText, type Unsolved } from './report.js';
import type { Sample } from './sample.js';
import type { Solution } from './solve.js';

const MOST_NAMED = 12;

export function someOf(names: readonly string[]): string {
  const more = names.length - MOST_NAMED;
  return listed(more > 1 ? [...names.slice(0, MOST_NAMED), `${more} more`] : names, 'and');
}

export function channelsText(channels: readonly ChannelName[]): string {
  return `${channels.length === 1 ? 'channel' : 'channels'} ${someOf(channels.map(channelName))}`;
}

export function remarksOnSample({ restarts, damagedPlaces }: Sample): string[] {
  return [
    ...(restarts > 0 ? ['The clock started again during the run, so only the longest stretch of it was used'] : []),
    ...(damagedPlaces > 0 ? [`The data are damaged in ${counted(damagedPlaces, 'place')}, which SORT lists`] : []),
  ];
}

export function remarksOnUnsolved(unsolved: readonly Unsolved[], { spacings, isSearchCut }: Solution): string[] {
  const about = (cause: Unsolved['cause'], sentence: (channels: string) => string): string[] => {
    const own = unsolved.filter((channel) => channel.cause === cause);
    return own.length > 0 ? [sentence(channelsText(own))] : [];
  };
  return [
    ...about('no peak', (channels) => `No coincidence peak was found for ${channels}`),
    ...about('several peaks', (channels) => `No one peak stands out for ${channels}: ${ambiguity(spacings.values())}`),
    ...about(
      'too many channels',
      (channels) => `There are too many channels, so the quietest were left out: ${channels}`,
    ),
    ...(isSearchCut
      ? [
          'Many channels have no coincidence peak, so only some of their pairs were searched for offsets beyond a few microseconds',
        ]
      : []),
  ];
}

function ambiguity(spacings: Iterable<number>): string {
  const spacing = psText(Math.min(...spacings), 3);
  return `there are several alike, ${spacing} apart. A pulser or a pulsed beam gives such peaks. Use a run with a source, or give range= if you know that the offsets are less than half the period`;
}

export function remarksOnSets(channels: readonly ChannelName[], { sets, spacings, periodPs }: Solution): string[] {
  const nameOf = (channel: number): string => channelName(at(channels, channel));
  const apart = sets.slice(1).map(({ offsets, reference }) => {
    const members = [...offsets.keys()].sort((a, b) => a - b);
    const doubts = members.flatMap((member) => spacings.get(member) ?? []);
    const cause = doubts.length > 0 ? `. Against the others ${ambiguity(doubts)}` : '';
    const named = channelsText(members.map((member) => at(channels, member)));
    return `Nothing ties ${named} to ${nameOf(at(sets, 0).reference)}, so their offsets are measured from ${nameOf(reference)} and hold only among themselves${cause}`;
  });
  const outliers = sets.flatMap((set) => set.outliers).map(({ base, late }) => `${nameOf(base)} with ${nameOf(late)}`);
  return [
    ...(apart.length > 3
      ? [`The channels form ${sets.length} separate sets, and each offset holds only against its own reference`]
      : apart),
    ...(outliers.length > 0 ? [`These pairs disagree with the rest, and were left out: ${someOf(outliers)}`] : []),
    ...(periodPs === undefined
      ? []
      : [
          `The hits repeat every ${psText(periodPs)}, and so does the peak. The peak nearest to zero was taken, since no other has more pairs`,
        ]),
  ];
}
