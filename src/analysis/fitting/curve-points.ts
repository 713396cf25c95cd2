// The columns of a graph, a map or a table, as data to fit.
import { at } from '../../common/collections.js';
import { listed } from '../../common/words.js';
import type { Column } from '../../spectra/items.js';
import type { CurveData } from './fit-curve.js';

export interface CurvePoints extends CurveData {
  errors: number[] | null;
  response: string;
  /** The variables, and last the response. */
  coordinates: Readonly<Record<string, Column>>;
  remarks: string[];
}

/** The ratio of the errors above and below a point that is worth a remark. */
const LOPSIDED = 1.25;

const meanErrors = ({ minus, plus }: NonNullable<Column['errors']>): number[] =>
  minus.map((below, point) => (below + at(plus, point)) / 2);

const isLopsided = ({ errors }: Column): boolean =>
  errors?.minus.some((below, point) => Math.abs(Math.log(below / at(errors.plus, point))) > Math.log(LOPSIDED)) ??
  false;

/** The last of the coordinates is the one that is fitted. */
export function curvePoints(coordinates: Readonly<Record<string, Column>>): CurvePoints {
  const all = Object.entries(coordinates);
  const [variables, [response, { values: observed, errors }]] = [all.slice(0, -1), at(all, all.length - 1)];
  const lopsided = all.filter(([, column]) => isLopsided(column)).map(([name]) => name);
  return {
    variables: Object.fromEntries(variables.map(([name, { values }]) => [name, values])),
    variableErrors: Object.fromEntries(
      variables.flatMap(([name, { errors: own }]) => (own ? [[name, meanErrors(own)]] : [])),
    ),
    observed,
    errors: errors && meanErrors(errors),
    response,
    coordinates,
    remarks:
      lopsided.length > 0
        ? [`The errors above and below differ in ${listed(lopsided, 'and')}, and their mean is used`]
        : [],
  };
}
