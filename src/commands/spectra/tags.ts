// Markers that stay where they are put.
import { UserError } from '../../common/errors.js';
import type { Point } from '../../common/geometry.js';
import { printable } from '../../common/words.js';
import { keyword, option, optional, required, text } from '../../syntax/params.js';
import { place, type TypedPlace } from '../../syntax/places.js';
import { type Box, type Marker, MAX_MARKERS } from '../../workspace/boxes/box.js';
import { changeBoxes, targetsOf } from '../../workspace/boxes/changes.js';
import { dataAxesOf, markerIn, snapped } from '../../workspace/boxes/navigation.js';
import { pointIn } from '../../workspace/boxes/places.js';
import { lengthOf } from '../../workspace/boxes/region.js';
import { tagsOf } from '../../workspace/boxes/tags.js';
import { defineTableCommand } from '../csv/table-command.js';
import { ON_A_BOX, TARGET, withAllAnywhere } from './box-command.js';

function nearestMarker(box: Box, to: Point): number {
  const away = (each: Point): number =>
    Math.hypot(...dataAxesOf(box).map((axis) => (each[axis] - to[axis]) / lengthOf(box.shown(axis))));
  const distances = box.view.markers.map(away);
  if (distances.length === 0) throw new UserError('There is no marker here but the current one: press ; to add one');
  return distances.indexOf(Math.min(...distances));
}

export const tag = withAllAnywhere(
  defineTableCommand({
    ...ON_A_BOX,
    unlisted: true,
    spelling: 'TAG',
    summary: 'Add, move, list or take away markers that stay where they are put',
    keys: [
      { key: ';', args: 'ADD', hint: '; : tag' },
      { key: ':', args: 'DELETE' },
    ],
    params: {
      edit: required(keyword('ADD', 'PEAK', 'MOVE', 'DELETE', 'CLEAR', 'LIST')),
      where: optional(place),
      to: optional(place),
      ...TARGET,
      label: option(text('text')),
    },
    hasTable: ({ edit }) => edit === 'LIST',
    run({ edit, where, to, label, ...target }, context) {
      if (edit === 'LIST') {
        if (where ?? label) throw new UserError('TAG LIST takes no place or label');
        const { boxes } = context.workspace;
        return {
          view: 'tags',
          result: { tags: targetsOf(context, target).flatMap((box) => tagsOf(box, boxes.numberOf(box))) },
        };
      }
      return changeBoxes(context, target, `TAG ${edit}`, (box) => {
        if (to && edit !== 'MOVE') throw new UserError(`TAG ${edit} takes one place`);
        if (edit === 'CLEAR') {
          box.change({ markers: [] });
          return;
        }
        const pointAt = (typed: TypedPlace): Point => snapped(box, pointIn(box, typed));
        const here = where ? pointAt(where) : markerIn(box);
        const { markers } = box.view;
        if (edit === 'DELETE') {
          box.change({ markers: markers.toSpliced(nearestMarker(box, here), 1) });
          return;
        }
        if (edit === 'MOVE') {
          const index = nearestMarker(box, here);
          const there = to ? pointAt(to) : here;
          box.change({ markers: markers.map((each, other) => (other === index ? { ...each, ...there } : each)) });
          return;
        }
        const others = markers.filter(({ x, y }) => x !== here.x || y !== here.y);
        if (others.length >= MAX_MARKERS) throw new UserError(`A box can have ${MAX_MARKERS} markers`);
        const added: Marker = {
          ...here,
          type: edit === 'PEAK' ? 'peak' : 'mark',
          label: label ? printable(label) : null,
        };
        box.change({ markers: [...others, added] });
      });
    },
  }),
);
