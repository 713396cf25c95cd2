// From a box and an object's settings to the panel that it shows.
import { landmarksOf } from '../../analysis/peaks/landmarks.js';
import { UserError } from '../../common/errors.js';
import type { Run } from '../../figures/drawing.js';
import type { Measure, Plotted, Settings } from '../../figures/figure/figure.js';
import type { LinePanel, Panel } from '../../figures/panel/panel.js';
import { markup } from '../../figures/text.js';
import { KEV } from '../../spectra/axis-units.js';
import { scaleIn } from '../../spectra/energy-axis.js';
import { inTurns } from '../../spectra/turns.js';
import { LINE_STYLES, LineBox } from '../boxes/line/line-box.js';
import type { Box } from '../boxes/box.js';
import { show } from '../boxes/navigation.js';
import type { AxisName } from '../boxes/region.js';
import { intervalIn } from '../boxes/places.js';
import { checkedLevels, DEFAULT_CONTOURING } from '../boxes/plane/levels.js';
import { PlaneBox } from '../boxes/plane/plane-box.js';
import { STYLES } from '../boxes/plane/plane-state.js';
import { panelOf, spectrumToLabel } from '../hardcopy/box-panel.js';

export type Table = NonNullable<LinePanel['notes']>;

function restyle(box: Box, { style, levels }: Settings): void {
  const wanted = <K extends string>(styles: readonly K[]): K => {
    const found = styles.find((each) => each.toLowerCase() === style);
    if (found) return found;
    throw new UserError(`The styles of ${box.name} are ${styles.join(', ').toLowerCase()}`);
  };
  if (box instanceof LineBox) {
    if (levels) throw new UserError(`${box.name} has one dimension, and so no levels`);
    if (style) box.own = { ...box.own, styles: box.own.styles.with(box.own.active, wanted(LINE_STYLES)) };
  } else if (box instanceof PlaneBox) {
    if (style) box.adjust({ style: wanted(STYLES) });
    if (levels) box.adjust({ contouring: { ...DEFAULT_CONTOURING, given: checkedLevels(levels) } });
  }
}

function measureOf(box: Box, axis: AxisName): Measure {
  const { calibration } = box.ruler(axis);
  return {
    coordinateOf({ value, unit }) {
      if (!unit) return axis === 'x' ? box.fromOwn(value) : value;
      if (calibration) return scaleIn(unit, calibration, `The ${axis} axis of ${box.name}`).coordinateAt(value);
      const lacking = unit === KEV ? 'energies' : 'calibration';
      throw new UserError(`The ${axis} axis of ${box.name} has no ${lacking}, so a place on it cannot be in ${unit}`);
    },
    quantityAt: (coordinate) =>
      calibration
        ? { value: calibration.valueAt(coordinate), unit: calibration.unit }
        : { value: axis === 'x' ? box.toOwn(coordinate) : coordinate },
  };
}

function lettered(panel: Panel, { xtitle, ytitle, units, legend, results }: Settings, table: Table | null): Panel {
  const titled = <T extends { title: readonly Run[] }>(axis: T, title: string | undefined): T =>
    title === undefined ? axis : { ...axis, title: title.trim() === '' ? [] : markup(title) };
  const x = { ...titled(panel.x, xtitle), ...(units !== 'both' && { opposite: undefined }) };
  if (panel.kind === 'plane') return { ...panel, x, y: titled(panel.y, ytitle) };
  const names = legend?.split(';').map((name) => name.trim());
  const traces = panel.traces.map((trace, index) => {
    const name = names?.[index];
    return names ? { ...trace, name: name ? markup(name) : undefined } : trace;
  });
  const notes = results === 'off' ? undefined : panel.notes && (table ?? panel.notes);
  return { ...panel, x, y: titled(panel.y, ytitle), traces, notes };
}

/** A pasted box may bring the peaks of a search or a fit. Its markers are not counted. */
function withChiefPeaks(panel: Panel, { peaks = Infinity }: Settings): Panel {
  if (panel.kind === 'plane') return panel;
  const labels = panel.labels ?? [];
  const markers = labels.filter(({ marked }) => marked).length;
  return { ...panel, labels: labels.slice(0, markers + peaks) };
}

/** The box is the figure's own, and is changed. `table` is that of a fit which was pasted with it. */
export async function plot(box: Box, settings: Settings, table: Table | null): Promise<Plotted> {
  const { scale = 'linear', units, peaks = 0, title = '' } = settings;
  box.change({
    scales: { ...box.view.scales, [box.dimensions === 1 ? 'y' : 'z']: scale },
    units: units === 'channels' ? units : 'energy',
  });
  await box.prepare?.();
  for (const axis of ['x', 'y'] as const) {
    const stretch = settings[axis];
    if (stretch) show(box, axis, intervalIn(box, axis, stretch));
  }
  restyle(box, settings);
  const spectrum = peaks > 0 ? spectrumToLabel(box) : undefined;
  const extras = { peaks: spectrum ? landmarksOf(spectrum) : [], title: title === '' ? [] : markup(title) };
  const panel = withChiefPeaks(await inTurns(panelOf(box, extras)), settings);
  return { panel: lettered(panel, settings, table), x: measureOf(box, 'x'), y: measureOf(box, 'y') };
}
