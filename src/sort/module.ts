import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { at } from '../common/collections.js';
import { causeOf, UserError } from '../common/errors.js';
import { statSync } from '../common/file-system.js';
import { printable } from '../common/words.js';
import { Vector } from '../vectors/vector.js';
import { ITEM_BITS } from './address.js';
import { startOf } from './column.js';
import type { Columns } from './columns.js';
import type { Histogram } from './counting/histogram.js';
import type { ScalerCounter } from './counting/scaler-counter.js';
import { EUROGAM_FRAMING } from './eurogam.js';
import { hitsOf } from './events.js';
import { FilterFile, type FilterTarget } from './filter-file.js';
import type { SortEvent, SortModule, SortTools } from './module-api.js';
import { lookUp, refuse } from './program/place.js';
import type { Program } from './program/program.js';
import type { Hit } from './statistics.js';
import { TDR_FRAMING } from './tdr/encode.js';

export async function loadModule(path: string): Promise<SortModule> {
  try {
    // The query makes Node read the file again once it has been edited.
    const loaded = (await import(`${pathToFileURL(path).href}?${statSync(path).mtimeMs}`)) as Record<string, unknown>;
    const module = ('sortin' in loaded ? loaded : loaded.default) as Partial<SortModule> | undefined;
    return typeof module?.sortin === 'function' ? (module as SortModule) : refuse('it exports no sortin function');
  } catch (error) {
    throw new UserError(printable(`Cannot load ${basename(path)}: ${causeOf(error)}`), { cause: error });
  }
}

interface Parts {
  program: Program;
  columns: Columns;
  histograms: readonly Histogram[];
  scalers: readonly ScalerCounter[];
  filter: FilterTarget | undefined;
}

class CurrentEvent implements SortEvent {
  index = 0;
  kept = false;

  constructor(private readonly parts: Parts) {}

  get hits(): Hit[] {
    return hitsOf(this.parts.columns.batch.all(), this.index);
  }

  get timestamp(): bigint | null {
    return this.parts.columns.batch.timestampOf(this.index);
  }

  value(group: number, item = 0): number | undefined {
    const { ends, members: addresses, values } = this.parts.columns.batch.all();
    for (let hit = startOf(ends, this.index); hit < (ends[this.index] ?? 0); hit++) {
      if (addresses[hit] === ((group << ITEM_BITS) | item)) return values[hit];
    }
    return undefined;
  }

  parameter(name: string): { detector: number; value: number }[] {
    const { detectors } = lookUp(this.parts.program.parameters, name, 'parameter');
    const { ends, members, values } = this.parts.columns.parameter(name)();
    const hits = [];
    for (let entry = startOf(ends, this.index); entry < (ends[this.index] ?? 0); entry++) {
      hits.push({ detector: at(detectors, at(members, entry)), value: at(values, entry) });
    }
    return hits;
  }

  keep(): void {
    this.kept = true;
  }
}

function toolsFor({ program, columns, histograms, scalers }: Parts): SortTools {
  const counters = new Map<string, (x?: number, y?: number) => void>();
  for (const histogram of histograms.filter(({ plan }) => plan.type === 'module')) {
    const { items, axes } = histogram.plan;
    const missingY = axes.length === 1 ? 0 : NaN;
    counters.set(at(items, 0).name, (x = NaN, y = missingY) => histogram.count(Math.round(x), Math.round(y)));
  }
  for (const scaler of scalers.filter(({ plan }) => plan.counts === 'module')) {
    const { name } = scaler.plan;
    counters.set(name, (by = 1) => scaler.add(Number.isFinite(by) ? by : refuse(`${by} cannot be added to ${name}`)));
  }
  return {
    inc: (name, x, y) => (counters.get(name) ?? refuse(`the program gives the module no item ${name}`))(x, y),
    inside: (gate, x, y = 0) =>
      columns.gate(lookUp(program.gates, gate, 'gate').name).holds(Math.round(x), Math.round(y)),
    Vector,
  };
}

/** A site's module, from its `init` to its `finish`. What it throws comes out as a UserError, and ends the sort. */
export class ModuleRun {
  stopped: string | null = null;
  kept = 0;
  readonly #tools: SortTools;
  readonly #event: CurrentEvent;
  readonly #filter: FilterFile | undefined;
  #finished = false;

  constructor(
    private readonly module: SortModule,
    private readonly parts: Parts,
  ) {
    this.#tools = toolsFor(parts);
    this.#event = new CurrentEvent(parts);
    this.#guarded('init', () => this.#stopsOn('init', module.init?.(this.#tools)));
    const { filter, program } = parts;
    this.#filter =
      filter === undefined
        ? undefined
        : new FilterFile(filter, program.timing.table === null ? EUROGAM_FRAMING : TDR_FRAMING);
  }

  sortEvents(): void {
    const { eventCount } = this.parts.columns.batch;
    const event = this.#event;
    this.#guarded('sortin', () => {
      for (event.index = 0; event.index < eventCount && this.stopped === null; event.index++) {
        event.kept = false;
        this.#stopsOn('sortin', this.module.sortin(event, this.#tools));
        this.#keepIfAsked();
      }
    });
  }

  finish(): void {
    if (this.#finished) return;
    this.#finished = true;
    try {
      this.#guarded('finish', () => this.module.finish?.(this.#tools));
    } finally {
      this.#filter?.close();
    }
  }

  #keepIfAsked(): void {
    if (!this.#event.kept) return;
    const { batch } = this.parts.columns;
    this.#filter?.add(batch.encode(this.#event.index), batch.framing);
    this.kept++;
  }

  #stopsOn(hook: string, result: unknown): void {
    if (result instanceof Promise) {
      result.catch(() => undefined);
      refuse('it cannot be async');
    }
    if (result === true || (typeof result === 'number' && result !== 0))
      this.stopped = `${hook} returned ${String(result)}`;
  }

  #guarded(hook: string, work: () => unknown): void {
    try {
      work();
    } catch (error) {
      const path = this.parts.program.module ?? '';
      const frame = error instanceof Error ? error.stack?.split(pathToFileURL(path).href)[1] : undefined;
      const line = /^[?.\d]*(:\d+)/.exec(frame ?? '')?.[1] ?? '';
      this.stopped = printable(`${basename(path)}${line}: ${hook} failed: ${causeOf(error)}`);
      throw new UserError(this.stopped, { cause: error });
    }
  }
}
