// Where the plot of DCO or ANGLES goes: to a box, to paper, or into the database.
import { inPoints } from '../../../figures/paper.js';
import type { Graph } from '../../../spectra/items.js';
import { inTurns } from '../../../spectra/turns.js';
import type { Outcome } from '../../../syntax/outcome.js';
import { MAX_BOXES } from '../../../workspace/boxes/arrangement.js';
import type { Box } from '../../../workspace/boxes/box.js';
import { changeAll } from '../../../workspace/boxes/changes.js';
import { Dataset } from '../../../workspace/boxes/dataset.js';
import { type FitDisplay, NO_FIT } from '../../../workspace/boxes/fit-display.js';
import { LineBox } from '../../../workspace/boxes/line/line-box.js';
import { show } from '../../../workspace/boxes/navigation.js';
import { saveItem } from '../../../workspace/database/saving.js';
import type { Context } from '../../core/context.js';
import { atTheEnd } from '../../csv/table-command.js';
import { type Destination, send } from '../../figures/destination.js';
import { PAGE_SIZES } from '../../figures/plot-params.js';

export interface Outputs {
  graph: string | undefined;
  out: Destination | undefined;
}

export interface Plot {
  /** A box that has an earlier plot of this name is used again. */
  name: string;
  graph: Graph;
  fit?: Partial<FitDisplay>;
  heights: { low: number; high: number };
}

function boxOf({ name, graph, fit, heights }: Plot): Box {
  const box = new LineBox(new Dataset(name, graph));
  box.fit = { ...NO_FIT, ...fit };
  show(box, 'y', heights);
  return box;
}

/** Having no room for a picture is no reason to lose the figures. */
function openBox(plot: Plot, context: Context): void {
  const { boxes } = context.workspace;
  const earlier = boxes.all.find(
    ({ datasets, current }) => datasets.length === 1 && current.name === plot.name && current.source.type === 'own',
  );
  if (!earlier && boxes.all.length >= MAX_BOXES) return;
  const box = boxOf(plot);
  changeAll(context, `Opened ${plot.name}`, () => {
    if (earlier) boxes.replace(earlier, box);
    else boxes.add([box]);
    boxes.select(boxes.numberOf(box));
  });
  if (context.workspace.hasScreen) context.notices?.add(`The plot is in box ${boxes.numberOf(box)}.`);
}

async function toPaper(plot: Plot, to: Destination, context: Context): Promise<Outcome> {
  const { panelOf } = await import('../../../workspace/hardcopy/box-panel.js');
  const panels = [await inTurns(panelOf(boxOf(plot)), context)];
  const paging = { ...inPoints(PAGE_SIZES.WIDE), columns: 1, rows: 1, colour: true };
  return send({ title: plot.name, panels, paging }, to, context);
}

/** Ends with the report, once any question about overwriting has been answered. */
export function withPlot(report: Outcome, plot: Plot, { graph, out }: Outputs, context: Context): Promise<Outcome> {
  const noted = (outcome: Outcome): Outcome => {
    if (outcome.view === 'message' && outcome.result.message) context.notices?.add(`${outcome.result.message}.`);
    return report;
  };
  const saved = graph === undefined ? report : atTheEnd(saveItem(context, { item: plot.graph, name: graph }), noted);
  const drawn = atTheEnd(saved, () => (out ? atTheEnd(toPaper(plot, out, context), noted) : report));
  return atTheEnd(drawn, () => {
    if (context.workspace.usesBoxes) openBox(plot, context);
    return report;
  });
}
