// The outside programs that the crew's scripts may run.
import { z } from 'zod';

export const PROGRAM_TIMEOUT_S = { usual: 60, most: 86_400 };

const text = z.string().regex(/^[^\0]*$/, 'it cannot hold a NUL');
const KINDS = 'give "number", "word" or a list of the allowed texts';

const program = z.strictObject({
  command: z
    .array(text, 'give the program and its arguments as a list, such as ["python3", "scripts/smooth.py"]')
    .refine(([name]) => Boolean(name), 'name the program first'),
  /** What a script adds after those, one for each. */
  arguments: z.array(z.union([z.enum(['number', 'word']), z.array(text).min(1, KINDS)], KINDS)).default([]),
  timeout_s: z.number().positive().max(PROGRAM_TIMEOUT_S.most).default(PROGRAM_TIMEOUT_S.usual),
  any_port: z.boolean().default(false),
  environment: z.record(z.string().regex(/^[a-z_]\w*$/i), text).default({}),
});

/** The `[programs.NAME]` tables. */
export const programsTable = z
  .record(z.string(), program, 'give each program a table, as in [programs.smooth]')
  .default({});

export type ProgramSettings = z.output<typeof program>;
