// What fits draw in a box, and how a result reaches it.
import { backgroundAt } from '../../analysis/fitting/background.js';
import { partOf, peakAt } from '../../analysis/fitting/fit-curves.js';
import type { FitOptions, PeakFit } from '../../analysis/fitting/peak-options.js';
import { at } from '../../common/collections.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import { spanOf } from '../../spectra/spectrum.js';
import { message, type Outcome, type Report } from '../../syntax/outcome.js';
import type { Box } from '../boxes/box.js';
import { changeAll } from '../boxes/changes.js';
import type { FitDisplay, Samples } from '../boxes/fit-display.js';
import { boxFor } from '../boxes/kinds.js';
import { checkMemoryFor } from '../boxes/memory.js';
import { show } from '../boxes/navigation.js';
import { lengthOf } from '../boxes/region.js';
import type { Subject } from '../boxes/subject.js';
import type { LoginContext } from '../workspace.js';
import type { Regions } from './regions.js';

/** Enough for a curve to look smooth across a wide terminal. */
const SAMPLES = 400;

/** Values at each channel of some regions in turn, cut at the regions' ends. */
export function byRegion(regions: readonly ChannelRange[], values: readonly number[]): Samples[] {
  let start = 0;
  return regions.map((region) => ({
    first: region.first,
    step: 1,
    values: values.slice(start, (start += spanOf(region))),
  }));
}

export function peakCurves(
  spectrum: Spectrum,
  options: FitOptions,
  fit: PeakFit,
): Pick<FitDisplay, 'curves' | 'residuals'> {
  const [{ regions, backgroundRegions = [] }, kind] = [options, fit.backgroundKind];
  const under = byRegion(regions, partOf(spectrum, fit, 'background')).flatMap(({ first, values }) => {
    const step = 1 / Math.ceil(SAMPLES / values.length);
    const xs = Array.from({ length: Math.round((values.length - 1) / step) + 1 }, (_, index) => first + index * step);
    const background = xs.map((x) => {
      const below = Math.min(Math.floor(x - first), values.length - 1);
      return at(values, below) + (x - first - below) * ((values[below + 1] ?? at(values, below)) - at(values, below));
    });
    const each = fit.peaks.map((peak) => peakAt(peak, xs));
    const above = (peaks: number[][]): number[] =>
      background.map((level, index) => peaks.reduce((sum, peak) => sum + at(peak, index), level));
    return [
      { role: 'background' as const, first, step, values: background },
      ...(each.length > 1 ? each : []).map((peak) => ({ role: 'part' as const, first, step, values: above([peak]) })),
      { role: 'total' as const, first, step, values: above(each) },
    ];
  });
  const beside = (backgroundRegions.length > 0 && kind !== 'none' ? fit.background : []).flatMap((piece) =>
    piece.regions.map((region) => {
      const xs = Array.from({ length: spanOf(region) }, (_, index) => region.first + index);
      return { role: 'background' as const, first: region.first, step: 1, values: backgroundAt(kind, piece, xs) };
    }),
  );
  return { curves: [...beside, ...under], residuals: byRegion(regions, partOf(spectrum, fit, 'residuals')) };
}

/** The box draws its own gates, and a copy would linger when one is moved. */
export function regionsToDraw({ regions, backgroundRegions }: Regions, box: Box | undefined): FitDisplay['regions'] {
  const window = box?.window.item;
  const gates = window?.type === 'window1d' ? window.gates : [];
  return [
    ...regions.map((region) => ({ ...region, background: false })),
    ...backgroundRegions.map((region) => ({ ...region, background: true })),
  ].filter(({ first, last }) => !gates.some((gate) => gate.first === first && gate.last === last));
}

function bringIntoView(box: Box, { regions }: FitDisplay): void {
  if (regions.length === 0) return;
  const low = box.fromOwn(Math.min(...regions.map(({ first }) => first)) - 0.5);
  const high = box.fromOwn(Math.max(...regions.map(({ last }) => last)) + 0.5);
  const shown = box.shown('x');
  if (low >= shown.low && high <= shown.high && lengthOf(shown) < 8 * (high - low)) return;
  show(box, 'x', { low: low - (high - low) / 10, high: high + (high - low) / 10 });
}

export interface Presentation {
  report: Report;
  /** For UNDO. Null makes no step. */
  label: string | null;
  display: FitDisplay;
  remark: string;
  /** Any other change to the box, in the same step. */
  also?: (box: Box) => void;
}

/** On a screen the result is drawn in the data's box, which is opened if need be. Elsewhere it is a report. */
export function present(context: LoginContext, { dataset, box: open }: Subject, shown: Presentation): Outcome {
  const { boxes, hasScreen, usesBoxes } = context.workspace;
  const own = open && boxes.all.includes(open) && open.current === dataset ? open : undefined;
  if (!own && !usesBoxes) return shown.report;
  if (!own) {
    try {
      boxes.checkRoomFor(1);
      checkMemoryFor(context, [dataset]);
    } catch {
      // Having no room for a picture is no reason to lose the figures.
      return shown.report;
    }
  }
  const draw = (): void => {
    const box = own ?? boxFor(dataset);
    if (own) boxes.select(boxes.numberOf(own));
    else boxes.add([box]);
    box.fit = shown.display;
    bringIntoView(box, shown.display);
    shown.also?.(box);
  };
  if (shown.label === null) draw();
  else changeAll(context, shown.label, draw);
  return hasScreen ? { ...message(shown.remark, shown.report.result), drawnInBox: shown.report } : shown.report;
}
