// The sorter's hot loops are in kernels/, compiled to WebAssembly. This loads them, and gives them memory to work in.
import { UserError } from '../common/errors.js';
import { readFileSync } from '../common/file-system.js';
import { packageFile } from '../common/package.js';

/** A place in the kernels' memory, which is the `byteOffset` of an array that `Kernels` has made. */
type At = number;
type Family = [firstGroup: number, groupCount: number, firstItem: number, itemCount: number];
/** Ranges, each as its first value and its length. */
type Ranges = [ranges: At, count: number];

/** kernels/ says what each does. */
export interface KernelFunctions {
  loadUnits(units: At, payload: At, bytes: number, order: number): void;
  walkEvents(into: At, units: At, from: number, unitCount: number, ...family: Family): number;
  countSimpleEvents(units: At, unitCount: number): number;
  countSimpleItems(units: At, from: number, count: number, table: At): number;
  countByAddress(column: At, from: number, groups: At): number;

  shiftTimes(hits: At, from: number, to: number, groups: At): void;
  measureOrder(hits: At, from: number, to: number, state: At, followers: number, passFirst: boolean): number;
  countBefore(hits: At, count: number, time: bigint): number;
  copyHits(to: At, from: At, count: number): void;
  mergeRuns(hits: At, spare: At, runEnds: At, runs: number): At;
  sortHits(into: At, from: At, count: number, spare: At, runEnds: At): void;
  cutEvents(
    into: At,
    open: number,
    from: At,
    count: number,
    ends: At,
    window: bigint,
    extend: boolean,
    mostHits: number,
    results: At,
  ): void;

  unpackHits(into: At, hits: At, count: number): void;
  selectFamily(into: At, from: At, before: At, ...family: Family): void;
  renumber(into: At, from: At, before: At, numbers: At): void;
  matchGains(into: At, raw: At, matches: At, moving: At, timed: boolean): void;
  compress(into: At, from: At, factor: number): void;

  keepInRanges(into: At, from: At, before: At, ...ranges: Ranges): void;
  markEvents(marks: At, column: At, wanted: boolean): void;
  passGate(
    into: At,
    from: At,
    inside: At,
    open: At,
    whose: number,
    veto: boolean,
    sharedBy: number,
    ...delays: Ranges
  ): void;

  listSingles(list: At, column: At, first: number, length: number, stride: number, overflows: number): void;
  findStarts(starts: At, column: At): void;
  listSymmetric(list: At, room: number, column: At, starts: At, first: number, size: number, cursor: At): number;
  keepTimely(list: At, column: At, starts: At, from: number, to: number, ...delays: Ranges): number;
  mirrorList(list: At, count: number, size: number): void;
  listPairs(
    list: At,
    room: number,
    x: At,
    y: At,
    axes: At,
    others: boolean,
    own: boolean,
    ...rest: [...Ranges, cursor: At]
  ): number;
  increment(counts: At, list: At, count: number): void;
  distribute(list: At, from: number, count: number, places: At, limits: At): number;

  findMarked(list: At, channels: At, hits: number, fold: number, marks: At): number;
  countByKind(list: At, from: number, count: number, fold: number, marks: At, kinds: At): number;
}

interface Memory {
  readonly buffer: SharedArrayBuffer;
  grow(pages: number): number;
}

// Node's types leave this out.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => Memory;
  Instance: new (module: object, imports: object) => { exports: KernelFunctions };
};

const PAGE_BYTES = 2 ** 16;
/** With 2 GiB at most, every address is a positive 32-bit number. */
const MAX_PAGES = 2 ** 15;
const GROWTH_PAGES = 64;
/** A line of the cache. Each array has that much to spare after it too, for loops that take 16 bytes at a time. */
const ALIGNMENT = 64;

let compiled: object | undefined;

interface ArrayType<Made> {
  new (buffer: SharedArrayBuffer, byteOffset: number, length: number): Made;
  BYTES_PER_ELEMENT: number;
}

/** The kernels with a memory of their own, which is freed as a whole. It is shared, so its arrays outlast its growth. */
export class Kernels {
  readonly run: KernelFunctions;
  /** For kernels that have several numbers to give. */
  readonly results: Int32Array;
  readonly #memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
  readonly #buffers = new Set<ArrayBufferLike>();
  readonly #scratch = new Map<string, Int32Array>();
  /** Address 0 stands for none. */
  #used = ALIGNMENT;

  constructor() {
    compiled ??= new WebAssembly.Module(readFileSync(packageFile('dist', 'src', 'sort', 'kernels.wasm')));
    this.run = new WebAssembly.Instance(compiled, { env: { memory: this.#memory } }).exports;
    this.results = this.int32(4);
  }

  /** It starts as zeros. */
  allocate<Made>(Type: ArrayType<Made>, length: number): Made {
    const start = this.#used;
    const end = start + ALIGNMENT * (Math.ceil((length * Type.BYTES_PER_ELEMENT) / ALIGNMENT) + 1);
    const [pages, wanted] = [this.#memory.buffer.byteLength / PAGE_BYTES, Math.ceil(end / PAGE_BYTES)];
    if (wanted > MAX_PAGES) throw new UserError('The sort needs more than the 2 GiB that one thread can work in');
    if (wanted > pages) this.#memory.grow(Math.min(MAX_PAGES, wanted + GROWTH_PAGES) - pages);
    this.#used = end;
    this.#buffers.add(this.#memory.buffer);
    return new Type(this.#memory.buffer, start, length);
  }

  int32(length: number): Int32Array {
    return this.allocate(Int32Array, length);
  }

  copyOf(values: readonly number[]): Int32Array {
    const array = this.int32(values.length);
    array.set(values);
    return array;
  }

  /** The same array or a longer one, without what it held. */
  withRoom(array: Int32Array | undefined, length: number): Int32Array {
    return array && array.length >= length ? array : this.int32(2 * length);
  }

  /** An array that is good until the next call with its name. */
  scratch(name: 'before' | 'list' | 'starts', length: number): Int32Array {
    const array = this.withRoom(this.#scratch.get(name), length);
    this.#scratch.set(name, array);
    return array;
  }

  holds({ buffer }: ArrayBufferView): boolean {
    return this.#buffers.has(buffer);
  }
}
