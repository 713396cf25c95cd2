// The marker and windows.
import { UserError } from '../../common/errors.js';
import { orWord } from '../../syntax/numbers.js';
import { anyOf, keyword, option, optional, required, wholeNumber } from '../../syntax/params.js';
import { place, placeOrRange } from '../../syntax/places.js';
import { type Box, WINDOW_EDITS } from '../../workspace/boxes/box.js';
import { changeBoxes, currentBox } from '../../workspace/boxes/changes.js';
import type { Dataset } from '../../workspace/boxes/dataset.js';
import { NO_FIT } from '../../workspace/boxes/fit-display.js';
import { fromAnywhere, loadDataset } from '../../workspace/boxes/loading.js';
import { mark as markAt, markerIn, snapped, stepMarker } from '../../workspace/boxes/navigation.js';
import { pointIn } from '../../workspace/boxes/places.js';
import { newItemName } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import { changeItems } from '../../workspace/database/saving.js';
import { fitsOf } from '../../workspace/fits/lists.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { defineBoxCommand, ON_A_BOX, TARGET } from './box-command.js';
import { onAScheme } from './on-data.js';
import { WAYS } from './regions.js';

const inTwoDimensions = ({ workspace }: Context): boolean => workspace.boxes.current?.dimensions === 2;
const hasRowsOfChannels = (context: Context): boolean => inTwoDimensions(context) && !onAScheme(context);

export const marker = defineBoxCommand({
  ...ON_A_BOX,
  spelling: 'MArker',
  summary: 'Read out the channel, energy and counts at a place',
  keys: [
    { key: 'left', args: 'LEFT', hint: 'arrows , . marker', common: true },
    { key: 'right', args: 'RIGHT' },
    { key: 'up', args: 'UP', when: inTwoDimensions },
    { key: 'down', args: 'DOWN', when: inTwoDimensions },
    { key: ',', args: 'LEFT CHANNEL' },
    { key: '.', args: 'RIGHT CHANNEL' },
    { key: "'", args: 'UP CHANNEL', hint: "' j fine y", when: hasRowsOfChannels },
    { key: 'j', args: 'DOWN CHANNEL', when: hasRowsOfChannels },
  ],
  params: {
    move: required(orWord(place, 'LEFT', 'RIGHT', 'UP', 'DOWN', 'OFF')),
    by: optional(keyword('CHANNEL')),
    ...TARGET,
    steps: option(wholeNumber('number', 1, 10_000)),
  },
  run: ({ move, by, steps, ...target }, context) =>
    changeBoxes(context, { ...target, partOfEdit: true }, 'MARKER', (box) => {
      if (move === 'OFF') box.change({ marker: null });
      else if (typeof move !== 'string') markAt(box, pointIn(box, move));
      else if (by) stepMarker(box, WAYS[move][0], WAYS[move][1], 'channel');
      else stepByCell(box, move, steps, context);
    }),
});

/** `steps` is how many cells the view is across. A macro keeps it, so that it reaches the same channels on any screen or none. */
function stepByCell(box: Box, move: keyof typeof WAYS, steps: number | undefined, { given }: Context): void {
  const [{ plotSize }, [axis, direction]] = [box, WAYS[move]];
  const cells = axis === 'x' ? 'columns' : 'rows';
  if (given && steps === undefined && !given.line.includes(' steps=')) given.line += ` steps=${plotSize[cells]}`;
  box.plotSize = { ...plotSize, [cells]: steps ?? plotSize[cells] };
  stepMarker(box, axis, direction, 'column');
  box.plotSize = plotSize;
}

const hasWindow = ({ workspace }: Context): boolean => {
  const window = workspace.boxes.current?.window.item;
  return window !== undefined && (window.type === 'window1d' ? window.gates : window.polygons).length > 0;
};
const hasGates = (context: Context): boolean => hasWindow(context) && !inTwoDimensions(context);

export const window = defineBoxCommand({
  ...ON_A_BOX,
  unlisted: true,
  spelling: 'WINDOW',
  summary: 'Make and edit gates or polygons',
  keys: [
    { key: '[', args: 'START', hint: '[ ] window', common: true },
    { key: ']', args: 'END' },
    { key: 'g', args: 'GRAB', hint: 'g grab', when: hasWindow },
    { key: 'j', args: 'SHIFT', hint: 'j slide', when: hasGates },
    { key: '~', args: 'BACKGROUND', hint: '~ bg', common: true, when: hasGates },
    { key: 'k', args: 'DELETE', hint: 'k cut', when: hasWindow },
  ],
  params: {
    edit: required({ ...keyword(...WINDOW_EDITS), label: 'edit' }),
    places: anyOf(placeOrRange),
    box: TARGET.box,
  },
  run: ({ edit, places, box: chosen }, context) =>
    changeBoxes(context, { box: chosen, partOfEdit: true }, `WINDOW ${edit}`, (box) => {
      const points = places.flat().map((typed) => pointIn(box, typed));
      const [only] = points;
      // What is begun or grabbed then follows the marker, which has to start from there.
      if (only && points.length === 1 && ['START', 'GRAB', 'SHIFT'].includes(edit)) {
        box.change({ marker: snapped(box, only) });
      }
      box.editWindow(edit, only || edit === 'CLEAR' ? points : [markerIn(box)]);
    }),
});

export const saveWindow = defineCommand({
  ...ON_A_BOX,
  unlisted: true,
  spelling: 'SAVEWINDOW',
  summary: "Store the current box's window in the database",
  params: { name: optional(newItemName()) },
  run({ name }, context) {
    const { window: dataset } = currentBox(context);
    const { source, item } = dataset;
    const database = databaseOf(context);
    if (name === undefined && !('name' in source)) throw new UserError('Give a name for the window');
    const target = database.targetOf(name ?? ('name' in source ? fromAnywhere(context, source.name) : ''), item);
    return changeItems(context, {
      done: `Saved ${name === undefined ? dataset.name : target}`,
      fields: { names: [target] },
      targets: [target],
      work: (inner, options) => inner.write(target, item, options),
      async after() {
        const saved = await loadDataset(context, target);
        if (saved !== dataset) [dataset.name, dataset.source] = [saved.name, saved.source];
        if (dataset.item === item) (dataset as Dataset).setAsRead(item);
      },
    });
  },
});

export const noFits = defineBoxCommand({
  ...ON_A_BOX,
  unlisted: true,
  spelling: 'NOFITS',
  summary: 'Clear fits from a box, with their regions, labels and peak markers',
  keys: [{ key: 'z', args: '', hint: 'z no fits', when: (context) => hasFits(currentBox(context)) }],
  params: TARGET,
  run: (target, context) =>
    changeBoxes(context, target, 'NOFITS', (box) => {
      box.fit = fitsOf(box.current).all.length > 0 ? { ...NO_FIT, hidesList: true } : NO_FIT;
      box.change({ markers: box.view.markers.filter(({ type }) => type !== 'peak') });
    }),
});

function hasFits({ fit, view, current }: Box): boolean {
  const isDrawn = !fit.hidesList && (fit !== NO_FIT || fitsOf(current).all.length > 0);
  return isDrawn || view.markers.some(({ type }) => type === 'peak');
}
