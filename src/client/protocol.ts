// What travels over the engine's local sockets, as lines of JSON.
import { z } from 'zod';
import { encodingNamed, TERMINAL_KINDS } from '../access/abilities.js';
import type { Report } from '../syntax/outcome.js';

const size = z.object({ columns: z.number(), rows: z.number() });
const abilities = z.object({
  kind: z.enum(TERMINAL_KINDS),
  unicode: z.boolean(),
  encoding: z.string().refine(encodingNamed).default('utf-8'),
  colour: z.boolean(),
  baud: z.number().min(50).nullable(),
  lowBandwidth: z.boolean(),
  xonXoff: z.boolean(),
});

export const toEngine = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('exec'),
    line: z.string(),
    yes: z.boolean(),
    directory: z.string(),
    streams: z.boolean().optional(),
    /** What the client's standard output is, if `out=-` may use it. */
    output: z.enum(['terminal', 'file']).optional(),
  }),
  /** The item is piped ahead of the reply, as `serialize` of node:v8 writes it. */
  z.object({ type: z.literal('read'), name: z.string(), directory: z.string() }),
  z.object({ type: z.literal('attach'), abilities, size, directory: z.string() }),
  z.object({ type: z.literal('keys'), base64: z.string() }),
  z.object({ type: z.literal('resize'), size }),
  z.object({ type: z.literal('continue') }),
  z.object({ type: z.literal('end') }),
]);

export type ToEngine = z.output<typeof toEngine>;

export type ExecReply = { ok: true; report: Report } | { ok: false; error: string };

/** A script's output, ahead of the reply to an `exec` that streams. */
export interface Printed {
  printed: Report;
}

/** A part of what `out=-` sends. */
export interface Piped {
  base64: string;
}

export interface ToTerminal {
  output: string;
}
