// Runs a service: it passes on the engine's calls, and reports regularly to show that it is alive.
import { describeError } from '../../../common/errors.js';
import { every } from '../../../common/timers.js';
import { SECOND_MS } from '../../../common/units.js';
import type { Service, ServiceEnvironment } from './service.js';

export interface Call {
  id: number;
  method: string;
  args: unknown[];
}

export type ServiceMessage =
  | { kind: 'beat'; atMs: number; status: unknown }
  | { kind: 'answer'; id: number; status: unknown; refusal?: string }
  | { kind: 'failed'; cause: string; status: unknown };

export const BEAT_MS = SECOND_MS;

const LOADERS = {
  spy: async () => (await import('./spy.js')).SpyService,
  sorter: async () => (await import('./sorter.js')).SorterService,
  recorder: async () => (await import('./recorder.js')).RecorderService,
};

export type ServiceName = keyof typeof LOADERS;
export type ServiceOf<Name extends ServiceName> = InstanceType<Awaited<ReturnType<(typeof LOADERS)[Name]>>>;

/** Resolves to the function that takes its calls. */
export async function serve(
  name: ServiceName,
  { timers, pollMs }: Omit<ServiceEnvironment, 'fail'>,
  post: (message: ServiceMessage) => void,
): Promise<(call: Call) => Promise<void>> {
  const fail = (error: unknown): void =>
    post({ kind: 'failed', cause: describeError(error), status: service.status() });
  const service: Service = new (await LOADERS[name]())({ timers, pollMs, fail });
  every(timers, BEAT_MS, () => post({ kind: 'beat', atMs: timers.nowMs(), status: service.status() }));
  return async ({ id, method, args }) => {
    let refusal;
    try {
      await Reflect.apply(Reflect.get(service, method) as () => unknown, service, args);
    } catch (error) {
      refusal = describeError(error);
    }
    post({ kind: 'answer', id, refusal, status: service.status() });
  };
}
