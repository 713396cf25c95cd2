// Every function that the calculator has without being told.
import { assume } from '../algebra/signs.js';
import { CALCULUS_BUILTINS } from '../calculus/builtins.js';
import { SYSTEM_BUILTINS } from '../calculus/choosing.js';
import { ARRAY_BUILTINS } from './array-builtins.js';
import type { Builtins } from './builtin.js';
import { LIST_BUILTINS } from './list-builtins.js';
import { MEASUREMENT_BUILTINS } from './measurements.js';
import { type Node, parse } from './parser.js';
import { DEFINITIONS } from './prelude.js';
import { SCALAR_BUILTINS } from './scalar-builtins.js';
import { asName, asScalar, textOf } from './values.js';
import { VARIABLE_BUILTINS } from './variable-builtins.js';

type Definition = Node & { kind: 'assignment' };

export const PRELUDE = new Map(
  DEFINITIONS.map((text) => parse(text)[0] as Definition).map((each) => [each.name, each]),
);

const numerically: Builtins[string] = {
  takes: [1, 1],
  run([value = []], session) {
    session.isApproximate = true;
    return value;
  },
};

export const BUILTINS: Builtins = {
  ...SCALAR_BUILTINS,
  ...VARIABLE_BUILTINS,
  ...MEASUREMENT_BUILTINS,
  ...LIST_BUILTINS,
  ...CALCULUS_BUILTINS,
  ...SYSTEM_BUILTINS,
  ...ARRAY_BUILTINS,
  N: numerically,
  APPROX: numerically,
  ASSUME: {
    takes: [1, Infinity],
    run(args, { memory }) {
      for (const scalar of args.map(asScalar)) assume(scalar);
      memory.assumptions.push(...args.map((each) => textOf(each)));
      return args;
    },
  },
  FORGET: {
    takes: [0, Infinity],
    quotes: 'all',
    run(args, session) {
      session.forget(args.map(asName));
      return true;
    },
  },
};

export const FUNCTION_NAMES = [...Object.keys(BUILTINS), ...PRELUDE.keys()].filter((name) => /^\w/.test(name)).sort();
