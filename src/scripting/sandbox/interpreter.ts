import { readFileSync } from 'node:fs';
import { type QuickJSContext, type QuickJSHandle, Scope } from 'quickjs-emscripten-core';
import { workerFile } from '../../common/package.js';
import type { Counts } from '../../spectra/items.js';
import { ArrayPost } from './array-post.js';
import { describeFailure, isOutOfMemory, LIBRARY } from './failure.js';
import type { Work } from './protocol.js';
import { type QuickJs, startQuickJs, type WasmMemory } from './quickjs-internals.js';
import { Rejections, unawaited } from './rejections.js';

declare const WebAssembly: { Memory: new (pages: { initial: number; maximum: number }) => WasmMemory };

export interface Answer {
  json: string;
  arrays: Counts[];
}

interface Host {
  memoryMib: number;
  stopping: () => boolean;
  ask: (service: string, request: Answer) => Answer;
}

export class ScriptFailure extends Error {
  /** A fatal failure ends the sandbox, which gives its memory back. */
  constructor(
    message: string,
    readonly fatal: boolean,
  ) {
    super(message);
  }
}

const MIB = 1024 * 1024;
const PAGES_IN_MIB = 16;
const FIRST_MIB = 16;
const STACK_BYTES = 512 * 1024;
/** QuickJS's JS_EVAL_FLAG_ASYNC: global code that may use `await`, and yields a promise of `{ value }`. */
const GLOBAL_WITH_AWAIT = 1 << 7;

/** QuickJS with the guest library loaded. Its memory is one WebAssembly block, which cannot grow past the limit. */
export class Interpreter {
  private readonly library: QuickJSHandle;
  private readonly vm: QuickJSContext;
  private name = 'script';
  /** Of the innermost call that answers for its own. */
  private rejections: Rejections | undefined;

  private constructor(
    private readonly quickJs: QuickJs,
    private readonly host: Host,
    private readonly nearlyFull: () => boolean,
  ) {
    const vm = (this.vm = quickJs.vm);
    const { runtime } = vm;
    runtime.setMaxStackSize(STACK_BYTES);
    this.lendHost();
    runtime.setModuleLoader(
      (name) =>
        readFileSync(workerFile(`scripting/sandbox/guest/${name.slice(LIBRARY.length, -'.js'.length)}`), 'utf8'),
      (_, wanted) => LIBRARY + wanted.replace('./', ''),
    );
    this.library = vm.unwrapResult(vm.evalCode("export * from './index.js'", `${LIBRARY}start`, { type: 'module' }));
    runtime.removeModuleLoader();
    runtime.setInterruptHandler(host.stopping);
  }

  static async create(host: Host): Promise<Interpreter> {
    const wasmMemory = new WebAssembly.Memory({
      initial: FIRST_MIB * PAGES_IN_MIB,
      maximum: host.memoryMib * PAGES_IN_MIB,
    });
    const nearlyFull = (): boolean => wasmMemory.buffer.byteLength > 0.9 * host.memoryMib * MIB;
    return new Interpreter(await startQuickJs(wasmMemory, host.stopping), host, nearlyFull);
  }

  /** Gives JSON, or throws a ScriptFailure. */
  run(work: Work): string {
    const outer = this.rejections;
    // This call will also run the outer call's jobs, and the outer call may yet handle what those reject.
    if (outer && this.vm.runtime.hasPendingJob()) return this.evaluate(work);
    const rejections = (this.rejections = new Rejections(this.quickJs, (reason) => this.describe(reason)));
    let json: string;
    try {
      json = this.evaluate(work);
    } catch (error) {
      if (!(error instanceof ScriptFailure) || error.fatal) throw error;
      throw new ScriptFailure(rejections.verdict(error.message) ?? error.message, false);
    } finally {
      this.rejections = outer;
    }
    const lost = rejections.verdict();
    if (lost !== undefined) throw new ScriptFailure(lost, false);
    return json;
  }

  private evaluate(work: Work): string {
    const { vm } = this;
    return Scope.withScope((scope) => {
      const check = (result: { error?: QuickJSHandle; value?: QuickJSHandle }): QuickJSHandle => {
        if (result.error) throw this.failure(scope.manage(result.error));
        return scope.manage(result.value ?? vm.undefined);
      };
      const settled = (value: QuickJSHandle): QuickJSHandle => {
        const jobs = vm.runtime.executePendingJobs();
        if (jobs.error) check(jobs);
        // A promise swallows the error that stops its code.
        const state = vm.getPromiseState(value);
        if (this.host.stopping() && state.type !== 'rejected')
          throw new ScriptFailure(`${this.name} was stopped`, false);
        if (state.type === 'pending')
          throw new ScriptFailure(`${this.name} waits for a promise that will never be settled`, false);
        return state.type === 'fulfilled' && state.notAPromise ? value : check(state);
      };
      const library = (name: string, ...args: QuickJSHandle[]): QuickJSHandle =>
        check(vm.callFunction(scope.manage(vm.getProp(this.library, name)), vm.undefined, args));
      const text = (value: string): QuickJSHandle => scope.manage(vm.newString(value));

      if ('entry' in work)
        return vm.getString(library('toJson', settled(library('enter', text(work.entry), text(work.json)))));
      this.name = work.name;
      const completion = settled(check(vm.evalCode(work.source, work.name, GLOBAL_WITH_AWAIT)));
      const value = settled(scope.manage(vm.getProp(completion, 'value')));
      return work.show ? vm.getString(library('toJson', library('shown', value))) : 'null';
    });
  }

  private failure(error: QuickJSHandle): ScriptFailure {
    const { name, host, vm } = this;
    const thrown: unknown = vm.dump(error);
    if (isOutOfMemory(thrown, this.nearlyFull())) {
      return new ScriptFailure(
        describeFailure(name, thrown, `out of memory (the limit is ${host.memoryMib} MiB)`),
        true,
      );
    }
    return new ScriptFailure(describeFailure(name, thrown, host.stopping() ? 'stopped' : undefined), false);
  }

  private describe(reason: QuickJSHandle): string {
    const thrown: unknown = this.vm.dump(reason);
    return describeFailure(this.name, thrown, isOutOfMemory(thrown, this.nearlyFull()) ? 'out of memory' : undefined);
  }

  /** The guest library takes these off the global object before any script runs. */
  private lendHost(): void {
    const { vm, host } = this;
    const post = new ArrayPost(host.memoryMib * MIB);
    const functions: Record<string, (...args: QuickJSHandle[]) => QuickJSHandle> = {
      ask(service, json) {
        const answer = host.ask(vm.getString(service), { json: vm.getString(json), arrays: post.collect() });
        post.incoming = answer.arrays;
        return vm.newString(answer.json);
      },
      give(index, buffer) {
        vm.getArrayBuffer(buffer).consume(({ value }) => post.give(vm.getNumber(index), value));
        return vm.undefined;
      },
      droppedErrors: () => vm.newString(JSON.stringify(this.rejections?.takeDropped().map(unawaited) ?? [])),
      take: (index, start, end) =>
        vm.newArrayBuffer(post.take(vm.getNumber(index), vm.getNumber(start), vm.getNumber(end))),
    };
    vm.newObject().consume((lent) => {
      for (const [name, work] of Object.entries(functions))
        vm.newFunction(name, work).consume((each) => vm.setProp(lent, name, each));
      vm.setProp(vm.global, 'host', lent);
    });
  }
}
