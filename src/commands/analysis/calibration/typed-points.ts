import { MAX_POINTS, type Point, pointIn, type Quantity, readPoints } from '../../../analysis/calibration/points.js';
import { UserError } from '../../../common/errors.js';
import { readTextFile } from '../../../common/text-file.js';
import { listOf } from '../../../syntax/numbers.js';
import { option, type Param } from '../../../syntax/params.js';
import type { Context } from '../../core/context.js';
import { fileName, type NamedFile } from '../../core/file-values.js';

export const pointOptions = (label: string): { [Name in 'points' | 'table']: Param<Given[Name], Context> } => ({
  points: option(listOf(label, pointIn)),
  table: option(fileName('file')),
});

interface Given {
  points: Point[] | undefined;
  table: NamedFile | undefined;
  source: string[] | undefined;
}

/** The points that were typed or are in a table, if that is how they come. */
export function pointsGiven({ points, table, source }: Given, x: Quantity, y: Quantity): Point[] | undefined {
  if ([points, table, source].filter(Boolean).length > 1)
    throw new UserError('Give only one of source=, points= and table=');
  if (points && points.length > MAX_POINTS) throw new UserError(`There can be ${MAX_POINTS} points`);
  return table ? readPoints(readTextFile(table.path, undefined, table.name), table.name, x, y) : points;
}
