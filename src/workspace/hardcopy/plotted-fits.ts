import type { Box } from '../boxes/box.js';
import { type FitDisplay, NO_FIT } from '../boxes/fit-display.js';
import { fitShownAs } from '../fits/current.js';
import { displayInHand, drawnIn, listedDisplays } from '../fits/drawn.js';

export interface PlottedFits {
  /** The one that has its table and residuals on the page, if it is wide enough there. */
  main: FitDisplay;
  all: FitDisplay;
  /** Of every fitted peak, the strongest first. */
  centroids: number[];
}

/** With no fit in hand, a kept fit that is alone in view is plotted in full. */
export function plottedFits(box: Box): PlottedFits {
  const [own, others] = [displayInHand(box), listedDisplays(box)];
  const isChanged = fitShownAs(own) !== undefined && own.curves.length === 0;
  const lone = others.length === 1 ? others[0] : undefined;
  const main = own === NO_FIT || isChanged ? (lone ?? NO_FIT) : own;
  const peaks = (isChanged ? others : [own, ...others]).flatMap((each) => fitShownAs(each)?.result.peaks ?? []);
  return {
    main,
    all: drawnIn(box),
    centroids: peaks.sort((a, b) => b.area[0] - a.area[0]).map(({ centroid }) => centroid[0]),
  };
}
