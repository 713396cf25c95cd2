// The commands that change what part of the data is in view.
import { isDeepStrictEqual } from 'node:util';
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { unitFactor } from '../../spectra/axis-units.js';
import { numberFrom, orWord } from '../../syntax/numbers.js';
import type { Outcome } from '../../syntax/outcome.js';
import { keyword, option, optional, required } from '../../syntax/params.js';
import { place, range } from '../../syntax/places.js';
import { PAN_FRACTIONS, type Regions, ZOOM_FACTORS } from '../../workspace/boxes/arrangement.js';
import { type Box, FIRST_VIEW, RING_LENGTH } from '../../workspace/boxes/box.js';
import type { Boxes } from '../../workspace/boxes/boxes.js';
import {
  changeAll,
  changeBoxes,
  currentBox,
  eachTarget,
  isGlobal,
  type Target,
} from '../../workspace/boxes/changes.js';
import { nearestGate } from '../../workspace/boxes/line/gates.js';
import { dataAxesOf, isInView, pan as panBox, show, zoom as zoomBox } from '../../workspace/boxes/navigation.js';
import { covering, intervalIn, pointIn } from '../../workspace/boxes/places.js';
import type { AxisName, Region } from '../../workspace/boxes/region.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { defineBoxCommand, ON_A_BOX, TARGET } from './box-command.js';

const KEYED = { ...ON_A_BOX, unlisted: true } as const;

const regionsOf = ({ all }: Boxes): Regions => new Map(all.map(({ id, view }) => [id, view.region]));
const pushed = <T>(ring: readonly T[], entry: T): T[] => [...ring, entry].slice(-RING_LENGTH);

/** The region that is left goes on the box's own ring, or under ALL on the global one. */
function changeRegions(context: Context, target: Target, label: string, change: (box: Box) => void): Outcome {
  const { boxes } = context.workspace;
  return changeAll(context, label, () => {
    const before = regionsOf(boxes);
    const remark = eachTarget(context, target, (box) => {
      const { region, ring } = box.view;
      change(box);
      if (!isGlobal(target) && !isDeepStrictEqual(region, box.view.region)) box.change({ ring: pushed(ring, region) });
    });
    if (isGlobal(target) && !isDeepStrictEqual(before, regionsOf(boxes))) boxes.ring = pushed(boxes.ring, before);
    return remark;
  });
}

function showRegion(box: Box, region: Region | undefined): void {
  for (const axis of region ? (['x', 'y'] as const) : []) show(box, axis, region?.[axis] ?? null);
}

export const zoom = defineBoxCommand({
  ...KEYED,
  spelling: 'ZOOM',
  summary: 'Show less or more of the data, around the marker',
  keys: [
    { key: '+', args: 'IN', hint: '+ - zoom', common: true },
    { key: '=', args: 'IN' },
    { key: '-', args: 'OUT' },
  ],
  params: { way: required(keyword('IN', 'OUT')), axis: optional(keyword('X', 'Y')), ...TARGET, at: option(place) },
  run: ({ way, axis, at: about, ...target }, context) =>
    changeRegions(context, target, `ZOOM ${way}`, (box) => {
      const { zoomFactor } = context.workspace.boxes.settings;
      for (const each of axis ? [axis.toLowerCase() as AxisName] : dataAxesOf(box)) {
        zoomBox(box, each, way === 'IN' ? zoomFactor : 1 / zoomFactor, about && pointIn(box, about));
      }
    }),
});

export const WAYS = { LEFT: ['x', -1], RIGHT: ['x', 1], DOWN: ['y', -1], UP: ['y', 1] } as const;

export const pan = defineBoxCommand({
  ...KEYED,
  spelling: 'PAN',
  summary: 'Slide the view along either axis',
  // A VT100 has no shifted arrows.
  keys: [
    { key: '<', args: 'LEFT', hint: '< > ^ v pan', common: true },
    { key: '>', args: 'RIGHT' },
    { key: '^', args: 'UP' },
    { key: 'v', args: 'DOWN' },
    ...Object.keys(WAYS).map((way) => ({ key: `S-${way.toLowerCase()}`, args: way })),
  ],
  params: { way: required(keyword('LEFT', 'RIGHT', 'UP', 'DOWN')), ...TARGET },
  run: ({ way, ...target }, context) =>
    changeRegions(context, target, `PAN ${way}`, (box) =>
      panBox(box, WAYS[way][0], WAYS[way][1] * context.workspace.boxes.settings.panFraction),
    ),
});

/** From the latest mark to the marker, or else round the nearest gate. */
function expandToMarks(box: Box): void {
  const { marker, markers } = box.view;
  const [a, b] = [
    ...markers.filter((each) => each.x !== marker?.x || each.y !== marker.y),
    ...(marker ? [marker] : []),
  ].slice(-2);
  const window = box.window.item;
  if (a && b) {
    for (const axis of dataAxesOf(box).filter((each) => a[each] !== b[each])) {
      show(box, axis, covering(box, axis, { low: Math.min(a[axis], b[axis]), high: Math.max(a[axis], b[axis]) }));
    }
  } else if (window.type === 'window1d' && window.gates.length > 0) {
    const { first, last } = at(window.gates, nearestGate(window.gates, box.toOwn(marker?.x ?? box.shown('x').low)));
    show(box, 'x', intervalIn(box, 'x', { from: first, to: last }));
  } else {
    throw new UserError('Give a range, or mark one end with ; and take the marker to the other');
  }
}

/** By energy or time where both have it, and on the same scales. */
function expandLike(box: Box, model: Box): void {
  if (box.dimensions === model.dimensions) box.change({ scales: model.view.scales });
  for (const axis of dataAxesOf(box).filter((each) => box !== model && dataAxesOf(model).includes(each))) {
    const [{ low, high }, from, to] = [model.shown(axis), model.ruler(axis), box.ruler(axis)];
    const [source, target] = [from.calibration, to.calibration];
    const factor = source && target && unitFactor(source.unit, target.unit);
    const carried = (value: number): number => (factor ? target.coordinateAt(source.valueAt(value) * factor) : value);
    if (from.measures === to.measures) show(box, axis, { low: carried(low), high: carried(high) });
  }
}

export const expand = defineBoxCommand({
  ...ON_A_BOX,
  spelling: 'EXpand',
  summary: 'Fill the box with a range of channels, energies or counts',
  keys: [
    { key: 'x', args: '', hint: 'x expand' },
    { key: '@', args: 'ALL', hint: '@ alike', when: ({ workspace }) => workspace.boxes.all.length > 1 },
  ],
  params: { x: optional(range), ...TARGET, y: option(orWord(range, 'AUTO')) },
  run({ x, y, ...target }, context) {
    const model = currentBox(context);
    return changeRegions(context, target, 'EXPAND', (box) => {
      if (x) show(box, 'x', intervalIn(box, 'x', x));
      if (y) show(box, 'y', y === 'AUTO' ? null : intervalIn(box, 'y', y));
      if (!x && !y && isGlobal(target)) expandLike(box, model);
      else if (!x && !y) expandToMarks(box);
      if (box.view.marker && !box.midEdit && !isInView(box, box.view.marker)) box.change({ marker: null });
    });
  },
});

export const reset = defineBoxCommand({
  ...ON_A_BOX,
  spelling: 'REset',
  summary: 'Show all of the data again',
  keys: [
    { key: '0', args: '', hint: '0 reset' },
    { key: 'home', args: '' },
  ],
  params: TARGET,
  run: (target, context) =>
    changeRegions(context, target, 'RESET', (box) => {
      box.change({ region: FIRST_VIEW.region });
      box.resetCounts?.();
    }),
});

export const revert = defineBoxCommand({
  ...KEYED,
  spelling: 'REVERT',
  summary: 'Go back to the region that was in view before',
  keys: [{ key: '\\', args: '', hint: '\\ back' }],
  params: TARGET,
  run(target, context) {
    const { boxes } = context.workspace;
    const turned = <T>(ring: readonly T[], now: T): [T, T[]] => {
      if (ring.length === 0) throw new UserError('There is no earlier region to go back to');
      return [at(ring, ring.length - 1), [now, ...ring.slice(0, -1)]];
    };
    if (isGlobal(target)) {
      return changeAll(context, 'REVERT ALL', () => {
        const [regions, ring] = turned(boxes.ring, regionsOf(boxes));
        boxes.ring = ring;
        for (const box of boxes.all) showRegion(box, regions.get(box.id));
      });
    }
    return changeBoxes(context, target, 'REVERT', (box) => {
      const [region, ring] = turned(box.view.ring, box.view.region);
      box.change({ ring });
      showRegion(box, region);
    });
  },
});

export const retain = defineBoxCommand({
  ...KEYED,
  spelling: 'RETAIN',
  summary: 'Keep the present region for RESTORE',
  keys: [{ key: '$', args: '', hint: '$ keep % recall' }],
  params: TARGET,
  run: (target, context) =>
    changeAll(context, 'RETAIN', () => {
      const { boxes } = context.workspace;
      if (isGlobal(target)) boxes.retained = regionsOf(boxes);
      else eachTarget(context, target, (box) => box.change({ retained: box.view.region }));
      return `Retained: RESTORE${isGlobal(target) ? ' ALL' : ' or %'} comes back here`;
    }),
});

export const restore = defineBoxCommand({
  ...KEYED,
  spelling: 'RESTORE',
  summary: 'Go to the region that you kept with RETAIN',
  keys: [{ key: '%', args: '' }],
  params: TARGET,
  run: (target, context) =>
    changeBoxes(context, target, 'RESTORE', (box) => {
      const region = isGlobal(target) ? context.workspace.boxes.retained?.get(box.id) : box.view.retained;
      if (!region) throw new UserError(`Nothing has been kept with RETAIN${isGlobal(target) ? ' ALL' : ''}`);
      showRegion(box, region);
    }),
});

const inOneDimension = ({ workspace }: Context): boolean => workspace.boxes.current?.dimensions === 1;

export const times = defineBoxCommand({
  ...KEYED,
  spelling: 'TIMES',
  summary: 'Halve the range of counts, so that the data looks twice as high',
  keys: [
    { key: '*', args: '', hint: '* / height' },
    { key: 'up', args: '', when: inOneDimension },
  ],
  params: { factor: optional(numberFrom('factor', ...ZOOM_FACTORS)), ...TARGET },
  run: ({ factor = 2, ...target }, context) =>
    changeRegions(context, target, `TIMES ${factor}`, (box) => box.magnify(factor)),
});

export const divide = defineBoxCommand({
  ...KEYED,
  spelling: 'DIVIDE',
  summary: 'Double the range of counts, so that the data looks half as high',
  keys: [
    { key: '/', args: '' },
    { key: 'down', args: '', when: inOneDimension },
  ],
  params: { factor: optional(numberFrom('factor', ...ZOOM_FACTORS)), ...TARGET },
  run: ({ factor = 2, ...target }, context) =>
    changeRegions(context, target, `DIVIDE ${factor}`, (box) => box.magnify(1 / factor)),
});

export const factor = defineCommand({
  ...KEYED,
  spelling: 'FACTOR',
  summary: 'Set how far each zoom and pan goes',
  params: {
    zoom: option(numberFrom('factor', ...ZOOM_FACTORS)),
    pan: option(numberFrom('fraction', ...PAN_FRACTIONS)),
  },
  run(args, context) {
    const { boxes } = context.workspace;
    const { zoom: zoomFactor = boxes.settings.zoomFactor, pan: panFraction = boxes.settings.panFraction } = args;
    return changeAll(context, 'FACTOR', () => {
      boxes.change({ zoomFactor, panFraction });
      return `Each zoom is by ${zoomFactor}, and each pan by ${panFraction} of the view`;
    });
  },
});
