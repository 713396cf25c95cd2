import type { Box } from '../../src/commands/spectra/box.js';
import { countsIn, extremesOf } from '../../src/spectra/spectrum.js';
import { type Line, spaces, styled, type View } from '../text/line.js';
import { styles } from '../text/style.js';
import { createCanvas } from './canvas.js';
import { channelTicks, labelRow, type Tick } from './channel-axis.js';
import { countAxis } from './count-axis.js';
import { columnOf, drawTrace } from './trace.js';

const UNICODE_RULES = { side: '│', corner: '└', foot: '─', tick: '┬', marker: '┊', pointer: '▲' };
const ASCII_RULES = { side: '|', corner: '+', foot: '-', tick: '+', marker: ':', pointer: '^' };
type Rules = typeof ASCII_RULES;

/** Fixed, so that the plot keeps its place as the counts change. */
const LABEL_COLUMNS = 5;
const LEAST_COLUMNS_FOR_AXES = 16;

/** A box's spectrum with its axes. As the room shrinks, the axes give way before the data does. */
export const drawPlot: View<Box> = (box, { width, height, unicode }) => {
  if (width < 1 || height < 1) return [];
  const rules = unicode ? UNICODE_RULES : ASCII_RULES;
  const hasAxes = width >= LEAST_COLUMNS_FOR_AXES;
  const footRows = !hasAxes || height < 3 ? 0 : height < 6 ? 1 : 2;
  const counts = countsIn(box.spectrum, box.shown);
  const axis = countAxis(extremesOf(counts), height - footRows, box.scale);
  const margin = hasAxes ? Math.max(LABEL_COLUMNS, ...[...axis.labels.values()].map(({ length }) => length)) + 1 : 0;
  const columns = width - margin;

  const canvas = createCanvas(columns, axis.rows, unicode);
  drawTrace(canvas, counts, axis);
  const { reading } = box;
  const marked = reading && columnOf(reading.channel - box.shown.first, counts.length, columns);
  const body = canvas.rows().map((cells, index): Line => {
    const label = axis.labels.get(axis.rows - 1 - index) ?? '';
    return [hasAxes ? label.padStart(margin - 1) + rules.side : '', ...traceRow(cells, marked, rules)];
  });

  if (footRows === 0) return body;
  const ticks = channelTicks(box, columns);
  const rule = [spaces(margin - 1), rules.corner, ...footRule(ticks, marked, columns, rules)];
  const labels = [labelRow(ticks, box.calibration ? 'keV' : 'ch', margin, width)];
  return [...body, ...(footRows === 2 ? [rule] : []), labels];
};

/** The marker runs behind the data, so it never hides the peak that it points at. */
function traceRow(cells: string, marked: number | null, rules: Rules): Line {
  if (marked === null) return [styled(cells, styles.data)];
  return [
    styled(cells.slice(0, marked), styles.data),
    styled(cells.charAt(marked).trim() || rules.marker, styles.warning),
    styled(cells.slice(marked + 1), styles.data),
  ];
}

function footRule(ticks: readonly Tick[], marked: number | null, columns: number, rules: Rules): Line {
  const ticked = new Set(ticks.map(({ column }) => column));
  const rule = Array.from({ length: columns }, (_, column) => (ticked.has(column) ? rules.tick : rules.foot)).join('');
  return marked === null
    ? [rule]
    : [rule.slice(0, marked), styled(rules.pointer, styles.warning), rule.slice(marked + 1)];
}
