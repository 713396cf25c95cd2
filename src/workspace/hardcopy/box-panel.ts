// From a box, on the screen or not, to a panel that shows the same.
import { UserError } from '../../common/errors.js';
import type { Run } from '../../figures/drawing.js';
import type { Panel } from '../../figures/panel/panel.js';
import { literal } from '../../figures/text.js';
import type { Spectrum } from '../../spectra/items.js';
import type { Work } from '../../spectra/turns.js';
import { LineBox } from '../boxes/line/line-box.js';
import type { Box } from '../boxes/box.js';
import { PlaneBox } from '../boxes/plane/plane-box.js';
import { linePanelOf } from './line-panel.js';
import { planePanelOf } from './plane-panel.js';

export interface Extras {
  /** Channels of the current spectrum to label, the most important first. */
  peaks?: readonly number[];
  /** Left out, it is the data's name and title. Empty, there is none. */
  title?: readonly Run[];
}

/** The box is read at once, so it may change while the work goes on. */
export function panelOf(box: Box, { peaks = [], title }: Extras = {}): Work<Panel> {
  const own = box.datasets.length > 1 ? [] : literal([box.name, box.current.item.title].filter(Boolean).join(':  '));
  if (box instanceof LineBox) return titled(linePanelOf(box, peaks), title ?? own);
  if (box instanceof PlaneBox) return titled(planePanelOf(box), title ?? own);
  throw new UserError(`${box.name} is a level scheme, and a picture of its own: PLOT it alone, or use DRAW SCHEME`);
}

function* titled(panel: Work<Panel>, title: readonly Run[]): Work<Panel> {
  return { ...(yield* panel), title };
}

/** The spectrum in which to look for peaks to label. A box that shows a fit or a peak search has its own. */
export function spectrumToLabel(box: Box): Spectrum | undefined {
  const { item } = box.current;
  return box.dimensions === 1 && item.type === 'spectrum' && box.fit.peaks.length === 0 ? item : undefined;
}
