// How a box draws what it holds.
import { at, wrapIndex } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Field, Form } from '../../syntax/form.js';
import { withForm } from '../../syntax/outcome.js';
import { keyword, option, optional, required } from '../../syntax/params.js';
import type { Box } from '../../workspace/boxes/box.js';
import { changeBoxes, currentBox, isGlobal, showBoxes } from '../../workspace/boxes/changes.js';
import { extremesIn } from '../../workspace/boxes/line/count-range.js';
import { LINE_STYLES, LineBox } from '../../workspace/boxes/line/line-box.js';
import { show } from '../../workspace/boxes/navigation.js';
import { isLive } from '../../workspace/boxes/refreshing.js';
import type { Scale } from '../../workspace/boxes/region.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { defineBoxCommand, ON_A_BOX, TARGET } from './box-command.js';

type ScaleName = keyof Box['view']['scales'];

const countsAxisOf = (box: Box): ScaleName => (box.dimensions === 1 ? 'y' : 'z');

function setScale(box: Box, axis: ScaleName, scale: Scale): void {
  if (axis === 'z' && box.dimensions === 1) throw new UserError(`${box.name} has no z axis`);
  if (scale === 'log' && axis !== 'z') {
    const counts = box instanceof LineBox && axis === 'y';
    const { low, high } = counts ? extremesIn(box.series, box.ruler('x').whole) : box.ruler(axis).whole;
    // An empty spectrum passes, as a live one is about to fill.
    if (high <= 0 && low < 0)
      throw new UserError(`${box.name} has no ${axis} above zero, so that axis cannot be logarithmic`);
  }
  const changed = box.view.scales[axis] !== scale;
  box.change({ scales: { ...box.view.scales, [axis]: scale } });
  if (changed && axis !== 'z' && (axis === countsAxisOf(box) || box.shown(axis).high <= 0)) show(box, axis, null);
}

export const scale = defineBoxCommand({
  ...ON_A_BOX,
  unlisted: true,
  spelling: 'SCALE',
  summary: 'Change between a linear and a logarithmic axis',
  keys: [{ key: 'l', args: '', hint: 'l log', common: true }],
  params: { kind: optional(keyword('LINEAR', 'LOG')), ...TARGET, axis: option(keyword('X', 'Y', 'Z')) },
  run({ kind, axis, ...target }, context) {
    const axisOf = (box: Box): ScaleName => (axis?.toLowerCase() as ScaleName | undefined) ?? countsAxisOf(box);
    const other = (box: Box): Scale => (box.view.scales[axisOf(box)] === 'log' ? 'linear' : 'log');
    // Under ALL the current box leads, so that they all end up alike.
    const wanted = (kind?.toLowerCase() as Scale | undefined) ?? (isGlobal(target) ? other(currentBox(context)) : null);
    return changeBoxes(context, target, 'SCALE', (box) => setScale(box, axisOf(box), wanted ?? other(box)));
  },
});

export const style = defineBoxCommand({
  ...ON_A_BOX,
  unlisted: true,
  spelling: 'STYLE',
  summary: 'Draw the current dataset as a histogram, a line or points',
  unavailable: (context) =>
    ON_A_BOX.unavailable(context) ??
    (currentBox(context) instanceof LineBox ? undefined : 'STYLE is for boxes of one dimension'),
  keys: [{ key: 'y', args: '', hint: 'y style' }],
  params: { kind: optional(keyword(...LINE_STYLES)), ...TARGET },
  run: ({ kind, ...target }, context) =>
    changeBoxes(context, target, 'STYLE', (box) => {
      if (!(box instanceof LineBox)) throw new UserError('STYLE is for boxes of one dimension');
      const { styles, active } = box.own;
      const next = at(LINE_STYLES, wrapIndex(LINE_STYLES.indexOf(at(styles, active)), 1, LINE_STYLES.length));
      box.own = { ...box.own, styles: styles.with(active, kind ?? next) };
    }),
});

export const axes = defineBoxCommand({
  ...ON_A_BOX,
  unlisted: true,
  spelling: 'AXES',
  summary: 'Show or hide the axes, or label them in energy or channels',
  params: { how: required(keyword('ON', 'OFF', 'ENERGY', 'CHANNELS')), ...TARGET },
  run: ({ how, ...target }, context) =>
    changeBoxes(context, target, `AXES ${how}`, (box) => {
      if (how === 'ON' || how === 'OFF') box.change({ axes: how === 'ON' });
      else box.change({ units: how === 'ENERGY' ? 'energy' : 'channels' });
    }),
});

function optionsOf({ workspace: { boxes } }: Context): Form | undefined {
  const { current: box, settings } = boxes;
  if (!box) return undefined;
  const { view } = box;
  const logarithmic = (axis: ScaleName): Field => ({
    kind: 'check',
    label: `Log ${axis === countsAxisOf(box) ? 'counts' : axis}`,
    command: `SCALE {} axis=${axis}`,
    value: view.scales[axis] === 'log',
    words: ['LOG', 'LINEAR'],
  });
  const period = (seconds: number | null): string =>
    seconds === null ? 'GLOBAL' : seconds === 0 ? 'NEVER' : `${seconds}`;
  const fields: Field[] = [
    ...(box.dimensions === 1 ? (['y', 'x'] as const) : (['z', 'x', 'y'] as const)).map(logarithmic),
    { kind: 'check', label: 'Axes', command: 'AXES {}', value: view.axes },
    {
      kind: 'check',
      label: `In ${box.ruler('x').calibration?.unit ?? 'keV'}`,
      command: 'AXES {}',
      value: view.units === 'energy' && box.ruler('x').calibration !== null,
      words: ['ENERGY', 'CHANNELS'],
      disabled: box.ruler('x').calibration === null,
    },
    ...(box.options?.() ?? []),
    {
      kind: 'text',
      label: 'Refresh, s',
      command: 'REFRESH every={}',
      value: period(view.refreshS),
      disabled: !isLive(box),
    },
    { kind: 'text', label: 'Global, s', command: 'REFRESH ALL every={}', value: period(settings.refreshS) },
    { kind: 'text', label: 'Zoom by', command: 'FACTOR zoom={}', value: `${settings.zoomFactor}` },
    { kind: 'text', label: 'Pan by', command: 'FACTOR pan={}', value: `${settings.panFraction}` },
    {
      kind: 'menu',
      label: 'Boxes',
      command: 'ARRANGE {}',
      value: settings.policy.toUpperCase(),
      choices: ['TILE', 'STACK'],
    },
  ];
  return { title: `Box ${boxes.currentNumber}`, fields };
}

export const options = defineCommand({
  ...ON_A_BOX,
  unlisted: true,
  spelling: 'OPTIONS',
  summary: "Open a panel of the current box's options",
  keys: [{ key: '#', args: '', hint: '# options' }],
  params: {},
  run: (_, context) => withForm(showBoxes(context), () => optionsOf(context)),
});
