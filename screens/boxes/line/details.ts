// The words round a plot: its read-out, its limits and its legend.
import { at } from '../../../src/common/collections.js';
import { abbreviated, brief } from '../../../src/common/round-numbers.js';
import { counted } from '../../../src/common/words.js';
import { roundedEnds, valueText } from '../../../src/spectra/energy-axis.js';
import type { LineBox, Reading } from '../../../src/workspace/boxes/line/line-box.js';
import { channelsWithin } from '../../../src/workspace/boxes/region.js';
import { clip, joined, type Line, styled, type Viewport, widthOf } from '../../text/line.js';
import { styles } from '../../text/style.js';
import { spanText } from '../limits.js';
import { letterOf, penFor, sampleOf } from './pens.js';

const GAP = '   ';

const span = (low: string, high: string): string => spanText([low, high]);

/** The fullest form comes first. */
export function detailsOf(box: LineBox): Line[] {
  const { scales, marker, axes } = box.view;
  const scale = scales.x === 'log' ? (scales.y === 'log' ? 'log-log' : 'log x') : scales.y;
  // With no axes, the heading has to give the limits of both.
  const range = axes ? rangeOf(box) : `${rangeOf(box)}${GAP}y ${heightOf(box)}`;
  if (!marker) return [[scale, GAP, range], ...(scale !== 'linear' && axes ? [[scale]] : [[range], [rangeOf(box)]])];
  const [full = [], brief = []] = readoutsOf(box, box.readingAt(marker)).map((text) => [styled(text, styles.warning)]);
  const gate = box.own.held && box.window.item.gates[box.own.held.gate];
  const held: Line[] = gate
    ? [full, brief].map((each) => [styled(`gate ${gate.first}-${gate.last}`, styles.strong), GAP, ...each])
    : [];
  return [
    ...held,
    [...full, GAP, scale, GAP, range],
    ...(axes ? [[...full, GAP, scale]] : [[...brief, GAP, range]]),
    full,
    brief,
  ];
}

function readoutsOf({ currentSeries: { calibration } }: LineBox, { channel, x, counts }: Reading): string[] {
  if (channel === null) return [`x ${brief(x)}  y ${brief(counts)}`, `${brief(x, 4)}: ${brief(counts, 4)}`];
  const value = calibration ? [`${valueText(calibration, x)} ${calibration.unit}`] : [];
  return [
    [`ch ${channel}`, ...value, counted(brief(counts), 'count')].join('  '),
    `${value[0] ?? `ch ${channel}`}: ${brief(counts, 4)}`,
  ];
}

/** The fullest form comes first. */
export function tagLabelsOf(
  { currentSeries: { calibration } }: LineBox,
  reading: Reading,
  label: string | null,
): string[] {
  const { channel, x, counts } = reading;
  const held =
    channel === null
      ? `${brief(x, 4)}: ${brief(counts, 4)}`
      : `ch ${channel}: ${brief(counts, Number.isInteger(counts) ? undefined : 4)}`;
  const value = calibration && channel !== null ? [`${valueText(calibration, x)} ${calibration.unit}`] : [];
  return [[...value, held], [held]].map((parts) => [label ?? [], parts].flat().join(' '));
}

function heightOf(box: LineBox): string {
  const { low, high } = box.shown('y');
  return span(abbreviated(Number(low.toPrecision(3))), abbreviated(Number(high.toPrecision(3))));
}

function rangeOf(box: LineBox): string {
  const [shown, { measures, calibration }] = [box.shown('x'), box.ruler('x')];
  if (measures !== 'channels') return span(`${brief(shown.low, 4)}`, `${brief(shown.high, 4)}`);
  const { first, last } = channelsWithin(shown);
  if (!calibration || box.view.units === 'channels') return `ch ${span(`${first}`, `${last}`)}`;
  return `${span(...roundedEnds(calibration, first, last))} ${calibration.unit}`;
}

/** Nothing for a single dataset. Names give way first, and then all but the letters. */
export function legendOf(box: LineBox, { width, height, unicode }: Viewport): Line[] {
  if (box.datasets.length < 2 || height < 3) return [];
  const entries = (longest: number): Line[] =>
    box.datasets.map(({ name }, index) => {
      const style = at(box.own.styles, index);
      const pen = penFor(index, style, unicode);
      const current = index === box.own.active;
      const short = name.length > longest ? `~${name.slice(name.length - longest + 1)}` : name;
      const label = styled(`${letterOf(index)} ${short}`, current ? styles.strong : styles.plain);
      return [current ? '>' : ' ', styled(sampleOf(pen, style, unicode), pen.style), ' ', label];
    });
  const lineFor = (longest: number): Line => [` by ${box.overlapsBy}: `, ...joined(entries(longest), '  ')];
  const fitting = [Infinity, 20, 14, 10, 7, 5, 3].map(lineFor).find((line) => widthOf(line) <= width);
  return [fitting ?? clip(lineFor(3), width)];
}
