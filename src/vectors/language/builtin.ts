import type { Scalar } from '../algebra/scalar.js';
import type { Memory, Surroundings } from './memory.js';
import type { Value } from './values.js';

/** What a built-in function can use of the calculation that calls it. `Session` has the details. */
export interface Evaluator {
  isApproximate: boolean;
  systemName: string | undefined;
  readonly detectors: Surroundings['detectors'];
  readonly memory: Memory;
  notify: (notice: string) => void;
  remember: (name: string, value: Value) => void;
  recall: (name: string) => Value | undefined;
  forget: (names: readonly string[]) => void;
  assumeOnly: (domain: readonly string[]) => void;
  formula: (text: string, values: Readonly<Record<string, Value>>) => Value;
}

export type Place = ReadonlyMap<string, Scalar>;

/** The variables that a function such as SUBST does away with, and the values that they take in it. */
export interface Binding {
  names: readonly string[];
  places: readonly Place[];
}

export interface Builtin {
  /** The least and the most arguments. */
  takes: readonly [number, number];
  /** The places of arguments that are names, whatever values those names have. */
  quotes?: readonly number[] | 'all';
  /** The places of arguments that can be inf. */
  limits?: readonly number[];
  /** What must not be negative for it to have a real value. */
  needs?: (args: readonly Value[]) => readonly Scalar[];
  binds?: (args: readonly Value[], session: Evaluator) => Binding | undefined;
  run: (args: readonly Value[], session: Evaluator) => Value;
}

export type Builtins = Readonly<Record<string, Builtin>>;

/** A function of a fixed number of arguments. */
export function taking(run: (...args: Value[]) => Value): Builtin {
  return { takes: [run.length, run.length], run: (args) => run(...args) };
}
