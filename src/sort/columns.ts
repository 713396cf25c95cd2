import { at } from '../common/collections.js';
import { Column, type Source } from './column.js';
import type { Decoder } from './events.js';
import { GateState } from './gate.js';
import { compress, match, subtract } from './parameters.js';
import type { Pairing, Parameter, Program, Window } from './program/program.js';

/** No name in a program can have a space. */
const backgroundOf = (gate: string): string => `${gate} background`;

/** A program's parameters and gates. Each is worked out when it is first wanted, and at most once a block. */
export class Columns {
  readonly #sources = new Map<string, Source>();
  readonly #gates = new Map<string, { state: GateState; tested: () => GateState }>();
  #block = 0;

  constructor(
    private readonly program: Program,
    readonly decoder: Decoder,
  ) {
    for (const parameter of program.parameters) {
      const own = new Column();
      this.#sources.set(
        parameter.name,
        this.#oncePerBlock(() => this.#fill(own, parameter)),
      );
    }
    const add = (name: string, state: GateState): void =>
      void this.#gates.set(name, { state, tested: this.#oncePerBlock(() => this.#test(state)) });
    for (const plan of program.gates) {
      add(plan.name, new GateState(plan));
      if (plan.background === 'subtracted') add(backgroundOf(plan.name), new GateState(plan, true));
    }
  }

  /** The events are those of another block. */
  renew(): void {
    this.#block++;
  }

  parameter(name: string): Source {
    return declared(this.#sources, name);
  }

  gate(name: string): GateState {
    return declared(this.#gates, name).state;
  }

  setWindow(name: string, window: Window): void {
    for (const each of [name, backgroundOf(name)]) this.#gates.get(each)?.state.setWindow(window);
  }

  /** Every way to take either the peak or the background of each gate, starting with all the peaks. The weights multiply. */
  weightedGates(names: readonly string[]): { gates: string[]; weight: () => number }[] {
    const choicesFor = (name: string): string[] => [name, backgroundOf(name)].filter((each) => this.#gates.has(each));
    return [...new Set(names)]
      .reduce<string[][]>((ways, name) => ways.flatMap((way) => choicesFor(name).map((each) => [...way, each])), [[]])
      .map((gates) => ({ gates, weight: () => gates.reduce((product, name) => product * this.gate(name).weight, 1) }));
  }

  detectorsOf(name: string): number[] {
    return this.program.parameters.find((each) => each.name === name)?.detectors ?? [];
  }

  /** Whether none of these gates shuts out an event of this block. */
  eventTest(gates: readonly string[]): (event: number) => boolean {
    const opens = gates.map((gate) => this.#openEvents(gate));
    return (event) => {
      for (const open of opens) if (open[event] === 0) return false;
      return true;
    };
  }

  /** The hits of a parameter that pass all of some gates, with their values divided by a factor. */
  view(name: string, gates: readonly string[], factor = 1): Source {
    const source = this.parameter(name);
    const tests = gates.map((gate) => declared(this.#gates, gate).tested);
    const [gated, compressed] = [new Column(), new Column()];
    return () => {
      const column = tests.reduce((from, tested) => tested().filter(gated, from), source());
      return factor === 1 ? column : compress(compressed, column, factor);
    };
  }

  /** Within one family, `all` leaves out the pairing of a detector with itself. */
  pairing(parameters: readonly string[], pairs: Pairing): { others: boolean; own: boolean } {
    const [x, y] = parameters.map((name) => this.#rawOf(name));
    return { others: pairs === 'all', own: pairs === 'same' || x !== y };
  }

  #openEvents(gate: string): Int32Array {
    return declared(this.#gates, gate).tested().open;
  }

  #rawOf(name: string): string {
    const parameter = this.program.parameters.find((each) => each.name === name);
    return parameter && parameter.kind !== 'raw' ? this.#rawOf(parameter.from) : name;
  }

  #oncePerBlock<T>(work: () => T): () => T {
    let doneFor = -1;
    let result: T;
    return () => {
      if (doneFor !== this.#block) result = work();
      doneFor = this.#block;
      return result;
    };
  }

  #fill(column: Column, parameter: Parameter): Column {
    if (parameter.kind === 'raw') return this.decoder.select(parameter, column);
    const from = this.parameter(parameter.from)();
    if (parameter.kind === 'difference') subtract(column, from, this.parameter(parameter.reference)());
    else
      match(
        column,
        from,
        parameter.matches,
        parameter.moving === null ? undefined : this.#openEvents(parameter.moving),
      );
    return column;
  }

  #test(gate: GateState): GateState {
    const { parameters, pairs } = gate.plan;
    const columns = parameters.map((name) => this.parameter(name)());
    if (columns.length === 1) gate.testValues(at(columns, 0));
    else gate.testPairs(at(columns, 0), at(columns, 1), this.pairing(parameters, pairs));
    return gate;
  }
}

function declared<T>(all: ReadonlyMap<string, T>, name: string): T {
  const found = all.get(name);
  if (found === undefined) throw new Error(`${name} is not in the program`);
  return found;
}
