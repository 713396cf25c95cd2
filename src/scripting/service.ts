import type { z } from 'zod';
import { UserError } from '../common/errors.js';
import type { Counts } from '../spectra/items.js';
import type { Script } from './script.js';

export interface ServiceRequest<C> {
  script: Script;
  /** Of the command that called into the script: its caller, its files and its Ctrl-C. */
  context: C;
  arrays: Counts[];
}

/** Something that the guest library can `ask` for. The script waits until it returns, or its promise settles. */
export type Service<C> = (args: unknown, request: ServiceRequest<C>) => unknown;
export type Services<C> = Readonly<Record<string, Service<C>>>;

/** A service whose arguments are checked first. `what` is the function that the script called. */
export function service<T, C>(
  what: string,
  schema: z.ZodType<T>,
  work: (args: T, request: ServiceRequest<C>) => unknown,
): Service<C> {
  return (args, request) => {
    const parsed = schema.safeParse(args);
    if (parsed.success) return work(parsed.data, request);
    const [issue] = parsed.error.issues;
    throw new UserError([what, issue?.path.join('.'), issue?.message].filter(Boolean).join(': '));
  };
}
