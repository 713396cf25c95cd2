// Which channels a gate takes, and what else lies in them.
import { at, clamp, sumOf } from '../../common/collections.js';
import type { ChannelRange } from '../../spectra/items.js';
import { channelsOf } from '../../spectra/spectrum.js';
import { fractionIn, heightAt, type Line, LINE_REACH } from './line.js';
import { fwhmAt, type Projection } from './projection.js';

export interface ChosenGate extends ChannelRange {
  /** The line that it is on, or null if none stands out there. Of a range, it is the line with most counts inside. */
  line: Line | null;
  /** The part of that line, or of one at the place that was asked for, which the gate holds. Null for a range with no line. */
  fraction: number | null;
  /** The other lines, largest first. A share is of the counts that all lines have in the gate. */
  contaminants: (Line & { share: number })[];
}

/** In FWHM. Two standard deviations each way hold 95% of a line, and a neighbour may cut a side back to the least. */
const HALF_GATE = { usual: 0.85, least: 0.25 };
/** In FWHM: a line that is further than this from the place asked for is another line. */
const SAME_LINE = 0.5;
/** An outer channel is left out if other lines have over this part of what the gate's own line has there. */
const MAX_INTRUSION = 0.5;
const MIN_SHARE = 0.03;

const linesNear = ({ lines }: Projection, { first, last }: ChannelRange): Line[] =>
  lines.filter(({ channel, fwhm }) => channel > first - LINE_REACH * fwhm && channel < last + LINE_REACH * fwhm);

function contaminantsOf(projection: Projection, range: ChannelRange, own: Line | null): ChosenGate['contaminants'] {
  const inside = (line: Line): number => line.area * fractionIn(line, range);
  const near = linesNear(projection, range);
  const all = sumOf(near.map(inside));
  return near
    .filter((line) => line !== own && inside(line) >= MIN_SHARE * all && inside(line) > noiseIn(projection, range))
    .map((line) => ({ ...line, share: inside(line) / all }))
    .sort((a, b) => b.share - a.share);
}

/** Of the continuum, taken as counts. */
function noiseIn({ continuum, axis }: Projection, { first, last }: ChannelRange): number {
  return Math.sqrt(
    continuum.subarray(first - axis.first, last - axis.first + 1).reduce((sum, each) => sum + Math.abs(each), 1),
  );
}

function within({ axis }: Projection, first: number, last: number): ChannelRange {
  const whole = channelsOf(axis);
  return {
    first: clamp(Math.round(first), whole.first, whole.last),
    last: clamp(Math.round(last), whole.first, whole.last),
  };
}

/**
 * The gate on the line at a channel of the axis, or on the channel itself if no line stands out there. `slack` is how
 * far off the channel may be through rounding.
 */
export function gateAt(projection: Projection, channel: number, slack = 0): ChosenGate {
  const fwhm = fwhmAt(projection, channel);
  const offsetOf = (each: Line): number => Math.abs(each.channel - channel);
  const [line = null] = projection.lines
    .filter((each) => offsetOf(each) <= Math.max(slack, SAME_LINE * Math.max(fwhm, each.fwhm)))
    .sort((a, b) => offsetOf(a) - offsetOf(b));
  const centre = line?.channel ?? channel;
  const width = line && projection.widthsFrom === 'guessed' ? line.fwhm : fwhm;
  const about = (half: number): ChannelRange => within(projection, centre - half * width, centre + half * width);
  const [range, core] = [about(HALF_GATE.usual), about(HALF_GATE.least)];
  // A line that does not stand out is at most about this large.
  const own = line ?? { channel, fwhm, area: 3 * noiseIn(projection, range) };
  const others = linesNear(projection, range).filter((each) => each !== line);
  const isSpoilt = (place: number): boolean =>
    sumOf(others.map((each) => heightAt(each, place))) > MAX_INTRUSION * heightAt(own, place);
  while (range.first < core.first && isSpoilt(range.first)) range.first++;
  while (range.last > core.last && isSpoilt(range.last)) range.last--;
  return { ...range, line, fraction: fractionIn(own, range), contaminants: contaminantsOf(projection, range, line) };
}

/** The gate on just these channels, as far as the axis has them. */
export function gateOver(projection: Projection, { first, last }: ChannelRange): ChosenGate {
  const range = within(projection, first, last);
  const inside = projection.lines
    .filter(({ channel }) => channel >= range.first - 0.5 && channel <= range.last + 0.5)
    .sort((a, b) => b.area * fractionIn(b, range) - a.area * fractionIn(a, range));
  const line = inside.length > 0 ? at(inside, 0) : null;
  return {
    ...range,
    line,
    fraction: line && fractionIn(line, range),
    contaminants: contaminantsOf(projection, range, line),
  };
}
