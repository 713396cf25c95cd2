import { type Operation, OPERATORS } from './formula-functions.js';
import type { Step } from './formula-parser.js';
import type { Model } from './minimise.js';

/** A name stands for a value at each point, or for the parameter with this index. */
export type Meaning = ArrayLike<number> | number;

/** The formula at each point. Its derivatives are exact: one sweep back through the steps gives them all. */
export function formulaModel(steps: readonly Step[], meaningOf: (name: string) => Meaning): Model {
  const results = Float64Array.from(steps, (step) => ('constant' in step ? step.constant : 0));
  const pulls = new Float64Array(steps.length);
  const parameters: { index: number; column: number }[] = [];
  const variables: { index: number; values: ArrayLike<number> }[] = [];
  const operations: { index: number; operation: Operation; first: number; second: number }[] = [];
  const varies = steps.map(() => false);
  steps.forEach((step, index) => {
    const meaning = 'name' in step ? meaningOf(step.name) : undefined;
    if (typeof meaning === 'number') parameters.push({ index, column: meaning });
    else if (meaning) variables.push({ index, values: meaning });
    if ('operation' in step) operations.push({ index, ...step });
    varies[index] =
      'operation' in step ? Boolean(varies[step.first] || varies[step.second]) : typeof meaning === 'number';
  });
  const backwards = operations.filter(({ index }) => varies[index]).reverse();

  return (given, values, slopes) => {
    for (const { index, column } of parameters) results[index] = given[column] ?? 0;
    for (let point = 0; point < values.length; point++) {
      for (const variable of variables) results[variable.index] = variable.values[point] ?? 0;
      for (const { index, operation, first, second } of operations) {
        results[index] = operation.value(results[first] ?? 0, results[second] ?? 0);
      }
      values[point] = (values[point] ?? 0) + (results[steps.length - 1] ?? 0);
      if (!slopes) continue;
      pulls[steps.length - 1] = 1;
      for (const { index, operation, first, second } of backwards) {
        const pull = pulls[index] ?? 0;
        const a = results[first] ?? 0;
        const b = results[second] ?? 0;
        pulls[first] = product(pull, operation.byFirst(a, b, results[index] ?? 0));
        if (operation.bySecond && varies[second])
          pulls[second] = product(pull, operation.bySecond(a, b, results[index] ?? 0));
      }
      for (const { index, column } of parameters) {
        const place = column * values.length + point;
        slopes[place] = (slopes[place] ?? 0) + (pulls[index] ?? 0);
      }
    }
  };
}

/** Where a term has overflowed and no longer matters, as in 1/(1 + exp(x)), zero times infinity is zero. */
function product(pull: number, slope: number): number {
  return pull === 0 || slope === 0 ? 0 : pull * slope;
}

/** Anything above 1 means only that it is not linear. */
function degreeOf(operation: Operation, first: number, second: number): number {
  if (operation === OPERATORS['*']) return first + second;
  if (operation === OPERATORS['/']) return first + 2 * second;
  const adds = operation === OPERATORS['+'] || operation === OPERATORS['-'] || operation === OPERATORS.negate;
  return adds ? Math.max(first, second) : 2 * (first + second);
}

/** Names in which, all together, the formula is linear. Whatever the others are, one step finds their best values. */
export function linearNames(steps: readonly Step[], names: readonly string[]): string[] {
  const isLinearIn = (chosen: readonly string[]): boolean => {
    const degrees: number[] = [];
    for (const step of steps) {
      if (!('operation' in step)) {
        degrees.push(Number('name' in step && chosen.includes(step.name)));
        continue;
      }
      const [a = 0, b = 0] = [degrees[step.first], degrees[step.second]];
      degrees.push(degreeOf(step.operation, a, b));
    }
    return (degrees.at(-1) ?? 0) <= 1;
  };
  return names.reduce<string[]>((chosen, name) => (isLinearIn([...chosen, name]) ? [...chosen, name] : chosen), []);
}
