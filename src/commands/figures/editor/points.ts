// FIGURE POINT, which picks, places, adds and deletes the points of a polygon or a curve.
import { wrapIndex } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import type { Place } from '../../../figures/figure/figure.js';
import { addPointAfter, placePoint, pointsOf, removePoint } from '../../../figures/figure/points.js';
import type { Outcome } from '../../../syntax/outcome.js';
import { edit, put, showEditor } from '../../../workspace/figure-editor/changes.js';
import { documentOf } from '../../../workspace/figure-editor/current.js';
import type { Context } from '../../core/context.js';
import { type Names, objectsMeant } from './selection.js';

type Choice = number | 'NEXT' | 'PREVIOUS' | 'NONE';

/** NEXT and PREVIOUS pass through the whole object, between the last point and the first. */
function indexAfter(which: Choice, picked: number | undefined, count: number): number | undefined {
  if (which === 'NONE') return undefined;
  const index =
    typeof which === 'number' ? which - 1 : wrapIndex(picked ?? count, which === 'NEXT' ? 1 : -1, count + 1);
  return index < count ? index : undefined;
}

export function point(
  which: Choice | 'ADD' | 'DELETE',
  at: Place | undefined,
  of: Names,
  context: Context,
): Outcome | Promise<Outcome> {
  const document = documentOf(context);
  const { figure } = document;
  const selection = objectsMeant(document, of);
  const [name = ''] = selection;
  if (selection.length > 1) throw new UserError('Select one polygon or curve, or name it with of=');
  const { length } = pointsOf(figure, name);
  const picked = document.selection[0] === name ? document.point : undefined;
  if (at && (which === 'DELETE' || which === 'NONE'))
    throw new UserError(`at= does not apply to FIGURE POINT ${which}`);

  if (which === 'ADD') {
    const after = picked ?? length - 1;
    const label = `Added point ${after + 2} to ${name}`;
    return edit(context, () => ({
      figure: addPointAfter(figure, name, after, at),
      selection,
      point: after + 1,
      label,
    }));
  }
  if (which === 'DELETE') {
    if (picked === undefined) throw new UserError('Pick the point first, as with FIGURE POINT 2');
    const label = `Deleted point ${picked + 1} of ${name}`;
    return edit(context, () => ({
      figure: removePoint(figure, name, picked),
      selection,
      point: Math.max(0, picked - 1),
      label,
    }));
  }
  const index = indexAfter(which, picked, length);
  if (index === undefined && (at || typeof which === 'number'))
    throw new UserError(`${name} has only ${length} points`);
  if (at && index !== undefined) {
    const label = `Moved point ${index + 1} of ${name}`;
    return edit(context, () => ({ figure: placePoint(figure, name, index, at), selection, point: index, label }));
  }
  put({ ...document, selection, point: index }, context);
  return showEditor(context);
}
