import { at, groupBy } from '../common/collections.js';
import type { ChannelRange } from '../spectra/items.js';
import { Column, type PairRule, type Source } from './column.js';
import { Delays, randomWeight } from './delays.js';
import { DistinctHits } from './distinct-hits.js';
import type { EventBatch } from './events.js';
import { GateState } from './gate.js';
import type { Kernels } from './kernels.js';
import { compress, type Surroundings, sourceFor } from './parameters.js';
import type { Gate, Pairing, Parameter, Program, SpectrumPlan, Window } from './program/program.js';

/** The times of one hit's items are the same. */
const SAME_TIME: ChannelRange[] = [{ first: 0, last: 0 }];

/** A gate taken one way: by its peak or its background, and with its prompt or its random times. */
interface GateWay {
  state: GateState;
  tested: () => GateState;
  delaysNs: readonly ChannelRange[] | null;
  weight: () => number;
}

export interface WeightedPass {
  gates: string[];
  weight: () => number;
}

/** A program's parameters and gates. Each is worked out when it is first wanted, and at most once a batch. */
export class Columns implements Surroundings {
  /** The name of the run, for tables that have rows for each. */
  run: string | null = null;
  /** That of the latest batch that had a clock. */
  tickPs = 1;
  readonly #sources = new Map<string, Source>();
  /** Each gate's own name stands for its peak and its prompt times. No name in a program can have a space. */
  readonly #ways = new Map<string, GateWay>();
  #batchNumber = 0;

  constructor(
    readonly kernels: Kernels,
    private readonly program: Program,
    public batch: EventBatch,
  ) {
    // A parameter may use a gate on an earlier one, so neither is made before it is wanted.
    for (const parameter of program.parameters) {
      let source: Source | undefined;
      this.#sources.set(
        parameter.name,
        this.#oncePerBatch(() => (source ??= sourceFor(parameter, this))()),
      );
    }
    for (const plan of program.gates) {
      this.#addWays(plan.name, new GateState(kernels, plan));
      if (plan.background === 'subtracted')
        this.#addWays(`${plan.name} background`, new GateState(kernels, plan, true));
    }
  }

  renew(batch: EventBatch): void {
    this.batch = batch;
    this.tickPs = batch.tickPs ?? this.tickPs;
    this.#batchNumber++;
  }

  parameter(name: string): Source {
    return declared(this.#sources, name);
  }

  planOf(name: string): Parameter {
    const plan = this.program.parameters.find((each) => each.name === name);
    if (!plan) throw new Error(`${name} is not in the program`);
    return plan;
  }

  gate(name: string): GateState {
    return declared(this.#ways, name).state;
  }

  setWindow(name: string, window: Window): void {
    for (const { state } of this.#ways.values()) if (state.plan.name === name) state.setWindow(window);
  }

  /** Every way to take each of some gates, starting with all the peaks and prompt times. The weights multiply. */
  weightedGates(names: readonly string[]): WeightedPass[] {
    const waysOf = (name: string): string[] =>
      [...this.#ways].flatMap(([way, { state }]) => (state.plan.name === name ? way : []));
    return names
      .reduce<string[][]>((ways, name) => ways.flatMap((way) => waysOf(name).map((each) => [...way, each])), [[]])
      .map((gates) => {
        const weights = gates.map((way) => declared(this.#ways, way).weight);
        return { gates, weight: () => weights.reduce((product, weight) => product * weight(), 1) };
      });
  }

  /** The same for a spectrum, whose pairs may have prompt and random times of their own. */
  passesOf({ gates, parameters, pairs, promptNs, randomNs }: SpectrumPlan): (WeightedPass & { delays: Delays })[] {
    const prompt = this.delays(promptNs ?? (pairs === 'same' && this.#areOneHit(parameters) ? SAME_TIME : null));
    const passes = this.weightedGates(gates).map((pass) => ({ ...pass, delays: prompt }));
    if (randomNs === null) return passes;
    const delays = this.delays(randomNs);
    return [
      ...passes,
      ...passes.map((pass) => ({ ...pass, delays, weight: () => pass.weight() * randomWeight(prompt, delays) })),
    ];
  }

  delays(rangesNs: readonly ChannelRange[] | null): Delays {
    return new Delays(this.kernels, rangesNs, () => this.tickPs);
  }

  /** Gives for each event of a batch 1 if none of these gates shuts it out, and otherwise 0. */
  openEvents(gates: readonly string[]): () => Int32Array {
    const tests = gates.map((gate) => declared(this.#ways, gate).tested);
    const distinct = this.distinctHits(gates, null, 1);
    if (tests.length === 1) return () => at(tests, 0)().open;
    let all: Int32Array | undefined;
    return () => {
      const { eventCount } = this.batch;
      const open = (all = this.kernels.withRoom(all, eventCount)).fill(1, 0, eventCount);
      for (const { open: own } of tests.map((tested) => tested()))
        for (let event = 0; event < eventCount; event++) open[event] = (open[event] ?? 0) & (own[event] ?? 0);
      for (let event = 0; distinct.isNeeded && event < eventCount; event++)
        open[event] &&= Number(distinct.exist(event));
      return open;
    };
  }

  /** The hits of a parameter that pass all of some gates, with their values divided by a factor. */
  view(name: string, gates: readonly string[], factor = 1): Source {
    const source = this.parameter(name);
    const [gated, compressed] = [new Column(this.kernels), new Column(this.kernels)];
    const filters = gates.map((gate) => {
      const { tested } = declared(this.#ways, gate);
      const { sharedBy, delays } = this.#relation(gate, name);
      return (from: Column) => tested().filter(gated, from, sharedBy, delays);
    });
    const distinct = this.distinctHits(gates, name, 1);
    if (distinct.isNeeded) filters.push((from) => distinct.filter(from));
    return () => {
      const column = filters.reduce((from, filter) => filter(from), source());
      return factor === 1 ? column : compress(compressed, column, factor);
    };
  }

  /** What is left to check, once each gate has been tried by itself, when so many hits of a parameter are counted together. */
  distinctHits(gates: readonly string[], parameter: string | null, counted: 1 | 2): DistinctHits {
    const claiming = gates.filter((gate) => this.gate(gate).plan.claims !== null);
    const families = [...groupBy(claiming, (gate) => this.gate(gate).plan.claims).values()].map((own) =>
      own.map((gate) => {
        const { tested, state } = declared(this.#ways, gate);
        const { sharedBy, delays } = this.#relation(gate, parameter ?? at(state.plan.parameters, 0));
        return { inside: () => tested().inside, other: state.plan.hit === 'other', sharedBy, delays };
      }),
    );
    return new DistinctHits(
      families.filter((own) => own.length > 1 || (counted > 1 && own.some(({ other }) => other))),
    );
  }

  /** How the hits of a parameter go with those of a gate. */
  #relation(gate: string, parameter: string): { sharedBy: number; delays: Delays } {
    const { state, delaysNs } = declared(this.#ways, gate);
    const own = at(state.plan.parameters, 0);
    const isAlike = this.planOf(parameter).detectors.length === this.planOf(own).detectors.length;
    const isOwnHit = state.plan.hit === 'same' && this.#areOneHit([parameter, own]);
    return {
      sharedBy: isAlike ? 1 : state.plan.sharedBy,
      delays: this.delays(delaysNs ?? (isOwnHit ? SAME_TIME : null)),
    };
  }

  /** Within one family, `all` leaves out the pairing of a detector with itself. */
  pairRule(parameters: readonly string[], pairs: Pairing): PairRule {
    const [x, y] = parameters.map((name) => this.planOf(name).family);
    return { others: pairs === 'all', own: pairs === 'same' || x !== y };
  }

  #areOneHit(parameters: readonly string[]): boolean {
    return new Set(parameters.map((name) => this.planOf(name).hitsOf)).size === 1;
  }

  #addWays(name: string, state: GateState): void {
    const { promptNs, randomNs } = state.plan;
    const tested = this.#oncePerBatch(this.#tester(state, state.plan));
    this.#ways.set(name, { state, tested, delaysNs: promptNs, weight: () => state.weight });
    if (randomNs === null) return;
    const [prompt, random] = [this.delays(promptNs), this.delays(randomNs)];
    this.#ways.set(`${name} random`, {
      state,
      tested,
      delaysNs: randomNs,
      weight: () => state.weight * randomWeight(prompt, random),
    });
  }

  #tester(state: GateState, { parameters, pairs }: Gate): () => GateState {
    const [x, y] = [
      this.parameter(at(parameters, 0)),
      parameters[1] === undefined ? undefined : this.parameter(parameters[1]),
    ];
    const rule = this.pairRule(parameters, pairs);
    const delays = this.delays(pairs === 'same' && this.#areOneHit(parameters) ? SAME_TIME : null);
    return () => {
      if (y) state.testPairs(x(), y(), rule, delays);
      else state.testValues(x());
      return state;
    };
  }

  #oncePerBatch<T>(work: () => T): () => T {
    let doneFor = -1;
    let result: T;
    return () => {
      if (doneFor !== this.#batchNumber) result = work();
      doneFor = this.#batchNumber;
      return result;
    };
  }
}

function declared<T>(all: ReadonlyMap<string, T>, name: string): T {
  const found = all.get(name);
  if (found === undefined) throw new Error(`${name} is not in the program`);
  return found;
}
