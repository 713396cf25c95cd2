// The modules of this folder run inside QuickJS, so they can import only each other. This one is their way out.

interface Host {
  ask: (service: string, json: string) => string;
  give: (index: number, buffer: ArrayBuffer) => void;
  take: (index: number, start: number, end: number) => ArrayBuffer;
  droppedErrors: () => string;
}

export const globals = globalThis as unknown as Record<string, unknown>;
const host = globals.host as Host;
delete globals.host;

/** What the console can call in this script, by name. */
export const entries: Record<string, (args: never) => unknown> = {};

export function toJson(value: unknown): string {
  const plain = (_: string, each: unknown): unknown =>
    ArrayBuffer.isView(each) ? Array.from(each as Float64Array) : each;
  return JSON.stringify([value], plain).slice(1, -1);
}

/** Waits for one of the console's services. A refusal is thrown from here, so that it has the script's line. */
export function ask(service: string, args: unknown = null): unknown {
  const json = toJson(args);
  try {
    return JSON.parse(host.ask(service, json));
  } catch (error) {
    if (error instanceof Error && error.name === 'Error') throw new Error(error.message, { cause: error });
    throw error;
  }
}

/** Adds to one of the arrays that go with the next `ask`. */
export function give(index: number, values: ArrayLike<number>): void {
  host.give(index, new Float64Array(values).buffer);
}

/** Part of an array that came with the last answer. */
export function take(index: number, start: number, length: number): Float64Array {
  return new Float64Array(host.take(index, start, start + length));
}

/** The new errors in promises that the script has let go of. */
export function droppedErrors(): string[] {
  return JSON.parse(host.droppedErrors()) as string[];
}
