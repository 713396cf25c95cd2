// How a result reaches a box.
import type { ChannelRange } from '../../spectra/items.js';
import { message, type Outcome, type Report } from '../../syntax/outcome.js';
import type { Box } from '../boxes/box.js';
import { changeAll, changeWithLastStep } from '../boxes/changes.js';
import type { FitDisplay } from '../boxes/fit-display.js';
import { boxFor } from '../boxes/kinds.js';
import { checkMemoryFor } from '../boxes/memory.js';
import { show } from '../boxes/navigation.js';
import { lengthOf } from '../boxes/region.js';
import type { Subject } from '../boxes/subject.js';
import type { LoginContext } from '../workspace.js';
import { markUndrawn } from './current.js';
import type { Regions } from './regions.js';

/** The box draws its own gates, and a copy would linger when one is moved. */
export function regionsToDraw({ regions, backgroundRegions }: Regions, box: Box | undefined): FitDisplay['regions'] {
  const window = box?.window.item;
  const gates = window?.type === 'window1d' ? window.gates : [];
  return [
    ...regions.map((region) => ({ ...region, background: false })),
    ...backgroundRegions.map((region) => ({ ...region, background: true })),
  ].filter(({ first, last }) => !gates.some((gate) => gate.first === first && gate.last === last));
}

export function bringIntoView(box: Box, regions: readonly ChannelRange[]): void {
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
  /** A function is called once the box has changed. */
  remark: string | (() => string);
  /** Any other change to the box, in the same step. */
  also?: (box: Box) => void;
  /** The command has just changed a file, and one UNDO is to take back both. */
  joinsLastStep?: boolean;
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
      if (shown.display.kept) markUndrawn(context);
      return shown.report;
    }
  }
  const draw = (): void => {
    const box = own ?? boxFor(dataset);
    if (own) boxes.select(boxes.numberOf(own));
    else boxes.add([box]);
    box.fit = shown.display;
    bringIntoView(box, shown.display.regions);
    shown.also?.(box);
  };
  if (shown.label === null) draw();
  else if (shown.joinsLastStep) changeWithLastStep(context, draw);
  else changeAll(context, shown.label, draw);
  const remark = typeof shown.remark === 'string' ? shown.remark : shown.remark();
  return hasScreen ? { ...message(remark, shown.report.result), drawnInBox: shown.report } : shown.report;
}
