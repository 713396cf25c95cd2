// All that reaches past quickjs-emscripten's published interface, which has no way to set QuickJS's tracker of rejected
// promises. Nothing else can see the promise of an async function. package.json pins its version.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import {
  newQuickJSWASMModuleFromVariant,
  newVariant,
  type QuickJSContext,
  type QuickJSHandle,
  type QuickJSSyncVariant,
} from 'quickjs-emscripten-core';

export interface WasmMemory {
  buffer: ArrayBuffer;
}

interface FunctionTable {
  grow: (by: number, entry: unknown) => number;
}

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Record<string, unknown> };
};

export interface QuickJs {
  vm: QuickJSContext;
  /** The promises that have been rejected and have no handler yet, oldest first. Whoever removes one disposes of it. */
  unhandled: Map<number, QuickJSHandle>;
  /** Whether the script has let go of a promise in `unhandled`, so that it can never be handled. */
  isDropped: (address: number) => boolean;
}

const BUILD = '@jitl/quickjs-wasmfile-release-sync';
// These codes are from the WebAssembly specification's chapter on the binary format.
const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { type: 1, import: 2, export: 7 };
const KIND = { function: 0, table: 1 };
const [FUNCTION_TYPE, I32, I64] = [0x60, 0x7f, 0x7e];
const RUNTIME_WORDS = 128;

const leb128 = (value: number): number[] => (value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...leb128(value >>> 7)]);
const sized = (bytes: number[]): number[] => [...leb128(bytes.length), ...bytes];
const named = (name: string): number[] => sized([...Buffer.from(name)]);

function readLeb128(bytes: Buffer, start: number): [value: number, end: number] {
  const byte = bytes.readUInt8(start);
  if (byte < 0x80) return [byte, start + 1];
  const [high, end] = readLeb128(bytes, start + 1);
  return [(byte & 0x7f) | (high << 7), end];
}

/** The same module, which also exports the table that C's pointers to functions refer to. */
function withTableExported(wasm: Buffer): Buffer {
  for (let start = HEADER.length; ;) {
    const [length, body] = readLeb128(wasm, start + 1);
    const end = body + length;
    if (wasm[start] === SECTION.export) {
      const [count, first] = readLeb128(wasm, body);
      const exports = sized([...leb128(count + 1), ...wasm.subarray(first, end), ...named('table'), KIND.table, 0]);
      return Buffer.concat([wasm.subarray(0, start + 1), Buffer.from(exports), wasm.subarray(end)]);
    }
    start = end;
  }
}

/** A JSHostPromiseRejectionTracker. A table takes only a module's functions, so a module imports this one and exports it. */
function asTracker(track: (context: number, promise: bigint, reason: bigint, isHandled: number) => void): unknown {
  const bytes = Uint8Array.from([
    ...HEADER,
    ...[SECTION.type, ...sized([1, FUNCTION_TYPE, ...sized([I32, I64, I64, I32, I32]), 0])],
    ...[SECTION.import, ...sized([1, ...named('host'), ...named('track'), KIND.function, 0])],
    ...[SECTION.export, ...sized([1, ...named('track'), KIND.function, 0])],
  ]);
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), { host: { track } }).exports.track;
}

/** JSRuntime has the interrupt handler and its argument, the tracker and its argument, and then the list of jobs. */
function setTracker({ runtime }: QuickJSContext, memory: WasmMemory, pointer: number): void {
  const { value: address } = Reflect.get(runtime, 'rt') as { value: number };
  const words = new Uint32Array(memory.buffer, address, RUNTIME_WORDS);
  const before = words.slice();
  runtime.setInterruptHandler(() => false);
  const handler = words.findIndex((word, index) => word !== before[index]);
  runtime.removeInterruptHandler();
  const [tracker, jobs] = [handler + 2, handler + 4];
  // An empty list points to itself.
  if (handler < 0 || words[tracker] !== 0 || words[jobs] !== address + jobs * words.BYTES_PER_ELEMENT)
    throw new Error(`${BUILD} is not the version that egam was made for`);
  words[tracker] = pointer;
}

/** While the script is `stopping`, its promises are rejected by the stop, and are not noted. */
export async function startQuickJs(memory: WasmMemory, stopping: () => boolean): Promise<QuickJs> {
  const require = createRequire(import.meta.url);
  const module = new WebAssembly.Module(withTableExported(readFileSync(require.resolve(`${BUILD}/wasm`))));
  let table!: FunctionTable;
  const instantiateWasm = (imports: object, done: (instance: object) => void): object => {
    const instance = new WebAssembly.Instance(module, imports);
    table = instance.exports.table as FunctionTable;
    done(instance);
    return instance.exports;
  };
  const { default: variant } = require(BUILD) as { default: QuickJSSyncVariant };
  const options = { wasmMemory: memory, emscriptenModule: { instantiateWasm } };
  const vm = (await newQuickJSWASMModuleFromVariant(newVariant(variant, options))).newContext();

  const unhandled = new Map<number, QuickJSHandle>();
  // A handle is the address of a value, so any value that is written there can be copied into a handle of its own.
  const slot = vm.newNumber(0);
  const tracker = asTracker((_context, promise, _reason, isHandled) => {
    const address = Number(BigInt.asUintN(32, promise));
    if (isHandled) {
      unhandled.get(address)?.dispose();
      unhandled.delete(address);
    } else if (!stopping()) {
      new DataView(memory.buffer).setBigInt64(slot.value, promise, true);
      unhandled.set(address, slot.dup());
    }
  });
  setTracker(vm, memory, table.grow(1, tracker));
  // An object begins with its count of references, of which one is the handle's.
  return { vm, unhandled, isDropped: (address) => new DataView(memory.buffer).getInt32(address, true) === 1 };
}
