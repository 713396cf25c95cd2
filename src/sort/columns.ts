import { at } from '../common/collections.js';
import { Column, type Source } from './column.js';
import type { Events } from './events.js';
import { GateState } from './gate.js';
import { compress, match, select, subtract } from './parameters.js';
import type { Pairing, Parameter, Program } from './program/program.js';

/** A program's parameters and gates. Each is worked out when it is first wanted, and at most once a block. */
export class Columns {
  readonly #sources = new Map<string, Source>();
  readonly #gates = new Map<string, { state: GateState; tested: () => GateState }>();
  #block = 0;

  constructor(
    private readonly program: Program,
    readonly events: Events,
  ) {
    for (const parameter of program.parameters) {
      const fill = (column: Column): void => this.#fill(column, parameter);
      this.#sources.set(parameter.name, this.#oncePerBlock(new Column(), fill));
    }
    for (const plan of program.gates) {
      const state = new GateState(plan);
      this.#gates.set(plan.name, { state, tested: this.#oncePerBlock(state, () => this.#test(state)) });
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

  #oncePerBlock<T>(result: T, work: (result: T) => void): () => T {
    let doneFor = -1;
    return () => {
      if (doneFor !== this.#block) work(result);
      doneFor = this.#block;
      return result;
    };
  }

  #fill(column: Column, parameter: Parameter): void {
    if (parameter.kind === 'raw') return select(column, this.events, parameter);
    const from = this.parameter(parameter.from)();
    if (parameter.kind === 'difference') return subtract(column, from, this.parameter(parameter.reference)());
    match(column, from, parameter.matches, parameter.moving === null ? undefined : this.#openEvents(parameter.moving));
  }

  #test(gate: GateState): void {
    const { parameters, pairs } = gate.plan;
    const columns = parameters.map((name) => this.parameter(name)());
    if (columns.length === 1) gate.testValues(at(columns, 0));
    else gate.testPairs(at(columns, 0), at(columns, 1), this.pairing(parameters, pairs));
  }
}

function declared<T>(all: ReadonlyMap<string, T>, name: string): T {
  const found = all.get(name);
  if (found === undefined) throw new Error(`${name} is not in the program`);
  return found;
}
